// The text of an action: standard replies, and how much room is left. The server checks it all again.
"use strict";

for (const lista of document.querySelectorAll("[data-respuestas-para]")) {
  const texto = document.getElementById(lista.dataset.respuestasPara);
  let puesta = "";
  texto.before(lista);
  lista.hidden = false;
  // Arrowing down the list swaps one reply for the next. Nothing that the clerk wrote or edited is removed.
  lista.addEventListener("change", () => {
    const propio = (puesta && texto.value.endsWith(puesta) ? texto.value.slice(0, -puesta.length) : texto.value).trimEnd();
    puesta = lista.value;
    texto.value = [propio, puesta].filter(Boolean).join("\n");
    texto.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

for (const texto of document.querySelectorAll("textarea[data-maximo]")) {
  const cuenta = Object.assign(document.createElement("small"), { className: "cabida" });
  const contar = () => {
    const [largo, maximo] = [[...texto.value.trim()].length, Number(texto.dataset.maximo)];
    cuenta.textContent = largo > maximo ? `Sobran ${largo - maximo} caracteres: caben ${maximo}.` : `${largo} de ${maximo} caracteres`;
    cuenta.classList.toggle("excedida", largo > maximo);
  };
  texto.after(cuenta);
  texto.addEventListener("input", contar);
  contar();
}
