"""Supply points. An empty field is a fact that is not known."""

from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Q

from maestras.herramientas.relacionadas import Relacionadas
from maestras.models.agentes import Sector
from maestras.models.campos import DecimalExacto
from maestras.models.contratos import Contrato
from maestras.models.de_lote import DeLote
from maestras.models.defectos import Hallazgo
from maestras.models.direcciones import Direccion
from maestras.models.medida import PRINCIPAL, Contador, Lectura, puesto_el


class EstadoPunto(models.TextChoices):
    EN_SERVICIO = "en_servicio", "En servicio"
    SUSPENDIDO_IMPAGO = "suspendido_impago", "Suspendido por impago"
    CORTADO = "cortado", "Cortado por la distribuidora"
    BAJA = "baja", "De baja"
    CONTRATABLE = "contratable", "Contratable"
    SCR = "scr", "Pendiente de conexión a red (SCR)"
    GLP = "glp", "GLP transformable"
    NO_CONTRATABLE = "no_contratable", "No contratable"


CON_CONTRATO = (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO, EstadoPunto.CORTADO)
# From this many kWh a year, the real reading after a switch is split by days: A1_42, note 4.
GRAN_CONSUMO = 100_000
# Results of a gas inspection: the consumer refused the closure, or did not.
DEFECTOS_CRITICOS = ("04", "05")
# Those that say that none was made: nobody in, no entry, still under way, uninhabited.
SIN_INSPECCION = ("03", "06", "12", "14")
DEFECTOS_MENORES = "02"
CON_DEFECTOS = (DEFECTOS_MENORES, *DEFECTOS_CRITICOS, "13")
# With a visit, or without.
SIN_DEFECTOS = ("01", "08")
# The day of the last inspection that was really made, or the first day there is. SQLite matches an index's expression
# only if it has no parameters. Django would take another order of the keywords for a change.
INSPECCIONADO_EL = models.Func(
    "resultado_inspeccion",
    "fecha_inspeccion",
    arg_joiner=f" NOT IN {SIN_INSPECCION} THEN ",
    output_field=models.DateField(),
    template="COALESCE(CASE WHEN %(expressions)s END, '0001-01-01')",
)


class CambioDeEstado(NamedTuple):
    fecha: date
    estado_anterior: str
    estado: str


class PuntoSuministro(DeLote):
    cups = models.CharField("CUPS", max_length=20, unique=True)
    sector = models.CharField(max_length=12, choices=Sector)
    estado = models.CharField(max_length=20, choices=EstadoPunto)
    con_impago = models.BooleanField("cortado, y además suspendido por impago", default=False)

    provincia = models.CharField(max_length=2, blank=True)
    municipio = models.CharField(max_length=6, blank=True)
    codigo_postal = models.CharField("código postal", max_length=5, blank=True)
    tipo_via = models.CharField("tipo de vía", max_length=5, blank=True)
    calle = models.CharField(max_length=60, blank=True)
    numero = models.CharField("número", max_length=5, blank=True)
    portal = models.CharField(max_length=5, blank=True)
    escalera = models.CharField(max_length=5, blank=True)
    piso = models.CharField(max_length=5, blank=True)
    puerta = models.CharField(max_length=5, blank=True)
    poblacion = models.CharField("población", max_length=11, blank=True)
    duplicador = models.CharField(max_length=3, blank=True)
    tipo_aclarador = models.CharField("tipo de aclarador", max_length=2, blank=True)
    aclarador = models.CharField(max_length=40, blank=True)

    peaje = models.CharField(max_length=2, blank=True)
    consumo_anual = models.PositiveBigIntegerField("consumo anual (kWh)", null=True, blank=True)
    caudal_diario = DecimalExacto("caudal diario (kWh/día)", max_digits=17, decimal_places=7, null=True, blank=True)
    caudal_horario = models.PositiveBigIntegerField("caudal horario (kWh/h)", null=True, blank=True)
    presion_salida = models.DecimalField(
        "presión de salida (bar)", max_digits=8, decimal_places=3, null=True, blank=True
    )
    gasinera = models.CharField("tipo de gasinera", max_length=2, blank=True)
    cae = models.CharField("código CAE", max_length=13, blank=True)
    uso = models.CharField("uso del gas", max_length=2, blank=True)
    telemedida = models.BooleanField(null=True, blank=True)
    metodo_facturacion = models.CharField("método de facturación", max_length=1, blank=True)
    red = models.CharField(max_length=14, blank=True)
    multicomercializador = models.BooleanField(default=False)
    fecha_fin_infraestructura = models.DateField("fin previsto de las obras", null=True, blank=True)
    proxima_lectura = models.DateField("próxima lectura", null=True, blank=True)
    fecha_inspeccion = models.DateField("fecha de la última inspección", null=True, blank=True)
    resultado_inspeccion = models.CharField("resultado de la última inspección", max_length=2, blank=True)
    corrector_numero = models.CharField("número del corrector", max_length=18, blank=True)
    corrector_modelo = models.CharField("modelo del corrector", max_length=50, blank=True)
    corrector_tipo = models.CharField("tipo de corrector", max_length=2, blank=True)
    corrector_propiedad = models.CharField("propiedad del corrector", max_length=2, blank=True)

    tension = models.CharField("tensión", max_length=2, blank=True)
    potencia_maxima = models.PositiveBigIntegerField("potencia máxima (W)", null=True, blank=True)
    referencia_catastral = models.CharField(max_length=20, blank=True)
    referencia_finca = models.CharField("referencia catastral de la finca", max_length=14, blank=True)
    codigo_pm = models.CharField("código del punto de medida", max_length=22, blank=True)
    fecha_alta_pm = models.DateField("alta del punto de medida", null=True, blank=True)
    tipo_punto_medida = models.CharField("tipo de punto de medida", max_length=2, blank=True)
    telegestion = models.CharField("telegestión", max_length=2, blank=True)
    modo_lectura = models.CharField("modo de lectura", max_length=1, blank=True)
    periodicidad_facturacion = models.CharField("periodicidad de facturación", max_length=2, blank=True)

    contratos_en_vigor: Relacionadas[Contrato] = Relacionadas("contratos", Q(hasta=None))
    # Only the last to end, and any that this transaction ends.
    contratos_terminados: Relacionadas[Contrato] = Relacionadas("contratos", Q(hasta__isnull=False), ultima_por="hasta")
    todos_los_contadores: Relacionadas[Contador] = Relacionadas("contadores")
    todos_los_hallazgos: Relacionadas[Hallazgo] = Relacionadas("hallazgos")
    # Those that this transaction adds.
    lecturas_nuevas: tuple[Lectura, ...] = ()

    class Meta:
        verbose_name = "punto de suministro"
        verbose_name_plural = "puntos de suministro"
        permissions = [("exportar_registro", "Descargar todos los puntos y sus movimientos")]
        indexes = [
            models.Index(fields=["estado", "cups"], condition=~Q(estado="en_servicio"), name="punto_sin_servicio"),
            models.Index(fields=["id"], condition=Q(consumo_anual__gte=GRAN_CONSUMO), name="punto_de_gran_consumo"),
            models.Index(
                fields=["fecha_inspeccion", "id"],
                condition=Q(resultado_inspeccion__in=DEFECTOS_CRITICOS),
                name="punto_con_defectos_criticos",
            ),
            models.Index(fields=["id"], condition=Q(resultado_inspeccion__in=CON_DEFECTOS), name="punto_con_defectos"),
            models.Index(
                INSPECCIONADO_EL, "id", condition=Q(sector="gas", estado="en_servicio"), name="punto_por_inspeccion"
            ),
            models.Index(
                "provincia", "municipio", INSPECCIONADO_EL, "id", condition=Q(sector="gas"), name="punto_por_municipio"
            ),
        ]

    def __str__(self) -> str:
        return self.cups

    @property
    def contratado(self) -> bool:
        return self.estado in CON_CONTRATO

    @property
    def suspendido(self) -> bool:
        """For non-payment, whether or not it is also closed for another cause."""
        return self.estado == EstadoPunto.SUSPENDIDO_IMPAGO or (self.con_impago and self.cortado)

    @property
    def con_suministro(self) -> bool:
        return self.estado == EstadoPunto.EN_SERVICIO

    @property
    def cortado(self) -> bool:
        return self.estado == EstadoPunto.CORTADO

    @property
    def direccion(self) -> Direccion:
        return Direccion.de(self)

    @property
    def en_obras(self) -> bool:
        return self.estado in (EstadoPunto.SCR, EstadoPunto.GLP)

    @cached_property
    def contrato(self) -> Contrato | None:
        """The contract in force."""
        return next(iter(self.contratos_en_vigor), None)

    @property
    def contadores_instalados(self) -> list[Contador]:
        return [uno for uno in self.todos_los_contadores if uno.hasta is None]

    @cached_property
    def contador(self) -> Contador | None:
        """The main meter in place."""
        return next((uno for uno in self.contadores_instalados if uno.posicion == PRINCIPAL), None)

    def contador_en(self, posicion: int) -> Contador | None:
        if posicion == PRINCIPAL:
            return self.contador
        return next((uno for uno in self.contadores_instalados if uno.posicion == posicion), None)

    def contador_del(self, fecha: date, posicion: int = PRINCIPAL) -> Contador | None:
        """The meter of that day, which may have been replaced since."""
        return puesto_el(self.todos_los_contadores, fecha, posicion)

    def contadores_del(self, fecha: date) -> list[Contador]:
        """The main one first."""
        posiciones = sorted({uno.posicion for uno in self.todos_los_contadores})
        return [uno for posicion in posiciones if (uno := self.contador_del(fecha, posicion))]

    # What has been read of its past: see `registro.vecinas` and `registro.antecedentes`.

    @cached_property
    def lecturas_leidas(self) -> dict[int, Lectura]:
        return {}

    @cached_property
    def preguntas_hechas(self) -> set[Any]:
        return set()

    @cached_property
    def cambios_de_estado_desde(self) -> dict[date, list[CambioDeEstado]]:
        return {}
