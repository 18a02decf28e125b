"""What became of each record of an import, and the totals."""

from collections import Counter
from dataclasses import dataclass

ACEPTADA, RECHAZADA, EN_ESPERA, SEGUIMIENTO = "aceptada", "rechazada", "en_espera", "seguimiento"
REPETIDO, NO_ENTRA, OMITIDO = "repetido", "no_entra", "omitido"
FICHEROS, LECTURAS = "ficheros", "lecturas"

ROTULOS = {
    FICHEROS: "Ficheros leídos",
    ACEPTADA: "Solicitudes aceptadas",
    RECHAZADA: "Solicitudes rechazadas",
    EN_ESPERA: "Pendientes del personal",
    SEGUIMIENTO: "Respuestas anotadas",
    LECTURAS: "Lecturas admitidas",
    REPETIDO: "Ya recibidos",
    NO_ENTRA: "No entraron",
    OMITIDO: "No son mensajes",
}


@dataclass(frozen=True, slots=True)
class Resultado:
    fichero: str
    clase: str
    texto: str

    def __str__(self) -> str:
        return f"{self.fichero}: {self.texto}"


class Resumen(Counter[str]):
    def __str__(self) -> str:
        partes = [f"{rotulo}: {self[clase]}." for clase, rotulo in ROTULOS.items() if self[clase] or clase == FICHEROS]
        return " ".join(partes)
