// The admin's tabular rows name their fields only by the column's heading, which a screen reader does not announce.
"use strict";

for (const tabla of document.querySelectorAll(".tabular table")) {
  for (const campo of tabla.querySelectorAll("td :is(input, select):not([type=hidden])")) {
    campo.ariaLabel = tabla.tHead.rows[0].cells[campo.closest("td").cellIndex].textContent.trim();
  }
}
