// What every page shares. The pages work without it.
"use strict";

document.addEventListener("keydown", (evento) => {
  const escribiendo = evento.target.closest("input, textarea, select");
  if (evento.key === "/" && !escribiendo && !evento.ctrlKey && !evento.metaKey) {
    evento.preventDefault();
    document.getElementById("buscador")?.select();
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
