// Ticking rows in a list, and typing down the grid of readings. The pages work without it.
"use strict";

for (const formulario of document.querySelectorAll("[data-seleccion]:has([data-barra])")) {
  const casillas = [...formulario.querySelectorAll('[name="s"]')];
  const todas = formulario.querySelector("[data-todas]");
  let anterior = null;

  const contar = () => {
    const marcadas = casillas.filter((casilla) => casilla.checked).length;
    todas.checked = marcadas === casillas.length;
    todas.indeterminate = marcadas > 0 && !todas.checked;
    formulario.querySelector("[data-barra]").hidden = marcadas === 0;
    formulario.querySelector("[data-cuantas]").textContent = marcadas === 1 ? "1 marcada" : `${marcadas} marcadas`;
  };

  formulario.addEventListener("click", ({ target, shiftKey }) => {
    const posicion = casillas.indexOf(target);
    let tramo = target === todas ? casillas : [];
    if (posicion >= 0) {
      if (shiftKey && anterior !== null) tramo = casillas.slice(Math.min(posicion, anterior), Math.max(posicion, anterior) + 1);
      anterior = posicion;
    }
    for (const casilla of tramo) casilla.checked = target.checked;
    contar();
  });
  todas.hidden = false;
  // The browser restores the ticks when the clerk comes back.
  window.addEventListener("pageshow", contar);
  contar();
}

for (const rejilla of document.querySelectorAll("[data-rejilla]:has([data-activar])")) {
  const boton = rejilla.querySelector("[data-activar]");
  // A type, an hour or a confirmation alone activates nothing.
  const DATOS = '[name]:not([type="hidden"], [name$="-tipo_lectura"], [name$="-confirmar"], [name$="-hora"])';
  const anotado = (campo) => (campo.type === "checkbox" ? campo.checked : campo.value.trim() !== "");

  const contar = () => {
    let anotadas = 0;
    for (const fila of rejilla.querySelectorAll("tbody")) {
      anotadas += fila.classList.toggle("anotada", [...fila.querySelectorAll(DATOS)].some(anotado));
    }
    boton.textContent = ["Activar las anotadas", "Activar 1 solicitud"][anotadas] ?? `Activar ${anotadas} solicitudes`;
    rejilla.dataset.confirmar = anotadas > 1 ? `Se activarán ${anotadas} solicitudes, y se enviarán sus mensajes. No se puede deshacer.` : "";
  };

  // Enter goes down to the next reading, as in a spreadsheet. It must never activate.
  rejilla.addEventListener("keydown", (evento) => {
    if (evento.key !== "Enter" || !evento.target.matches("input")) return;
    evento.preventDefault();
    const despues = (campo) => evento.target.compareDocumentPosition(campo) & Node.DOCUMENT_POSITION_FOLLOWING;
    const siguiente = [...rejilla.querySelectorAll('[name$="-lectura"], [name*="-lectura_p"], [name*="-contador_"]')].find(
      (campo) => despues(campo) && (!campo.closest("details") || campo.closest(".anotada details[open]")),
    );
    (siguiente ?? boton).focus();
  });
  // A reading that is typed takes the place of the one proposed.
  rejilla.addEventListener("input", ({ target: campo }) => {
    if (campo.name?.endsWith?.("-lectura") && anotado(campo)) campo.closest("tr").querySelector("[data-propuesta]:checked")?.click();
    contar();
  });
  // By then a draft has been put back.
  window.addEventListener("pageshow", contar);
}

for (const boton of document.querySelectorAll("[data-imprimir]")) {
  boton.hidden = false;
  boton.addEventListener("click", () => window.print());
}
