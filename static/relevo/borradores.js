// What is typed in a <form data-borrador="KEY"> stays in this tab until it has been taken: see docs/security.md.
// Forms that share a key share a draft, field by field, as the pages of one grid do.
"use strict";

(() => {
  const ALMACEN = "relevo.borradores";
  const VIGENCIA = 12 * 3600 * 1000;
  const CAMPOS = "textarea, select:not([multiple]), input:not([type=hidden], [type=password], [type=file], [type=radio], [type=submit])";
  const HECHO = ".alert-success[role=status], .messagelist .success, [data-hecho]";

  const leer = () => JSON.parse(sessionStorage.getItem(ALMACEN)) ?? { borradores: {} };
  const cambiar = (cambio) => {
    const estado = leer();
    cambio(estado);
    for (const [clave, { campos, hora }] of Object.entries(estado.borradores)) {
      if (!Object.keys(campos).length || Date.now() - hora > VIGENCIA) delete estado.borradores[clave];
    }
    sessionStorage.setItem(ALMACEN, JSON.stringify(estado));
  };
  const olvidar = (clave, nombres) => cambiar(({ borradores }) => nombres.forEach((nombre) => delete borradores[clave]?.campos[nombre]));

  const camposDe = (formulario) => [...formulario.querySelectorAll(CAMPOS)].filter((campo) => campo.name);
  const nombresDe = (formulario) => camposDe(formulario).map((campo) => campo.name);
  const escrito = (campo) => (campo.type === "checkbox" && !campo.checked ? "" : campo.value);
  const servido = (campo) => {
    if (campo.type === "checkbox") return campo.defaultChecked ? campo.value : "";
    return campo.options ? ((campo.querySelector("[selected]") ?? campo.options[0])?.value ?? "") : campo.defaultValue;
  };
  const legible = (campo) => {
    const rotulo = (campo.ariaLabel ?? campo.labels[0]?.textContent ?? "").trim().replace(/[*:]+$/, "");
    return `${rotulo}: ${campo.type === "checkbox" ? (campo.checked ? "sí" : "no") : (campo.selectedOptions?.[0]?.text ?? campo.value)}`;
  };

  // A tick whose value has changed no longer means the same, and an option may have gone.
  const reponer = (campo, valor) => {
    const admitidos = campo.type === "checkbox" ? ["", campo.value] : campo.options && [...campo.options].map((opcion) => opcion.value);
    if (admitidos && !admitidos.includes(valor)) return false;
    if (campo.type === "checkbox") campo.checked = valor !== "";
    else campo.value = valor;
    campo.closest("details")?.setAttribute("open", "");
    return true;
  };

  const aviso = (texto, descartar) => {
    const caja = Object.assign(document.createElement("div"), { className: "borrador", role: "status", textContent: `${texto} ` });
    const boton = Object.assign(document.createElement("button"), { type: "button", textContent: "Descartarlo" });
    boton.addEventListener("click", () => {
      descartar();
      caja.remove();
    });
    caja.append(boton);
    return caja;
  };

  // Whoever logs out, or comes next, leaves nothing behind, in any tab.
  const usuario = document.querySelector("[data-usuario]")?.dataset.usuario;
  const pestanas = new BroadcastChannel(ALMACEN);
  pestanas.onmessage = ({ data }) => data !== leer().usuario && sessionStorage.removeItem(ALMACEN);
  document.querySelector("[data-salir]")?.addEventListener("submit", () => {
    sessionStorage.removeItem(ALMACEN);
    pestanas.postMessage(null);
  });
  if (usuario && usuario !== leer().usuario) {
    sessionStorage.setItem(ALMACEN, JSON.stringify({ usuario, borradores: {} }));
    pestanas.postMessage(usuario);
  }

  // The page that answers a form says whether it was taken. What comes back in its field was not.
  const formularios = new Map([...document.querySelectorAll("form[data-borrador]")].map((uno) => [uno.dataset.borrador, uno]));
  const { enviado } = leer();
  const tomado = Boolean(document.querySelector(HECHO));
  if (enviado && tomado) {
    const formulario = formularios.get(enviado.clave);
    const devueltos = formulario?.querySelector(".con-error") ? nombresDe(formulario) : [];
    olvidar(enviado.clave, enviado.nombres.filter((nombre) => !devueltos.includes(nombre)));
  }
  cambiar((estado) => usuario && delete estado.enviado);
  if (!usuario) return;

  for (const [clave, formulario] of formularios) {
    const guardados = leer().borradores[clave]?.campos ?? {};
    const partida = new Map();
    let repuestos = 0;
    // The browser's own memory would bring back what has been sent already.
    formulario.setAttribute("autocomplete", "off");
    for (const campo of camposDe(formulario)) {
      const { antes, valor } = guardados[campo.name] ?? {};
      partida.set(campo, valor === servido(campo) ? antes : servido(campo));
      if (antes === servido(campo)) repuestos += reponer(campo, valor);
    }
    const descartar = () => olvidar(clave, nombresDe(formulario));
    if (repuestos) {
      formulario.prepend(
        aviso("Se ha recuperado lo que había escrito, que sigue sin enviar.", () => {
          descartar();
          formulario.reset();
          formulario.dispatchEvent(new Event("input"));
        }),
      );
    }
    formulario.querySelector("[data-descartar]")?.addEventListener("click", descartar);
    formulario.addEventListener("input", ({ target: campo }) => {
      if (!partida.has(campo)) return;
      if (escrito(campo) === partida.get(campo)) return olvidar(clave, [campo.name]);
      cambiar(({ borradores }) => {
        const campos = { ...borradores[clave]?.campos, [campo.name]: { antes: partida.get(campo), valor: escrito(campo), texto: legible(campo) } };
        borradores[clave] = { titulo: formulario.dataset.titulo, hora: Date.now(), campos };
      });
    });
    formulario.addEventListener("submit", () => cambiar((estado) => (estado.enviado = { clave, nombres: nombresDe(formulario) })));
  }

  // A titled draft whose form is not here is shown as text: on its request's page, and on the page that refused it.
  if (document.querySelector(".alert.escrito, .messagelist .escrito")) return;
  const prefijo = document.querySelector("[data-borradores-de]")?.dataset.borradoresDe;
  for (const [clave, { titulo, campos }] of Object.entries(leer().borradores)) {
    if (!titulo || formularios.has(clave) || !(clave === enviado?.clave || (prefijo && clave.startsWith(prefijo)))) continue;
    const lineas = Object.values(campos).map(({ texto }) => texto);
    const caja = aviso(`Escribió esto en «${titulo}», y no se ha enviado:\n${lineas.join("\n")}`, () => olvidar(clave, Object.keys(campos)));
    document.querySelector("#content, main").prepend(caja);
  }
})();
