// A file past the limit is dropped as it is chosen: the server would refuse the whole form unread.
"use strict";

for (const campo of document.querySelectorAll("[data-max-mb]")) {
  campo.onchange = () => {
    const sobra = campo.files[0]?.size > campo.dataset.maxMb * 2 ** 20;
    campo.nextElementSibling.textContent = sobra ? `«${campo.files[0].name}» pasa de ${campo.dataset.maxMb} MB: elija otro.` : "";
    if (sobra) campo.value = "";
  };
}
