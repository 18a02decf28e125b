"""The base of every process: what it declares, how it is examined, and how its deadlines are kept."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, cast

from django.db.models import Q, QuerySet

from atr.formatos.datos import Datos, NoEntra
from atr.formatos.escritura import escribir
from atr.formatos.sobres import Registro
from atr.models import EN_CURSO, Estado, Mensaje, Plazo, Seguimiento, Solicitud
from atr.nucleo.acciones import Accion, Hecho, frases, transicion
from atr.nucleo.comprobaciones import Examen, Motivo, Regla, examinar
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.unidad import UnidadDeTrabajo
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import claves_de_nombre, documento
from maestras.models import Agente, Contrato, PuntoSuministro
from maestras.registro.aplicacion import Efecto
from maestras.registro.lecturas import Metodo
from maestras.tablas.codigos import Codigos


class Tramite(UnidadDeTrabajo["Proceso"]):
    """The unit of work that every step of a process receives as `t`."""

    @cached_property
    def metodo(self) -> Metodo:
        """How readings are estimated."""
        return Metodo.cargar(self.distribuidora)

    def completar(self, solicitud: "Proceso") -> None:
        solicitud.calcular_plazos(self)


class Propuesta(NamedTuple):
    """The contracts on which staff should start a process, and the fields proposed for it."""

    titulo: str
    ayuda: str
    contratos: QuerySet[Contrato]
    campos: Mapping[str, str]


class MetaProceso:
    proxy = True
    default_permissions = ()


class Proceso(Solicitud):
    CODIGO: ClassVar[str]
    TITULO: ClassVar[str]
    SECTOR: ClassVar[str]
    # The messages that it takes, as `Tipo.clave`: the request, and the follow-up if it has one.
    MENSAJE: ClassVar[str] = ""
    SEGUIMIENTO: ClassVar[str] = ""
    OTROS_SEGUIMIENTOS: ClassVar[Sequence[str]] = ()
    # For a process that staff start from a point: its step `iniciar`.
    DE_OFICIO: ClassVar[Accion | None] = None
    # Whether a follow-up may name another CUPS, to correct the request's.
    SEGUIMIENTO_CORRIGE_CUPS: ClassVar[bool] = False
    # The schemas of the messages that it sends.
    ENVIA: ClassVar[Sequence[str]] = ()
    COMPROBACIONES: ClassVar[Sequence[tuple[str, Regla]]] = ()
    INFORMA_DE_TODOS_LOS_FALLOS: ClassVar[bool] = False
    HABILES_PARA_RESPONDER: ClassVar[int]
    # Processes of one family count as the same kind. By default a process is alone in its own.
    FAMILIA: ClassVar[str] = ""
    # Whether a point can have only one of its family in progress.
    EXCLUSIVA: ClassVar[bool] = False
    # Whether a reference reused with other content is answered with a rejection, or does not enter.
    RECHAZA_REFERENCIA_REPETIDA: ClassVar[bool] = False
    # The request's field that is copied to `tipo`, and the table that labels it.
    CAMPO_DE_TIPO: ClassVar[str] = ""
    TABLA_DE_TIPO: ClassVar[str] = ""
    # The longest text from staff that its messages can carry.
    MAX_TEXTO: ClassVar[int] = 400
    # The states of its normal course, which its page draws as steps.
    CAMINO: ClassVar[Sequence[str]]
    # The name of its page's template, if several processes share one. By default, its code.
    PLANTILLA: ClassVar[str] = ""
    # What its page shows besides the usual: what it changes, and what the consumer has been told.
    ANTES_Y_DESPUES: ClassVar[bool] = False
    AVISA_AL_CONSUMIDOR: ClassVar[bool] = False
    # The names of the steps that are not what their number usually is.
    NOMBRES_DE_PASOS: ClassVar[Mapping[str, str]] = {}
    # Steps of its flowchart that this process never takes.
    SIN_PASOS: ClassVar[Sequence[str]] = ()
    # A sector, and then a process, may give a shared action its own form or permission.
    FORMULARIOS_DEL_SECTOR: ClassVar[dict[str, type[FormularioDeAccion]]] = {}
    FORMULARIOS: ClassVar[dict[str, type[FormularioDeAccion]]] = {}
    PERMISOS: ClassVar[dict[str, str]] = {}

    class Meta(MetaProceso):
        pass

    # Reception

    def recibir(self, t: Tramite) -> None:
        """Take a new request as far as it can go without a person."""
        examen = self.examinar(t)
        if examen.motivos:
            self.rechazar_por_contenido(t, examen)
        else:
            self.continuar(t, examen)

    def continuar(self, t: Tramite, examen: Examen) -> None:
        """What becomes of a request that fails no check."""
        raise NotImplementedError

    def examinar(self, t: Tramite) -> Examen:
        return examinar(self, t, self.COMPROBACIONES, todas=self.INFORMA_DE_TODOS_LOS_FALLOS)

    def admite_nueva_secuencia(self) -> bool:
        return self.estado in (Estado.RECHAZADA, Estado.RECHAZADA_EN_CAMPO)

    def nombrar(self, numero: str, nombre: str | None, *apellidos: str | None) -> None:
        """Let the search box find the request by the person whom it names."""
        self.documento = documento(numero)
        self.clave_nombre, self.clave_apellidos = claves_de_nombre(nombre, *apellidos)

    @transicion("Rechazada al comprobarla", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_contenido(self, t: Tramite, examen: Examen) -> Hecho:
        return Hecho(self.responder_con_rechazo(t, examen.motivos), examen.comprobaciones)

    def responder_con_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str = "") -> str:
        self.fecha_respuesta, self.motivo = t.hoy, motivos[0].codigo
        self.enviar_rechazo(t, motivos, texto)
        return frases(*(self.rotular(t, motivo) for motivo in motivos), texto)

    @classmethod
    def crear_de_oficio(cls, t: Tramite, agente: Agente, cups: str, **campos: Any) -> Self:
        """One that the distributor starts, under a reference of its own unless it is given another."""
        propios = {"emisor": t.distribuidora.codigo(cls.SECTOR), "datos": {}, "recibida_en": t.ahora}
        nueva = t.crear(cls, agente=agente, cups=cups, fecha_recepcion=t.hoy, fecha_cabecera=t.hoy, **propios | campos)
        nueva.referencia = nueva.referencia or nueva.referencia_propia
        return cast(Self, nueva)

    @property
    def referencia_propia(self) -> str:
        return self.codigo

    def iniciar(self, t: Tramite, /, *args: Any, **campos: Any) -> str:
        raise NotImplementedError

    @classmethod
    def por_iniciar(cls, hoy: date) -> Propuesta | None:
        return None

    # Follow-ups

    @classmethod
    def seguimientos_que_admite(cls) -> list[str]:
        return list(filter(None, (cls.SEGUIMIENTO, *cls.OTROS_SEGUIMIENTOS)))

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

    # State

    def tras_cambiar_de_estado(self, t: Tramite, antes: str) -> None:
        if self.estado not in EN_CURSO:
            self.terminar(t)
        for otra in t.en_curso(self):
            if otra.abierta:
                otra.al_avanzar_otra(t, self)

    def terminar(self, t: Tramite) -> None:
        self.abierta, self.aviso, self.limite_espera = False, "", None

    def avisar(self, t: Tramite, texto: str) -> None:
        """Flag the request for staff."""
        if texto not in self.avisos:
            self.aviso = "\n".join([*self.avisos, texto])
            t.anotar(self, "avisar", "Requiere atención", texto)

    def avisar_si(self, t: Tramite, texto: str, procede: bool) -> None:
        if procede:
            self.avisar(t, texto)
        elif self.aviso:
            self.retirar_aviso(texto)

    def revisar_avisos(self, t: Tramite) -> None:
        """Raise or drop the flags that follow from how its point, and the other requests on it, stand now."""

    def retirar_aviso(self, texto: str) -> None:
        self.aviso = "\n".join(aviso for aviso in self.avisos if aviso != texto)

    @property
    def avisos(self) -> list[str]:
        return self.aviso.splitlines()

    def recordar(self, **datos: Any) -> None:
        """For a process from outside Relevo, which cannot add columns."""
        self.expediente = self.expediente | datos

    # Actions

    def acciones(self) -> dict[str, Accion]:
        """Those that its state allows now, the main one first."""
        pasos = self.get_available_estado_transitions()  # type: ignore[attr-defined]
        propios = (paso for paso in pasos if paso.custom["accion"] and paso.name not in self.SIN_PASOS)
        ordenados = sorted(propios, key=_orden_de_accion)
        return {paso.name: paso.custom["accion"] for paso in ordenados}

    def permiso(self, nombre: str, accion: Accion) -> str:
        return self.PERMISOS.get(nombre, accion.permiso)

    def formulario(self, nombre: str, accion: Accion) -> type[FormularioDeAccion]:
        return self.FORMULARIOS.get(nombre) or self.FORMULARIOS_DEL_SECTOR.get(nombre, accion.formulario)

    def ejecutora(self, t: Tramite) -> "Proceso":
        """The request that carries out the actions offered on this one."""
        return self

    # Deadlines

    def calcular_plazos(self, t: Tramite) -> None:
        abiertos = self.plazos_abiertos(t)
        self.plazo = min(abiertos, key=abiertos.__getitem__).value if abiertos else ""
        self.vence = min(abiertos.values(), default=None)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        """Store the limits that are still running, from the request's own dates, and return them."""
        if self.MENSAJE and (self.estado == Estado.RECIBIDA or self.limite_respuesta is None):
            self.limite_respuesta = self.limite_para_responder(t)
        return {Plazo.RESPUESTA: self.limite_para_responder(t)} if self.estado == Estado.RECIBIDA else {}

    def limite_para_responder(self, t: Tramite) -> date:
        return t.calendario.sumar_habiles(self.fecha_recepcion, self.HABILES_PARA_RESPONDER)

    def vencer(self, t: Tramite) -> bool:
        """Apply what happens by itself once `limite_espera` has passed. True if anything did."""
        return False

    def al_cambiar_el_punto(self, t: Tramite) -> None:
        """Its point may have changed in the register. It runs often, and does nothing if nothing that matters has."""
        self.seguir_las_obras(t)
        self.revisar_avisos(t)

    def al_cambiar_el_calendario(self, t: Tramite, dias: Collection[date]) -> None:
        """Before its limits are recounted. `dias` have just become holidays, here or elsewhere."""

    def seguir_las_obras(self, t: Tramite) -> None:
        """The end date of the point's works may have changed."""

    def al_avanzar_otra(self, t: Tramite, otra: "Proceso") -> None:
        """Another request on its point has changed its state, and perhaps the point."""
        self.al_cambiar_el_punto(t)

    # Messages

    def enviar_rechazo(self, t: Tramite, motivos: Sequence[Motivo], texto: str) -> None:
        raise NotImplementedError

    def despachar(self, t: Tramite, agente: Agente, esquema: str, paso: str, cabecera: Datos, datos: Datos) -> None:
        """Freeze a message in the outbox. One that could not be valid refuses the whole operation."""
        t.encolar(
            nueva_fila(
                Mensaje,
                solicitud_id=self.id,
                destinatario_id=agente.id,
                esquema=esquema,
                paso=paso,
                creado_en=t.ahora,
                xml=escribir(esquema, cabecera, datos),
                notifica_activacion=self.limite_notificacion is not None,
            )
        )

    def describir(self, t: Tramite, motivo: Motivo) -> str:
        return motivo.describir(t.codigos.etiqueta(f"rechazo_{self.SECTOR}", motivo.codigo))

    def rotular(self, t: Tramite, motivo: Motivo) -> str:
        return f"{motivo.codigo} · {self.describir(t, motivo)}"

    # What the pages show

    @property
    def camino(self) -> Sequence[str]:
        """`CAMINO`, for a process whose requests do not all take the same."""
        return self.CAMINO

    def rotulo_de_tipo(self, codigos: Codigos) -> str:
        return codigos.rotulo(self.TABLA_DE_TIPO, self.tipo) if self.tipo else ""

    def efecto_previsto(self, fecha: date) -> Efecto | None:
        """What activating it on that day would change, as far as the request says."""
        return None

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        return codigos.rotulo(f"rechazo_{self.SECTOR}", self.motivo) if self.motivo else ""

    @property
    def esquema(self) -> str:
        """The XSD that `datos` follows."""
        return self.MENSAJE.partition("/")[0]

    # The point

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        """For `diagnosticar`: what a point with a contract may lack. `vigente` is that contract."""
        return {}

    @property
    def suministro(self) -> PuntoSuministro:
        # Every rule asks for it, and the relation is slow to find what it has cached.
        if (punto := self._state.fields_cache.get("punto") or self.punto) is None:
            raise FaltaDato(f"El CUPS {self.cups} no es de esta distribuidora.")
        return punto

    @property
    def contrato(self) -> Contrato:
        if (contrato := self.suministro.contrato) is None:
            raise FaltaDato("No consta el contrato en vigor del punto (comercializador, titular_documento).")
        return contrato

    def comercializador_vigente(self, t: Tramite) -> Agente:
        if self.contrato.comercializador_id is None:
            raise FaltaDato("No consta el comercializador del contrato en vigor (comercializador).")
        return t.agentes[self.contrato.comercializador_id]

    def anotar_las_partes(self, t: Tramite) -> None:
        """Keep the retailer and the holder of today, so that the request is not carried out on others."""
        contrato = self.contrato
        self.saliente_id = self.comercializador_vigente(t).pk
        self.titular_documento, self.titular_tipo_documento = (
            contrato.titular_documento,
            contrato.titular_tipo_documento,
        )
        self.titular_nacionalidad = contrato.titular_nacionalidad


def _orden_de_accion(paso: Any) -> tuple[int, int]:
    return ("principal", "", "negativa").index(paso.custom["accion"].tono), paso.custom["orden"]
