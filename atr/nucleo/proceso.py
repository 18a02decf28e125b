"""The base of every process: the tables that it fills in, and the flowchart's start, from reception to its answer."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, Self, cast

from django.db.models import Q

from atr.formatos.datos import NoEntra
from atr.formatos.sobres import Registro
from atr.models import EN_CURSO, Estado, Plazo, Seguimiento, Solicitud, Visita
from atr.models.solicitud import TERMINAN_AL_ACEPTAR
from atr.nucleo import avisos, decision, envio, plazos, rotulos, silencio, vigencia
from atr.nucleo.acciones import ANADIDAS, Accion, Condicion, Hecho, avisar_a_los_vigilantes, frases, transicion
from atr.nucleo.comprobaciones import Examen, Motivo, Regla, examinar
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.tablas import (
    Aviso,
    Entra,
    Formato,
    Mensajes,
    Palabras,
    Pasos,
    Pedido,
    Plazos,
    Propuesta,
    Reacciones,
    Revision,
    Sale,
)
from atr.nucleo.unidad import UnidadDeTrabajo
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Agente
from maestras.registro.aplicacion import Efecto
from maestras.registro.lecturas import Metodo
from maestras.tablas.codigos import Codigos

SIN_ANULACION = Condicion(lambda s: s.anulacion_id is None, "tiene una anulación pendiente de aprobar o denegar")
CON_ANULACION = Condicion(lambda s: s.anulacion_id is not None, "no tiene ninguna anulación pendiente")
# In an incidence, only if it is a delay: any other counts as work started.
ANULABLE = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.EN_INCIDENCIA, Estado.PARALIZADA, Estado.PENDIENTE_INFORMACION)


class Tramite(UnidadDeTrabajo["Proceso"]):
    """The unit of work that every step of a process receives as `t`."""

    @cached_property
    def metodo(self) -> Metodo:
        """How readings are estimated."""
        return Metodo.cargar(self.distribuidora)

    def completar(self, solicitud: "Proceso") -> None:
        solicitud.calcular_plazos(self)


class MetaProceso:
    proxy = True
    default_permissions = ()


class Proceso(Solicitud):
    CODIGO: ClassVar[str]
    TITULO: ClassVar[str]
    FORMATO: ClassVar[Formato]
    # Processes of one family count as the same kind. By default a process is alone in its own.
    FAMILIA: ClassVar[str] = ""
    # Whether a point can have only one of its family in progress.
    EXCLUSIVA: ClassVar[bool] = False
    PEDIDO: ClassVar[type[Pedido]] = Pedido
    # The request's field that is copied to `tipo`, and the table that labels it.
    CAMPO_DE_TIPO: ClassVar[str] = ""
    TABLA_DE_TIPO: ClassVar[str] = ""

    # Its tables: see `atr.nucleo.tablas`.
    MENSAJES: ClassVar[Mensajes]
    PASOS: ClassVar[Pasos]
    COMPROBACIONES: ClassVar[Sequence[tuple[str, Regla]]] = ()
    INFORMA_DE_TODOS_LOS_FALLOS: ClassVar[bool] = False
    REVISIONES: ClassVar[Sequence[Revision]] = ()
    PLAZOS: ClassVar[Plazos] = Plazos()
    SIGUE_VALIENDO: ClassVar[vigencia.Tabla] = (vigencia.Avisa(vigencia.comercializador_activo),)
    AVISOS: ClassVar[Sequence[Aviso]] = ()
    REACCIONES: ClassVar[Reacciones] = Reacciones()

    # For a process that staff start from a point: its step `iniciar`.
    DE_OFICIO: ClassVar[Accion | None] = None
    # One of those that concerns no retailer, and so starts on any point of either sector, or on none.
    SIN_COMERCIALIZADOR: ClassVar[bool] = False
    # Whether a follow-up may name another CUPS, to correct the request's.
    SEGUIMIENTO_CORRIGE_CUPS: ClassVar[bool] = False
    # A shared action's own form or permission.
    FORMULARIOS: ClassVar[Mapping[str, type[FormularioDeAccion]]] = {}
    PERMISOS: ClassVar[Mapping[str, str]] = {}

    # For its page: the states of its normal course; its template, if several processes share one; and whether it
    # shows what the request changes, and what the consumer has been told.
    CAMINO: ClassVar[Sequence[str]] = (Estado.RECIBIDA, Estado.ACEPTADA)
    PLANTILLA: ClassVar[str] = ""
    ANTES_Y_DESPUES: ClassVar[bool] = False
    AVISA_AL_CONSUMIDOR: ClassVar[bool] = False

    # `registrar` takes these from the above. The inbox's keys of the request and of its follow-ups come first.
    MENSAJE: ClassVar[str]
    SEGUIMIENTOS: ClassVar[Sequence[str]]
    ENVIA: ClassVar[Sequence[str]]
    SECTOR: ClassVar[str]

    # What the action that has just run wants whoever ran it to know. They are not stored.
    advertencias: Sequence[str] = ()

    class Meta(MetaProceso):
        pass

    @cached_property
    def pedido(self) -> Pedido:
        return self.PEDIDO(self.datos)

    @cached_property
    def visita(self) -> Visita | None:
        """The pending one."""
        return self.citas.filter(resultado="").first() if self.fecha_visita else None

    @property
    def fila_de_concurrencia(self) -> str:
        """Its row, as a new request, in its sector's table."""
        return self.CODIGO

    @property
    def columna_de_concurrencia(self) -> str:
        """Its column, while it is in progress. With none there, it blocks nothing."""
        return self.CODIGO

    # Reception and answer

    def recibir(self, t: Tramite) -> None:
        """Take a new request as far as it can go without a person."""
        decision.recibir(self, t)

    def examinar(self, t: Tramite) -> Examen:
        return examinar(self, t, self.COMPROBACIONES, todas=self.INFORMA_DE_TODOS_LOS_FALLOS)

    def continuar(self, t: Tramite, examen: Examen) -> None:
        """What becomes of a request that fails no check."""
        decision.aceptar_o_esperar(self, t, examen)

    @transicion("Rechazada al comprobarla", de=Estado.RECIBIDA, a=Estado.RECHAZADA, paso="rechazar")
    def rechazar_por_contenido(self, t: Tramite, examen: Examen) -> Hecho:
        return Hecho(self.responder_con_rechazo(t, examen.motivos), examen.comprobaciones)

    @transicion("Aceptada al comprobarla", de=Estado.RECIBIDA, a=Estado.ACEPTADA, paso="aceptar")
    def aceptar_automaticamente(self, t: Tramite, examen: Examen) -> Hecho:
        return self._aceptar(t, examen, None)

    @transicion(
        "Aceptada", de=Estado.RECIBIDA, a=Estado.ACEPTADA, si=[SIN_ANULACION], accion=decision.ACEPTAR, paso="aceptar"
    )
    def aceptar(self, t: Tramite, *, fecha: date | None = None) -> Hecho:
        examen = self.examinar(t)
        if examen.motivos:
            fallos = frases(*(self.rotular(t, motivo) for motivo in examen.motivos))
            raise ErrorDeNegocio(f"Ya no supera las comprobaciones, y debe rechazarse: {fallos}", codigo="no_supera")
        if examen.carencia:
            raise FaltaDato(examen.carencia)
        return self._aceptar(t, examen, fecha)

    @transicion(
        "Rechazada",
        de=Estado.RECIBIDA,
        a=Estado.RECHAZADA,
        si=[SIN_ANULACION],
        accion=decision.RECHAZAR,
        paso="aceptar",
    )
    def rechazar(self, t: Tramite, *, motivo: str, texto: str = "") -> str:
        return self.responder_con_rechazo(t, [decision.motivo_elegido(self, t, motivo, texto)], texto)

    def _aceptar(self, t: Tramite, examen: Examen, fecha: date | None) -> Hecho:
        """It writes only through `t.borrador`, so that one that lacks a fact can be taken back."""
        self.fecha_respuesta = self.fecha_aceptacion = t.hoy
        avisos.retirar_todos(self)
        for anotar in self.PASOS.anotar:
            anotar(self, t)
        detalle = frases(self.fijar_la_fecha(t, fecha), self.responder_con_aceptacion(t))
        self.revisar_avisos(t)
        return Hecho(detalle, examen.comprobaciones)

    def fijar_la_fecha(self, t: Tramite, del_personal: date | None) -> str:
        """For a flowchart with a foreseen date. Return its line for the history."""
        return ""

    def responder_con_aceptacion(self, t: Tramite) -> str:
        assert self.PASOS.aceptar
        return self.PASOS.aceptar(self, t) or ""

    def responder_con_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str = "") -> str:
        assert self.PASOS.rechazar
        self.fecha_respuesta, self.motivo = t.hoy, motivos[0].codigo
        self.PASOS.rechazar(self, t, motivos, texto)
        return frases(*(self.rotular(t, motivo) for motivo in motivos), texto)

    def admite_nueva_secuencia(self) -> bool:
        return self.estado in (Estado.RECHAZADA, Estado.RECHAZADA_EN_CAMPO)

    # Being annulled

    def ha_empezado(self) -> bool:
        return self.trabajos_iniciados

    def exigir_que_pueda_haber_empezado(self, t: Tramite) -> None:
        """An annulment is denied only for work that had begun."""

    @transicion("Anulada", de=ANULABLE, a=Estado.ANULADA, si=[CON_ANULACION], accion=decision.APROBAR, paso="anular")
    def aprobar_anulacion(self, t: Tramite, *, texto: str = "") -> str:
        return decision.dar_por_anulada(self, t, texto)

    @transicion("Anulación denegada", de=ANULABLE, si=[CON_ANULACION], accion=decision.DENEGAR, paso="anular")
    def denegar_anulacion(self, t: Tramite, *, texto: str) -> str:
        return decision.seguir_sin_anular(self, t, texto)

    # What the distributor starts

    @classmethod
    def crear_de_oficio(cls, t: Tramite, agente: Agente | None, cups: str, **campos: Any) -> Self:
        """Under a reference of its own, unless it is given another."""
        sector = campos.get("sector_propio", cls.SECTOR)
        propios = {"emisor": t.distribuidora.codigo(sector), "datos": {}, "recibida_en": t.ahora}
        nueva = t.crear(cls, agente=agente, cups=cups, fecha_recepcion=t.hoy, fecha_cabecera=t.hoy, **propios | campos)
        nueva.referencia = nueva.referencia or nueva.codigo.zfill(cls.FORMATO.cifras_de_referencia)
        return cast(Self, nueva)

    def iniciar(self, t: Tramite, /, *args: Any, **campos: Any) -> str:
        raise NotImplementedError

    @classmethod
    def por_iniciar(cls, hoy: date) -> Propuesta | None:
        return None

    # Follow-ups

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> "Proceso":
        halladas = t.buscar(proceso=cls.CODIGO, emisor=registro.emisor, referencia=registro.referencia, repetida=False)
        if not halladas:
            raise NoEntra(f"No existe la solicitud {cls.CODIGO}/{registro.emisor}/{registro.referencia}.")
        return halladas[-1]

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        """False if it repeats the last one. Raises NoEntra if the request cannot take it now."""
        raise NotImplementedError

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        raise NotImplementedError

    def repite_el_ultimo(self, seguimiento: Seguimiento, **ambito: Any) -> bool:
        anteriores = Seguimiento.objects.filter(solicitud_id=self.pk, **ambito)
        return anteriores.values_list("huella", flat=True).last() == seguimiento.huella

    # When something changes

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        reacciones = self.REACCIONES
        if self.estado not in EN_CURSO or self.familia in TERMINAN_AL_ACEPTAR:
            self.terminar(t)
            if reacciones.al_terminar:
                reacciones.al_terminar(self, t)
        for otra in t.en_curso(self):
            if otra.abierta:
                otra.al_avanzar_otra(t, self)
        if reacciones.al_cambiar_de_estado:
            reacciones.al_cambiar_de_estado(self, t)

    def terminar(self, t: Tramite) -> None:
        self.abierta, self.limite_espera = False, None
        avisos.retirar_todos(self)
        decision.negar_la_anulacion_sin_objeto(self, t)

    def al_avanzar_otra(self, t: Tramite, otra: "Proceso") -> None:
        if self.REACCIONES.al_avanzar_otra:
            self.REACCIONES.al_avanzar_otra(self, t, otra)
        if self.abierta and otra.estado == Estado.ACTIVADA:
            self.reconsiderar(t, otra)
        if self.abierta:
            self.al_cambiar_el_punto(t)

    def al_cambiar_los_datos(self, t: Tramite) -> None:
        """A table or the admin has changed its point, its retailer or a setting."""
        if not silencio.retiene(t.tabla(silencio.vigente), self):
            self.reconsiderar(t, None)
        if self.abierta:
            self.al_cambiar_el_punto(t)

    def reconsiderar(self, t: Tramite, activada: "Proceso | None") -> None:
        """The register has changed: it ends if it no longer stands, and is decided if it waited for that."""
        vigencia.cerrar_si_no_vale(self, t, activada)
        if self.estado == Estado.RECIBIDA and self.PASOS.aceptar and self.SE_AFECTAN_ENTRE_SI:
            decision.reconsiderar(self, t)

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        if self.REACCIONES.al_cambiar_el_punto:
            self.REACCIONES.al_cambiar_el_punto(self, t)
        self.revisar_avisos(t)
        avisar_a_los_vigilantes(self, t)

    def al_cambiar_el_calendario(self, t: Tramite, dias: Collection[date]) -> None:
        """Before its limits are recounted. `dias` have just become holidays, here or elsewhere."""

    def revisar_avisos(self, t: Tramite) -> None:
        vigencia.revisar(self, t)
        avisos.revisar(self, t, self.AVISOS)

    def vencer(self, t: Tramite) -> bool:
        """Apply what happens by itself once `limite_espera` has passed. True if anything did."""
        return False

    # Actions

    def acciones(self) -> dict[str, Accion]:
        """Those that are possible now, the main one first."""
        pasos = [paso for paso in self.get_available_estado_transitions() if paso.custom["accion"]]  # type: ignore[attr-defined]
        propias = {paso.name: paso.custom["accion"] for paso in sorted(pasos, key=_orden_de_accion)}
        if "activar" in propias and (palabras := self.palabras).verbo:
            propias["activar"] = replace(propias["activar"], titulo=palabras.verbo, ayuda=palabras.ayuda)
        todas = propias | {nombre: una.accion for nombre, una in ANADIDAS.items() if una.cuando(self)}
        return dict(sorted(todas.items(), key=lambda una: una[1].tono == "negativa"))

    def permiso(self, nombre: str, accion: Accion) -> str:
        return self.PERMISOS.get(nombre, accion.permiso)

    def formulario(self, nombre: str, accion: Accion) -> type[FormularioDeAccion]:
        return self.FORMULARIOS.get(nombre) or self.FORMATO.formularios.get(nombre, accion.formulario)

    def ejecutora(self, t: Tramite) -> "Proceso":
        """The request that carries out the actions offered on this one."""
        return self

    # Limits

    calcular_plazos = plazos.calcular

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        """Store the limits that are still running, from the request's own dates, and return them."""
        return plazos.de_responder(self, t)

    # Messages

    enviar = envio.enviar

    def describir(self, t: Tramite, motivo: Motivo) -> str:
        return motivo.describir(t.codigos.etiqueta(f"rechazo_{self.SECTOR}", motivo.codigo))

    def rotular(self, t: Tramite, motivo: Motivo) -> str:
        return f"{motivo.codigo} · {self.describir(t, motivo)}"

    # What the pages show

    @property
    def palabras(self) -> Palabras:
        """From its own columns alone, since every row of a list asks."""
        return Palabras()

    @property
    def titulo(self) -> str:
        return self.palabras.titulo or self.TITULO

    rotulo_de_estado = rotulos.de_estado
    rotulo_de_plazo = property(rotulos.de_plazo)

    @property
    def camino(self) -> Sequence[str]:
        """`CAMINO`, for a process whose requests do not all take the same."""
        return self.CAMINO

    @property
    def esquema(self) -> str:
        """The XSD that `datos` follows."""
        return next((mensaje.esquema for mensaje in self.MENSAJES.values()), "")

    @classmethod
    def nombre_del_paso(cls, paso: str) -> str:
        suyos: list[Entra | Sale] = [uno for clave, uno in cls.MENSAJES.items() if clave.partition(" ")[0] == paso]
        return suyos[0].nombre if suyos else ""

    def rotulo_de_tipo(self, codigos: Codigos) -> str:
        return codigos.rotulo(self.TABLA_DE_TIPO, self.tipo) if self.tipo else ""

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        return codigos.rotulo(f"rechazo_{self.SECTOR}", self.motivo) if self.motivo else ""

    def efecto_previsto(self, t: Tramite, fecha: date) -> Efecto | None:
        """What activating it on that day would change, as far as the request says."""
        return None

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        """For `diagnosticar`: what a point with a contract may lack. `vigente` is that contract."""
        return {}


def comercializador_vigente(s: Solicitud, t: Tramite) -> Agente:
    if s.contrato.comercializador_id is None:
        raise FaltaDato("No consta el comercializador del contrato en vigor (comercializador).")
    return t.agentes[s.contrato.comercializador_id]


def anotar_las_partes(s: Solicitud, t: Tramite) -> None:
    """Keep the retailer and the holder of today, so that the request is not carried out on others."""
    contrato = s.contrato
    s.saliente_id = comercializador_vigente(s, t).pk
    s.titular_documento, s.titular_tipo_documento = contrato.titular_documento, contrato.titular_tipo_documento
    s.titular_nacionalidad = contrato.titular_nacionalidad


def _orden_de_accion(paso: Any) -> tuple[int, int]:
    return ("principal", "", "negativa").index(paso.custom["accion"].tono), paso.custom["orden"]
