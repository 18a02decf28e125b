// A box above each list of subtypes, which leaves only those that have all its words.
"use strict";

for (const lista of document.querySelectorAll("select[data-subtipos]")) {
  const llano = (texto) => texto.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const caja = Object.assign(document.createElement("input"), { type: "search", placeholder: "Buscar subtipo" });
  const aviso = Object.assign(document.createElement("small"), { className: "subtipos-hallados", role: "status" });
  const grupos = [...lista.querySelectorAll("optgroup")].map((grupo) => [grupo, [...grupo.children]]);
  caja.ariaLabel = "Buscar subtipo por sus palabras o su código";
  caja.className = `subtipos-buscar ${lista.className.replaceAll("form-select", "form-control").replace(/\bselect\w*|is-invalid/g, "")}`;
  const marco = Object.assign(document.createElement("div"), { className: "subtipos" });
  const enfocada = lista.autofocus || document.activeElement === lista;
  lista.before(marco);
  marco.append(caja, lista, aviso);
  if (enfocada) (lista.value ? lista : caja).focus();

  caja.addEventListener("input", () => {
    const palabras = llano(caja.value).split(/\s+/).filter(Boolean);
    const elegido = lista.value;
    const hallados = [];
    // Safari shows hidden options, so they are taken out.
    for (const [grupo, opciones] of grupos) {
      const suyos = opciones.filter((una) => palabras.every((p) => llano(una.text.split(" — ")[0]).includes(p)));
      grupo.replaceChildren(...suyos);
      if (suyos.length) lista.append(grupo);
      else grupo.remove();
      hallados.push(...suyos.map((una) => una.value));
    }
    lista.value = hallados.length === 1 ? hallados[0] : hallados.includes(elegido) ? elegido : "";
    aviso.textContent = !palabras.length ? "" : hallados.length === 1 ? "Un subtipo" : `${hallados.length} subtipos`;
    if (lista.value !== elegido) lista.dispatchEvent(new Event("change", { bubbles: true }));
  });
  caja.addEventListener("keydown", (tecla) => {
    if (tecla.key !== "Enter" && tecla.key !== "ArrowDown") return;
    tecla.preventDefault();
    lista.focus();
  });
}
