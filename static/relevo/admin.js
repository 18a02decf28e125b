// Names for the fields that the admin labels only with an icon or a column's heading, which screen readers miss.
"use strict";

document.getElementById("searchbar")?.setAttribute("aria-label", "Buscar en la lista");

for (const tabla of document.querySelectorAll(".tabular table")) {
  for (const campo of tabla.querySelectorAll("td :is(input, select):not([type=hidden])")) {
    campo.ariaLabel = tabla.tHead.rows[0].cells[campo.closest("td").cellIndex].textContent.trim();
  }
}

// See borradores.js. A form that takes a secret keeps no draft.
const ficha = document.querySelector(".change-form #content-main > form:not(:has([type=password], [name=clave_privada]))");
if (ficha) ficha.dataset.borrador = location.pathname;
