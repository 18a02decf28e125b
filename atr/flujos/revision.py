"""A retailer's request that is accepted or rejected, by Relevo or by staff, and that it may ask to annul."""

from datetime import date, timedelta
from typing import ClassVar, Protocol, cast

from atr.models import Estado, Plazo
from atr.nucleo import adelantadas, formularios, permisos
from atr.nucleo.acciones import Accion, Condicion, Hecho, frases, transicion
from atr.nucleo.comprobaciones import Examen, Motivo
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.tablas.codigos import HUECO

SIN_ANULACION = Condicion(lambda s: s.anulacion_id is None, "tiene una anulación pendiente de aprobar o denegar")
CON_ANULACION = Condicion(lambda s: s.anulacion_id is not None, "no tiene ninguna anulación pendiente")
ANULABLE = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.PARALIZADA, Estado.PENDIENTE_INFORMACION)
# An older one is likelier an archive's file, imported by mistake, than something still wanted.
EDAD_MAXIMA = timedelta(days=30)
AVISO_DE_ANTIGUA = (
    f"Su cabecera tiene más de {EDAD_MAXIMA.days} días al recibirla: "
    "confirme con el comercializador que sigue en pie antes de aceptarla."
)

APROBAR = Accion(
    "Aprobar la anulación",
    permisos.ANULACIONES,
    formularios.ConTexto,
    "La solicitud queda anulada y se comunica al comercializador.",
    "principal",
)
DENEGAR = Accion(
    "Denegar la anulación",
    permisos.ANULACIONES,
    formularios.ConTexto,
    "Solo si los trabajos ya habían empezado. La solicitud sigue su curso.",
    "negativa",
)


class PeticionDeAnular(Protocol):
    """What a request needs of the one that asks to annul it."""

    NO_EXISTE: ClassVar[str]
    YA_EMPEZADA: ClassVar[str]

    @property
    def tipo(self) -> str: ...

    def aprobar(self, t: Tramite, texto: str) -> str: ...

    def denegar(self, t: Tramite, motivo: str, texto: str) -> str: ...


class Revisable(Proceso):
    class Meta(MetaProceso):
        pass

    def continuar(self, t: Tramite, examen: Examen) -> None:
        adelantadas.avisar_si_se_anulo(t, self)
        if self.necesita_revision(t):
            self._dejar_en_espera(t, examen, examen.carencia)
        else:
            self.aceptar_si_se_puede(t, examen)

    def necesita_revision(self, t: Tramite) -> bool:
        return self.es_antigua or self.CODIGO in t.distribuidora.revision_manual

    @property
    def es_antigua(self) -> bool:
        return self.fecha_recepcion - self.fecha_cabecera > EDAD_MAXIMA

    def aceptar_si_se_puede(self, t: Tramite, examen: Examen) -> None:
        if examen.carencia or adelantadas.AVISO in self.aviso:
            self._dejar_en_espera(t, examen, examen.carencia)
            return
        try:
            with t.intento(self):
                self.aceptar_automaticamente(t, examen)
        except FaltaDato as falta:
            self._dejar_en_espera(t, examen, str(falta))

    def _dejar_en_espera(self, t: Tramite, examen: Examen, carencia: str) -> None:
        t.anotar(self, "esperar", "Pendiente de revisión").comprobaciones = examen.comprobaciones
        if carencia:
            self.avisar(t, carencia)
        self.avisar_si(t, AVISO_DE_ANTIGUA, self.es_antigua)
        self.revisar_avisos(t)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        """Send the acceptance, and return its line for the history. It writes only through `t.borrador`."""
        raise NotImplementedError

    def _aceptar(self, t: Tramite, examen: Examen, fecha: date | None = None) -> Hecho:
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        self.aviso = ""
        detalle = self.responder_con_aceptacion(t, fecha)
        self.revisar_avisos(t)
        return Hecho(detalle, examen.comprobaciones)

    @transicion("Aceptada al comprobarla", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def aceptar_automaticamente(self, t: Tramite, examen: Examen) -> Hecho:
        return self._aceptar(t, examen)

    @transicion(
        "Aceptada",
        de=Estado.RECIBIDA,
        a=Estado.ACEPTADA,
        si=[SIN_ANULACION],
        accion=Accion(
            "Aceptar",
            permisos.DECIDIR,
            formularios.Aceptar,
            "Se repiten las comprobaciones y se envía la aceptación.",
            "principal",
        ),
    )
    def aceptar(self, t: Tramite, *, fecha: date | None = None) -> Hecho:
        examen = self.examinar(t)
        if examen.motivos:
            fallos = frases(*(self.rotular(t, motivo) for motivo in examen.motivos))
            raise ErrorDeNegocio(f"Ya no supera las comprobaciones, y debe rechazarse: {fallos}")
        if examen.carencia:
            raise FaltaDato(examen.carencia)
        return self._aceptar(t, examen, fecha)

    @transicion(
        "Rechazada",
        de=Estado.RECIBIDA,
        a=Estado.RECHAZADA,
        si=[SIN_ANULACION],
        accion=Accion("Rechazar", permisos.DECIDIR, formularios.Rechazar, "Se envía el rechazo.", "negativa"),
    )
    def rechazar(self, t: Tramite, *, motivo: str, texto: str = "") -> str:
        return self.responder_con_rechazo(t, [self.motivo_elegido(t, motivo, texto)], texto)

    def motivo_elegido(self, t: Tramite, codigo: str, texto: str) -> Motivo:
        """The gaps in a description that staff choose are filled by the failing check, or else by their text."""
        huecos = len(HUECO.findall(t.codigos.etiqueta(f"rechazo_{self.SECTOR}", codigo)))
        if not huecos:
            return Motivo(codigo)
        if fallido := next((motivo for motivo in self.examinar(t).motivos if motivo.codigo == codigo), None):
            return fallido
        valores = tuple(valor.strip() for valor in texto.split(";", huecos - 1))
        if len(valores) < huecos or not all(valores):
            como = "" if huecos == 1 else f", con {huecos} valores separados por «;»"
            raise ErrorDeNegocio(f"La descripción del motivo {codigo} hay que completarla en «texto»{como}.")
        return Motivo(codigo, valores)

    # Being annulled

    def ha_empezado(self) -> bool:
        return self.trabajos_iniciados

    @transicion("Anulada", de=ANULABLE, a=Estado.ANULADA, si=[CON_ANULACION], accion=APROBAR)
    def aprobar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        return self.dar_por_anulada(t, texto)

    def dar_por_anulada(self, t: Tramite, texto: str) -> str:
        anulacion = self._soltar_anulacion(t)
        anulacion.aprobar(t, texto)
        self.notificar_anulacion(t, anulacion)
        return frases(f"A petición de {anulacion}", texto)

    @transicion("Anulación denegada", de=ANULABLE, si=[CON_ANULACION], accion=DENEGAR)
    def denegar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        return self.seguir_sin_anular(t, texto)

    def seguir_sin_anular(self, t: Tramite, texto: str) -> str:
        anulacion = self._soltar_anulacion(t)
        anulacion.denegar(t, anulacion.YA_EMPEZADA, texto)
        return frases(f"La pedía {anulacion}", texto)

    def notificar_anulacion(self, t: Tramite, anulacion: PeticionDeAnular) -> None:
        """Tell whoever else knew of the request."""

    def _soltar_anulacion(self, t: Tramite) -> PeticionDeAnular:
        anulacion = t.solicitud(cast(int, self.anulacion_id))
        self.anulacion_id = None
        return cast(PeticionDeAnular, anulacion)

    def terminar(self, t: Tramite) -> None:
        super().terminar(t)
        if self.anulacion_id:
            # Another process has ended it, so there is nothing left to annul.
            anulacion = self._soltar_anulacion(t)
            anulacion.denegar(t, anulacion.NO_EXISTE, "")

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.anulacion_id:
            return {Plazo.ANULACION: t.solicitud(self.anulacion_id).limite_para_responder(t)} | plazos
        return plazos
