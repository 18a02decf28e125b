// A claim's forms follow what is chosen in them. The server checks it all again.
"use strict";

function alElegir(id, reaccion) {
  const selector = document.getElementById(id);
  selector?.addEventListener("change", () => reaccion(selector.value));
  if (selector) reaccion(selector.value);
}

alElegir("id_subtipo", (subtipo) => {
  for (const apunte of document.querySelectorAll("[data-subtipo]")) apunte.hidden = apunte.dataset.subtipo !== subtipo;
});

// A detail's code is its subtype, its result and a number.
alElegir("id_resultado", (resultado) => {
  const detalle = document.getElementById("id_detalle");
  for (const opcion of detalle.options) {
    opcion.hidden = opcion.disabled = Boolean(opcion.value) && opcion.value.slice(3, 5) !== resultado;
    if (opcion.selected && opcion.disabled) detalle.value = "";
  }
});
