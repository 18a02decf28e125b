// What every page shares. The pages work without it.
"use strict";

document.addEventListener("keydown", (evento) => {
  const escribiendo = evento.target.closest("input, textarea, select");
  if (evento.key === "/" && !escribiendo && !evento.ctrlKey && !evento.metaKey) {
    evento.preventDefault();
    document.getElementById("buscador")?.select();
  } else if (evento.key === "Enter" && (evento.ctrlKey || evento.metaKey) && escribiendo?.form && !evento.defaultPrevented) {
    // What Enter does in a one-line field. It never activates the grid's rows.
    if (escribiendo.closest("[data-rejilla]")) return;
    evento.preventDefault();
    [...escribiendo.form.elements].find((control) => control.type === "submit")?.click();
  } else if (evento.key === "Escape") {
    for (const menu of document.querySelectorAll("[data-menu][open]")) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  }
});

document.addEventListener("click", (evento) => {
  for (const menu of document.querySelectorAll("[data-menu][open]")) {
    if (!menu.contains(evento.target)) menu.open = false;
  }
});

// <form data-confirmar="…"> asks first.
// A second click on <form data-una-vez> would replace the first one's answer with "nothing was repeated".
document.addEventListener("submit", (evento) => {
  const formulario = evento.target;
  const { confirmar, unaVez } = formulario.dataset;
  if (confirmar && !window.confirm(confirmar)) return evento.preventDefault();
  if (unaVez === undefined) return;
  if (formulario.ariaBusy) evento.preventDefault();
  formulario.ariaBusy = "true";
  setTimeout(() => (formulario.ariaBusy = null), 5000);
});

// A calendar beside each typed date, for the mouse.
for (const campo of document.querySelectorAll("[data-fecha]:not([name*=__prefix__])")) {
  const caja = Object.assign(document.createElement("span"), { className: "con-calendario" });
  const calendario = Object.assign(document.createElement("input"), { type: "date", tabIndex: -1, ariaHidden: "true" });
  const enfocado = campo === document.activeElement;
  campo.replaceWith(caja);
  caja.append(campo, calendario);
  if (enfocado) campo.focus();
  calendario.addEventListener("click", () => {
    const partes = campo.value.match(/^(\d\d)\/(\d\d)\/(\d{4})$/);
    calendario.value = partes ? partes.slice(1).reverse().join("-") : "";
    calendario.showPicker();
  });
  calendario.addEventListener("change", () => {
    campo.value = calendario.value.split("-").reverse().join("/");
    campo.dispatchEvent(new Event("input", { bubbles: true }));
    campo.focus();
  });
}

// On a phone, a table that does not fit becomes a card for each row, with its headings beside the values.
const apilar = () => {
  for (const tabla of document.querySelectorAll("table:has(> thead):not(.lista)")) {
    tabla.classList.remove("apilada");
    if (innerWidth > 720 || tabla.offsetWidth <= tabla.parentElement.clientWidth) continue;
    const titulos = [...tabla.tHead.rows[0].cells].map((celda) => (celda.querySelector(".text") ?? celda).textContent.trim());
    for (const celda of tabla.querySelectorAll(":scope > :not(thead) > tr > *")) celda.dataset.columna = titulos[celda.cellIndex] ?? "";
    tabla.classList.add("apilada");
  }
};
addEventListener("resize", apilar);
document.addEventListener("toggle", apilar, true);
apilar();
