"""The one table of requests. Each process is a proxy model over it, in `atr.procesos`."""

from collections.abc import Collection
from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django_fsm import FSMField, FSMFieldDescriptor, FSMModelMixin

from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import clave_de_busqueda, documento
from maestras.models import Agente, Contrato, PuntoSuministro
from maestras.models.de_lote import DeLote

# The model of each process, by its code. `atr.nucleo.catalogo` fills it.
MODELOS: dict[str, Any] = {}


class Estado(models.TextChoices):
    RECIBIDA = "recibida", "Recibida"
    ACEPTADA = "aceptada", "Aceptada"
    PARALIZADA = "paralizada", "Paralizada"
    EN_CAMPO = "en_campo", "En campo"
    EN_INCIDENCIA = "en_incidencia", "En incidencia"
    PENDIENTE_INFORMACION = "pendiente_informacion", "Pendiente de información"
    CORTADA = "cortada", "Cortada"
    POR_RECONECTAR = "por_reconectar", "Por reconectar"
    ACTIVADA = "activada", "Activada"
    CERRADA = "cerrada", "Cerrada"
    RECHAZADA = "rechazada", "Rechazada"
    RECHAZADA_EN_CAMPO = "rechazada_en_campo", "Rechazada en campo"
    ANULADA = "anulada", "Anulada"


EN_CURSO = (
    "recibida",
    "aceptada",
    "paralizada",
    "en_campo",
    "en_incidencia",
    "pendiente_informacion",
    "cortada",
    "por_reconectar",
)
# The families of processes whose acceptance is their end.
TERMINAN_AL_ACEPTAR = ANULACIONES, AUTOLECTURAS = ("anula", "lectura")
_SIGUE = Q(estado__in=EN_CURSO) & ~Q(estado="aceptada", familia__in=TERMINAN_AL_ACEPTAR)
# In progress, or activated with its message still to send.
PENDIENTE = Q(abierta=True) | Q(vence__isnull=False)


class Espera(models.TextChoices):
    """Why a request that could activate by itself is left to staff."""

    MANUAL = "manual", "Su proceso se activa a mano"
    CAMPO = "campo", "Necesita trabajo de campo"
    CONTADOR = "contador", "Hay que ajustar el contador y confirmarlo"
    RECONEXION = "reconexion", "Hay que reconectar el punto"
    AVISO = "aviso", "Requiere atención"
    ANULACION = "anulacion", "Tiene una anulación pendiente"
    TELEMEDIDA = "telemedida", "Falta la lectura de telemedida de ese día"
    SIN_LECTURA = "sin_lectura", "No hay una lectura real reciente"
    SIN_FACTOR = "sin_factor", "Falta el factor de kWh por m³"
    SIN_CONSUMO = "sin_consumo", "Falta el consumo anual del punto"
    DATO = "dato", "Falta un dato"
    IMPEDIMENTO = "impedimento", "Una regla impide activarla"
    ERROR = "error", "Error interno"


class Final(models.TextChoices):
    """What ended a request that is stored, and told to its retailer, as a rejection in the field."""

    CADUCADA = "caducada", "Incidencia caducada"
    SIN_CONTRATO = "sin_contrato", "Contrato terminado"


class Plazo(models.TextChoices):
    RESPUESTA = "respuesta", "Responder"
    ACTIVACION = "activacion", "Activar"
    NOTIFICACION = "notificacion", "Enviar la activación"
    INCIDENCIA = "incidencia", "Resolver la incidencia"
    ANULACION = "anulacion", "Responder a la anulación"
    INFORMACION = "informacion", "Recibir la información"
    CIERRE = "cierre", "Cerrar"
    RECONEXION = "reconexion", "Reconectar"


def _otra_solicitud(nombre: str) -> Any:
    return models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, db_index=False, related_name="+", verbose_name=nombre
    )


def _si_lo_tiene(campo: str) -> models.Index:
    """Most rows leave the field empty, and so cost the index nothing. PostgreSQL needs the class for a prefix."""
    con_valor = Q(**{f"{campo}__gt": ""})
    return models.Index(
        fields=[campo], condition=con_valor, opclasses=["varchar_pattern_ops"], name=f"solicitud_{campo}"
    )


# What the lists filter by. An index that carries it answers them without visiting the table's wide rows.
_FILTROS = ("abierta", "estado", "proceso", "agente", "asignada")
_FILTROS_DE_TRABAJO = (
    *_FILTROS,
    *("plazo", "anulacion", "fecha_prevista", "limite_espera", "fecha_recepcion", "intentar_el", "espera"),
)


class _EstadoProtegido(FSMFieldDescriptor):
    """django-fsm's own, whose reading takes twenty times as long: every rule reads the state."""

    def __get__(self, instance: Any, type: Any = None) -> Any:
        try:
            return instance.__dict__["estado"]
        except (AttributeError, KeyError):
            return super().__get__(instance, type)


class Solicitud(FSMModelMixin, DeLote):
    # Whether a step of one may change others of its own process. Claims never do, and a point may have very many.
    SE_AFECTAN_ENTRE_SI: ClassVar[bool] = True

    # What came.
    proceso = models.CharField(max_length=8)
    familia = models.CharField(max_length=8, blank=True, editable=False)
    emisor = models.CharField(max_length=4)
    referencia = models.CharField(max_length=12)
    secuencia = models.CharField(max_length=2, blank=True)
    repetida = models.BooleanField("reutiliza la referencia de otra", default=False)
    # None in a process that is `SIN_COMERCIALIZADOR`. The rules of the rest ask for `comercializador`.
    agente = models.ForeignKey(
        Agente, models.PROTECT, null=True, blank=True, db_index=False, verbose_name="comercializador"
    )
    # Only where its process serves both sectors. Any request's is `SECTOR`.
    sector_propio = models.CharField("sector", max_length=12, blank=True)
    cups = models.CharField("CUPS", max_length=20, blank=True)
    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, null=True, blank=True, db_index=False)
    tipo = models.CharField("motivo, operación o subtipo", max_length=6, blank=True)
    fichero = models.ForeignKey("Fichero", models.PROTECT, null=True, blank=True, related_name="solicitudes")
    datos = models.JSONField()
    huella = models.CharField(max_length=32, blank=True)
    recibida_en = models.DateTimeField("recibida el")
    fecha_recepcion = models.DateField("fecha de recepción")
    fecha_cabecera = models.DateField()
    # Only of an annulment, which is examined again if it is sent again later.
    momento_cabecera = models.DateTimeField(null=True, blank=True)
    # The person whom the request names, for searching: see atr.nucleo.indice.
    documento = models.CharField(max_length=20, blank=True)
    clave_nombre = models.CharField(max_length=250, blank=True)

    # Where it stands.
    estado = FSMField(max_length=21, choices=Estado, default="recibida", editable=False, protected=True)
    estado.descriptor_class = _EstadoProtegido
    abierta = models.BooleanField("en curso", default=True)
    exclusiva = models.BooleanField("solo cabe una en curso por punto", default=False)
    version = models.PositiveIntegerField("versión", default=0)
    motivo = models.CharField("motivo de rechazo o resultado", max_length=3, blank=True)
    final = models.CharField("por qué terminó sola", max_length=12, choices=Final, blank=True)
    # Its flags, a line each, and their codes in the same order: see `atr.nucleo.avisos`.
    aviso = models.TextField(blank=True)
    codigos_de_aviso = models.TextField(blank=True)
    asignada = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, db_index=False, verbose_name="asignada a"
    )
    trabajos_iniciados = models.BooleanField(default=False)
    visitas = models.PositiveSmallIntegerField(default=0)
    visita_fallida = models.BooleanField("su última visita falló, y ya está contada", default=False)
    # That of its latest visit, which keeps the job until another is booked.
    cuadrilla = models.ForeignKey("Cuadrilla", models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    estado_anterior = models.CharField("estado al paralizarse", max_length=21, blank=True)
    retenida_por = _otra_solicitud("paralizada por")
    anulacion = _otra_solicitud("anulación pendiente")
    vinculada = _otra_solicitud("solicitud de la que depende")
    espera_a = _otra_solicitud("solicitud que debe terminar antes")
    espera_obras = models.BooleanField("se aceptó con el punto en obras", default=False)
    obras_hasta = models.DateField("fin de las obras con el que se cuenta", null=True, blank=True)
    reconecta = models.BooleanField("incluye la reconexión del punto", default=False)
    pagada = models.BooleanField("se ha pagado la deuda que la motiva", default=False)
    vulnerable = models.BooleanField("el personal la aceptó con bono social", default=False)
    # The causes that hold a cut and those that a supervisor has allowed, as the keys of `atr.flujos.retencion`.
    retenciones = models.TextField("causas por las que está retenida", blank=True)
    autorizadas = models.TextField("causas de retención autorizadas", blank=True)
    sin_revisar = models.BooleanField("se aceptó sin su revisión, al llegar un cambio", default=False)
    # The days on which a crew may have made a cut that was then held, or moved by a holiday.
    en_partes_desde = models.DateField("primer día en los partes", null=True, blank=True)
    en_partes_hasta = models.DateField("último día en los partes", null=True, blank=True)
    con_campo = models.BooleanField("tiene el plazo del trabajo de campo", default=False)
    alta_tension = models.BooleanField("alta tensión", default=False)
    referencia_ajena = models.CharField("referencia que le da el otro agente", max_length=12, blank=True)
    # The parties to the contract when it was accepted.
    saliente = models.ForeignKey(Agente, models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    titular_documento = models.CharField(max_length=20, blank=True)
    titular_tipo_documento = models.CharField(max_length=2, blank=True)
    titular_nacionalidad = models.CharField(max_length=2, blank=True)
    # What staff add to what the request said. Replace it, never change it in place.
    expediente = models.JSONField(default=dict, blank=True)

    # Its dates.
    fecha_prevista = models.DateField(null=True, blank=True)
    # The day of its pending `Visita`, so that no rule or list needs a query for it. Only `atr.visitas` writes it.
    fecha_visita = models.DateField("visita concertada", null=True, blank=True)
    # While its open incidence is only a delay that the consumer asked for.
    aplazada_hasta = models.DateField("día que ha pedido el consumidor", null=True, blank=True)
    motivo_fecha = models.CharField("motivo del cambio de fecha", max_length=2, blank=True)
    adelantable = models.BooleanField("puede activarse antes de lo previsto", default=False)
    fecha_minima = models.DateField("primer día que permiten las reglas", null=True, blank=True)
    fecha_comprometida = models.DateField(null=True, blank=True)
    fecha_retroactiva = models.DateField("día anterior desde el que tendrá efecto", null=True, blank=True)
    dias_suspendida = models.PositiveIntegerField("días en incidencia", default=0)
    fecha_respuesta = models.DateField(null=True, blank=True)
    fecha_aceptacion = models.DateField("fecha de aceptación", null=True, blank=True)
    fecha_fin = models.DateField("fecha de activación o cierre", null=True, blank=True)
    fecha_notificacion = models.DateField("fecha de envío de la activación", null=True, blank=True)

    # Its activation without a clerk. `espera` stays once it has ended, for the reports.
    intentar_el = models.DateField("próximo intento de activarla", null=True, blank=True)
    espera = models.CharField("por qué espera al personal", max_length=12, choices=Espera, blank=True)
    espera_detalle = models.TextField(blank=True)
    intervenida = models.BooleanField("el personal ha actuado en ella", default=False)

    # Its deadlines. A limit stays once it is closed, for the reports; `vence` is the earliest open one.
    limite_respuesta = models.DateField("límite para responder", null=True, blank=True)
    limite_fin = models.DateField("límite para activar o cerrar", null=True, blank=True)
    limite_notificacion = models.DateField("límite para enviar la activación", null=True, blank=True)
    limite_espera = models.DateField("último día de la incidencia o petición", null=True, blank=True)
    vence = models.DateField(null=True, blank=True)
    plazo = models.CharField(max_length=12, choices=Plazo, blank=True)

    # Only for the reports, and no rule reads them: see `atr.nucleo.fotos`.
    provincia = models.CharField(max_length=2, blank=True, editable=False)
    peaje_o_tarifa = models.CharField(max_length=3, blank=True, editable=False)
    reclamante = models.CharField("tipo de reclamante", max_length=2, blank=True, editable=False)
    compensacion = models.DecimalField("compensación (€)", max_digits=11, decimal_places=2, null=True, editable=False)
    terminada_el = models.DateField("día en que dejó de estar en curso", null=True, editable=False)
    suspendida_desde = models.DateField("en incidencia desde", null=True, editable=False)
    tope_fin = models.DateField("último día sin vencer", null=True, editable=False)
    respuesta_entregada_el = models.DateField(null=True, editable=False)
    fin_entregado_el = models.DateField("rechazo en campo o cierre entregado el", null=True, editable=False)
    envio_entregado_el = models.DateField("activación entregada el", null=True, editable=False)

    class Meta:
        verbose_name_plural = "solicitudes"
        default_permissions = ("view",)
        permissions = [
            ("decidir", "Aceptar y rechazar solicitudes"),
            ("trabajar_en_campo", "Llevar los trabajos de campo y las incidencias"),
            ("activar", "Activar, comunicar y rechazar en campo"),
            ("llevar_reclamaciones", "Tramitar reclamaciones"),
            ("resolver_anulaciones", "Aprobar y denegar anulaciones"),
            ("autorizar", "Autorizar un corte retenido"),
            ("usar_buzon", "Importar ficheros y reenviar mensajes"),
            ("organizar", "Asignar solicitudes y escribir notas"),
            ("supervisar", "Ver la carga de trabajo de cada persona"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["emisor", "proceso", "referencia", "secuencia"],
                condition=Q(repetida=False),
                name="referencia_unica",
            ),
            models.UniqueConstraint(
                fields=["punto", "familia"], condition=Q(exclusiva=True, abierta=True), name="una_en_curso_por_punto"
            ),
            models.CheckConstraint(
                condition=Q(_SIGUE, abierta=True) | Q(~_SIGUE, abierta=False), name="abierta_segun_su_estado"
            ),
        ]
        indexes = [
            models.Index(fields=["referencia"], name="solicitud_referencia"),
            models.Index(fields=["cups"], name="solicitud_cups"),
            models.Index(fields=["fecha_recepcion", "id", *_FILTROS], name="solicitud_recepcion"),
            models.Index(fields=["vence", "id", *_FILTROS_DE_TRABAJO], condition=PENDIENTE, name="solicitud_pendiente"),
            # Given a list of states or processes, PostgreSQL would read the one above once for each. The state
            # leads so that SQLite keeps to the one above for a sector's pages.
            models.Index(fields=["estado", "proceso"], condition=PENDIENTE, name="solicitud_pendiente_estado"),
            models.Index(fields=["id"], condition=Q(reconecta=True, abierta=True), name="solicitud_reconecta"),
            models.Index(fields=["fecha_fin", "id"], condition=Q(estado="cortada"), name="solicitud_cortada"),
            models.Index(fields=["fecha_visita"], condition=Q(fecha_visita__isnull=False), name="solicitud_citada"),
            models.Index(fields=["id"], condition=Q(aviso__gt=""), name="solicitud_con_aviso"),
            models.Index(fields=["id"], condition=Q(retenciones__gt=""), name="solicitud_retenida"),
            models.Index(
                fields=["intentar_el", "id"], condition=Q(intentar_el__isnull=False), name="solicitud_por_activar"
            ),
            _si_lo_tiene("sector_propio"),
            _si_lo_tiene("documento"),
        ]

    def __str__(self) -> str:
        return self.identificador

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **kwargs: Any) -> Self:
        """A row comes back as the model of its process."""
        solicitud = super().from_db(db, field_names, values, **kwargs)
        solicitud.__class__ = MODELOS.get(solicitud.__dict__.get("proceso", ""), cls)
        return solicitud

    @property
    def identificador(self) -> str:
        return f"{self.proceso}/{self.emisor}/{self.referencia}"

    @property
    def codigo(self) -> str:
        """The distributor's own code for the request: `reqcode` in gas."""
        return f"{self.id:010d}"

    @property
    def avisos(self) -> list[str]:
        return self.aviso.splitlines()

    @property
    def comercializador(self) -> Agente:
        if (agente := self.agente) is None:
            raise FaltaDato(f"{self} no tiene comercializador.")
        return agente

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

    def nombrar(self, numero: str, nombre: str | None, *apellidos: str | None) -> None:
        """Let the search box find the request by the person whom it names."""
        self.documento = documento(numero)
        self.clave_nombre = clave_de_busqueda(" ".join(filter(None, (nombre, *apellidos))))[:250]
