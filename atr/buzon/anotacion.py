"""One batch, inside its transaction: keep each file, and give each record to its process."""

from collections.abc import Sequence
from datetime import datetime

from atr.buzon import rechazados, resultados
from atr.buzon.llegadas import recepcion_de
from atr.buzon.lotes import Tramo
from atr.buzon.procedencia import Procedencia
from atr.buzon.resultados import Resultado
from atr.formatos.datos import NoEntra
from atr.formatos.sobres import Registro
from atr.models import Estado, Fichero
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from atr.servicios.recepcion import SIN_PUNTOS, Recepcion
from maestras.herramientas.en_bloque import entre, insertar, nueva_fila, reservar_ids

MAX_CAUSAS = 500
Situacion = Fichero.Resultado
_AVANCE = ["resultado", "registros", "admitidos", "repetidos", "causas", "pendiente", "fallo_propio"]


class Anotacion:
    def __init__(self, t: Tramite, tramos: Sequence[Tramo], *, carga_id: int, recibido: datetime | None) -> None:
        self._t, self._tramos, self._carga_id = t, tramos, carga_id
        self._recibido = recibido or t.ahora
        self.resultados: list[Resultado] = []
        self.ficheros: dict[str, Fichero] = {}
        self.terminados = 0
        self._rechazados: list[tuple[Fichero, Procedencia | None]] = []

    def anotar(self, *, fallo: str = "", previos: Sequence[Registro] = ()) -> None:
        """With `fallo`, the records are refused for that cause. `previos` are run first, and not reported."""
        registros = [*previos, *(registro for tramo in self._tramos for registro in tramo.registros)]
        recepcion = Recepcion(self._t, [] if fallo else registros, self._recibido)
        nuevos = self._cargar_ficheros()
        for registro in () if fallo else previos:
            self._recibir(recepcion, registro, self.ficheros[self._tramos[0].marca])
        for tramo in self._tramos:
            fichero = self.ficheros[tramo.marca]
            # A file committed by a run that was then interrupted is not read twice.
            if fichero.resultado == Situacion.A_MEDIAS:
                recepcion.fechar(fichero.recibido_en)
                self._anotar_tramo(recepcion, tramo, fichero, fallo)
                if not fichero._state.adding:
                    fichero.save(update_fields=_AVANCE)
        insertar(nuevos)
        if self._rechazados:
            rechazados.anotar(self._t, self._rechazados, self._carga_id)
        Fichero.relevar_a_los_pendientes([f for f in self.ficheros.values() if f.resultado != Situacion.A_MEDIAS])

    def _cargar_ficheros(self) -> list[Fichero]:
        piezas = {tramo.marca: tramo for tramo in self._tramos}
        self.ficheros = {f.marca: f for f in Fichero.objects.filter(marca__in=entre(piezas)).defer("comprimido")}
        faltan = [tramo for marca, tramo in piezas.items() if marca not in self.ficheros]
        nuevos = list(map(self._fichero, reservar_ids(Fichero, len(faltan)), faltan))
        self.ficheros |= {fichero.marca: fichero for fichero in nuevos}
        return nuevos

    def _fichero(self, pk: int, tramo: Tramo) -> Fichero:
        return nueva_fila(
            Fichero,
            id=pk,
            carga_id=self._carga_id,
            marca=tramo.marca,
            nombre=tramo.pieza.nombre,
            recibido_en=self._recibido_en(tramo),
            esquema=tramo.esquema,
            resultado=Situacion.A_MEDIAS.value,
            **tramo.copia._asdict(),
        )

    def _recibido_en(self, tramo: Tramo) -> datetime:
        if tramo.origen.llegada is None:
            return self._recibido
        # A file's records all share its header.
        primero = next(iter(tramo.registros), None)
        return recepcion_de(tramo.origen.llegada, primero, ahora=self._t.ahora, zona=self._t.distribuidora.zona)

    def _anotar_tramo(self, recepcion: Recepcion, tramo: Tramo, fichero: Fichero, fallo: str) -> None:
        fichero.fallo_propio |= bool(fallo) or tramo.fallo_propio
        if tramo.pieza.acompanante:
            self._informar(fichero, resultados.OMITIDO, "No es un mensaje: se conserva, sin tramitarlo.")
        elif tramo.error:
            self._informar(fichero, resultados.NO_ENTRA, tramo.error)
        for registro in tramo.registros[max(0, fichero.registros - tramo.desde) :]:
            veto = fallo or (tramo.origen.procedencia and tramo.origen.procedencia.veto(registro.emisor))
            clase, texto = (resultados.NO_ENTRA, veto) if veto else self._recibir(recepcion, registro, fichero)
            self._informar(
                fichero, clase, f"Línea {registro.linea}: {texto}" if clase == resultados.NO_ENTRA else texto
            )
            fichero.registros += 1
        if tramo.ultimo:
            self.terminados += 1
            fichero.resultado = (Situacion.OMITIDO if tramo.pieza.acompanante else _situacion(fichero)).value
            fichero.pendiente = bool(fichero.causas)
            if fichero.causas:
                self._rechazados.append((fichero, tramo.origen.procedencia))

    def _recibir(self, recepcion: Recepcion, registro: Registro, fichero: Fichero) -> tuple[str, str]:
        try:
            admision = recepcion.admitir(registro, fichero.pk)
        except NoEntra as error:
            fichero.fallo_propio |= error.codigo == SIN_PUNTOS
            return resultados.NO_ENTRA, str(error)
        if admision.ya_recibido:
            return resultados.REPETIDO, f"{admision.ya_recibido}: ya recibido, se ignora."
        solicitud = recepcion.aplicar(admision)
        if admision.seguimiento:
            return resultados.SEGUIMIENTO, f"{solicitud}: anotado el paso {registro.tipo.paso}."
        return self._decision(solicitud)

    def _decision(self, solicitud: Proceso) -> tuple[str, str]:
        if solicitud.estado == Estado.RECHAZADA:
            return resultados.RECHAZADA, f"{solicitud}: rechazada, {solicitud.rotulo_de_motivo(self._t.codigos)}"
        if solicitud.estado == Estado.RECIBIDA:
            return resultados.EN_ESPERA, " ".join([f"{solicitud}: pendiente del personal.", *solicitud.avisos])
        return resultados.ACEPTADA, f"{solicitud}: aceptada."

    def _informar(self, fichero: Fichero, clase: str, texto: str) -> None:
        self.resultados.append(Resultado(fichero.nombre, clase, texto))
        if clase == resultados.REPETIDO:
            fichero.repetidos += 1
        elif clase == resultados.NO_ENTRA:
            if len(fichero.causas) <= MAX_CAUSAS:
                fichero.causas.append(
                    texto if len(fichero.causas) < MAX_CAUSAS else "Hay más registros que no entraron."
                )
        elif clase != resultados.OMITIDO:
            fichero.admitidos += 1


def _situacion(fichero: Fichero) -> Fichero.Resultado:
    if fichero.causas:
        return Situacion.PARCIAL if fichero.admitidos or fichero.repetidos else Situacion.RECHAZADO
    return Situacion.LEIDO if fichero.admitidos else Situacion.REPETIDO
