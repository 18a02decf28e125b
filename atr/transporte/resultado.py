from dataclasses import dataclass, field

MAX_PROBLEMAS = 3


@dataclass(slots=True)
class Trasiego:
    """What one session moved. It is filled as it goes, so that a cut leaves it true."""

    ficheros: int = 0
    problemas: list[str] = field(default_factory=list)
    # Worth telling, and no failure.
    avisos: list[str] = field(default_factory=list)
    sin_conexion: bool = False
    # Of a collection: nothing is left unread on the server, or else more is on its way.
    completo: bool = False
    sigue: bool = False

    @property
    def error(self) -> str:
        distintos = list(dict.fromkeys(self.problemas))
        if (resto := len(distintos) - MAX_PROBLEMAS) > 0:
            distintos[MAX_PROBLEMAS:] = [f"Otros problemas: {resto}."]
        return " ".join(distintos)

    def agotar_el_tiempo(self, quedan: int) -> None:
        self.problemas.append(
            f"Se ha acabado el tiempo de esta ronda. Ficheros que quedan para la siguiente: {quedan}."
        )
