// Dropping files, and the progress of an upload and of its reading. The pages work without it.
"use strict";

const cifra = new Intl.NumberFormat("es", { useGrouping: "always", maximumFractionDigits: 1 }).format;

for (const formulario of document.querySelectorAll("[data-subida]")) {
  const entrada = formulario.querySelector('[type="file"]');
  const barra = formulario.querySelector("progress");
  const estado = formulario.querySelector("[data-estado]");

  // The browser's own button speaks the browser's language.
  formulario.querySelector("[data-elegir]").hidden = false;
  entrada.className = "visually-hidden";
  entrada.required = false;

  const ocupar = (ocupado, texto) => {
    for (const boton of formulario.querySelectorAll("button")) boton.disabled = ocupado;
    barra.hidden = !ocupado;
    estado.textContent = texto;
  };

  const describir = () => {
    const ficheros = [...entrada.files];
    const kb = ficheros.reduce((suma, fichero) => suma + fichero.size, 0) / 1024;
    const tamano = kb < 1024 ? `${cifra(Math.ceil(kb))} KB` : `${cifra(kb / 1024)} MB`;
    const cuales = ficheros.length === 1 ? ficheros[0].name : `${cifra(ficheros.length)} ficheros`;
    estado.textContent = ficheros.length ? `${cuales}, ${tamano}. Pulse «Importar», o «Solo comprobar» para ver antes qué pasaría.` : "";
  };

  // The whole page takes the drop: a near miss would make the browser open the file.
  document.addEventListener("dragover", (evento) => {
    evento.preventDefault();
    formulario.classList.add("encima");
  });
  document.addEventListener("dragleave", (evento) => evento.relatedTarget || formulario.classList.remove("encima"));
  document.addEventListener("drop", (evento) => {
    evento.preventDefault();
    formulario.classList.remove("encima");
    if ([...evento.dataTransfer.items].some((elemento) => elemento.webkitGetAsEntry()?.isDirectory)) {
      estado.textContent = "Una carpeta no se puede subir tal cual: arrastre sus ficheros, o comprímala en un ZIP.";
      return;
    }
    entrada.files = evento.dataTransfer.files;
    describir();
    formulario.querySelector("button").focus();
  });
  entrada.addEventListener("change", describir);

  formulario.addEventListener("submit", (evento) => {
    evento.preventDefault();
    if (!entrada.files.length) return ocupar(false, "Elija o arrastre antes al menos un fichero.");
    const datos = new FormData(formulario, evento.submitter);
    const peticion = new XMLHttpRequest();
    peticion.open("POST", formulario.action);
    peticion.setRequestHeader("Accept", "application/json");
    peticion.responseType = "json";
    peticion.upload.onprogress = ({ loaded, total }) => (barra.value = loaded / total);
    peticion.upload.onload = () => {
      barra.removeAttribute("value");
      estado.textContent = "Leyendo…";
    };
    peticion.onloadend = () => {
      if (peticion.response?.destino) return location.assign(peticion.response.destino);
      if (peticion.status === 503) {
        return ocupar(false, "La subida no ha terminado: el servidor no tiene espacio en disco, o su base de datos no responde. Avise a quien administra Relevo y repítala; nada se importa dos veces.");
      }
      ocupar(
        false,
        [400, 413].includes(peticion.status)
          ? "Son demasiados ficheros, o demasiado grandes, para una sola subida. Comprímalos en un ZIP."
          : "La subida no ha terminado: ha fallado la conexión o el servidor, o ha caducado la sesión. Recargue la página y repítala; nada se importa dos veces.",
      );
    };
    ocupar(true, "Subiendo…");
    peticion.send(datos);
  });
}

for (const panel of document.querySelectorAll("[data-leyendo]")) {
  const sondear = async () => {
    const respuesta = await fetch(panel.dataset.leyendo, { headers: { Accept: "application/json" } }).catch(() => null);
    // An expired session leads to the login page.
    if (respuesta?.redirected) return location.reload();
    if (respuesta?.ok) {
      const { leyendo, ficheros, registros } = await respuesta.json();
      if (!leyendo) return location.reload();
      if (ficheros) panel.querySelector("progress").value = ficheros;
      panel.querySelector("[data-ficheros]").textContent = cifra(ficheros);
      panel.querySelector("[data-registros]").textContent = cifra(registros);
    }
    setTimeout(sondear, 1000);
  };
  setTimeout(sondear, 1000);
}
