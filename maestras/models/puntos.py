"""Supply points, with their meters and contracts. An empty field is a fact that is not known."""

from functools import cached_property

from django.db import models
from django.db.models import F, Q

from maestras.herramientas.valores import claves_de_nombre
from maestras.models.agentes import Agente, Sector

# The fields of Contrato that describe its holder.
DEL_TITULAR = (
    "titular_documento",
    "titular_tipo_documento",
    "titular_nacionalidad",
    "titular_nombre",
    "titular_apellido1",
    "titular_apellido2",
    "telefono",
)


class EstadoPunto(models.TextChoices):
    EN_SERVICIO = "en_servicio", "En servicio"
    SUSPENDIDO_IMPAGO = "suspendido_impago", "Suspendido por impago"
    BAJA = "baja", "De baja"
    CONTRATABLE = "contratable", "Contratable"
    SCR = "scr", "Pendiente de conexión a red (SCR)"
    GLP = "glp", "GLP transformable"
    NO_CONTRATABLE = "no_contratable", "No contratable"


class PuntoSuministro(models.Model):
    cups = models.CharField("CUPS", max_length=20, unique=True)
    sector = models.CharField(max_length=12, choices=Sector)
    estado = models.CharField(max_length=20, choices=EstadoPunto)

    provincia = models.CharField(max_length=2, blank=True)
    municipio = models.CharField(max_length=6, blank=True)
    codigo_postal = models.CharField("código postal", max_length=5, blank=True)
    tipo_via = models.CharField("tipo de vía", max_length=5, blank=True)
    calle = models.CharField(max_length=60, blank=True)
    numero = models.CharField("número", max_length=5, blank=True)

    peaje = models.CharField(max_length=2, blank=True)
    consumo_anual = models.PositiveBigIntegerField("consumo anual (kWh)", null=True, blank=True)
    caudal_diario = models.DecimalField(
        "caudal diario (kWh/día)", max_digits=16, decimal_places=7, null=True, blank=True
    )
    uso = models.CharField("uso del gas", max_length=2, blank=True)
    telemedida = models.BooleanField(null=True, blank=True)
    metodo_facturacion = models.CharField("método de facturación", max_length=1, blank=True)
    red = models.CharField(max_length=14, blank=True)
    multicomercializador = models.BooleanField(default=False)
    fecha_fin_infraestructura = models.DateField("fin previsto de las obras", null=True, blank=True)
    proxima_lectura = models.DateField("próxima lectura", null=True, blank=True)
    fecha_inspeccion = models.DateField("fecha de la última inspección", null=True, blank=True)
    resultado_inspeccion = models.CharField("resultado de la última inspección", max_length=2, blank=True)

    tension = models.CharField("tensión", max_length=2, blank=True)
    potencia_maxima = models.PositiveBigIntegerField("potencia máxima (W)", null=True, blank=True)
    tipo_punto_medida = models.CharField("tipo de punto de medida", max_length=2, blank=True)
    telegestion = models.CharField("telegestión", max_length=2, blank=True)
    modo_lectura = models.CharField("modo de lectura", max_length=1, blank=True)
    periodicidad_facturacion = models.CharField("periodicidad de facturación", max_length=2, blank=True)

    class Meta:
        verbose_name = "punto de suministro"
        verbose_name_plural = "puntos de suministro"

    def __str__(self) -> str:
        return self.cups

    @property
    def contratado(self) -> bool:
        return self.estado in (EstadoPunto.EN_SERVICIO, EstadoPunto.SUSPENDIDO_IMPAGO)

    @property
    def suspendido(self) -> bool:
        return self.estado == EstadoPunto.SUSPENDIDO_IMPAGO

    @property
    def en_obras(self) -> bool:
        return self.estado in (EstadoPunto.SCR, EstadoPunto.GLP)

    @cached_property
    def contrato(self) -> "Contrato | None":
        """The contract in force."""
        return self.contratos.filter(hasta=None).first()

    @cached_property
    def contador(self) -> "Contador | None":
        """The meter in place."""
        return self.contadores.filter(hasta=None).first()


class Contador(models.Model):
    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, related_name="contadores")
    modelo = models.CharField(max_length=50, blank=True)
    tipo = models.CharField(max_length=7, blank=True)
    numero = models.CharField("número", max_length=18, blank=True)
    propiedad = models.CharField(max_length=2, blank=True)
    presion = models.DecimalField("presión (bar)", max_digits=8, decimal_places=3, null=True, blank=True)
    desde = models.DateField("instalado el", null=True, blank=True)
    hasta = models.DateField("retirado el", null=True, blank=True)

    class Meta:
        verbose_name_plural = "contadores"
        constraints = [
            models.UniqueConstraint(
                fields=["punto"],
                condition=Q(hasta=None),
                name="un_contador_instalado",
                violation_error_message="El punto ya tiene un contador instalado.",
            )
        ]

    def __str__(self) -> str:
        return f"Contador {self.numero}"


class Contrato(models.Model):
    """An access contract. It runs from `desde` until `hasta`, the day on which it no longer applies."""

    punto = models.ForeignKey(PuntoSuministro, models.PROTECT, related_name="contratos")
    codigo = models.CharField("código", max_length=24, blank=True)
    comercializador = models.ForeignKey(Agente, models.PROTECT, null=True, blank=True, db_index=False)
    titular_documento = models.CharField("documento del titular", max_length=20, blank=True, db_index=True)
    titular_tipo_documento = models.CharField("tipo de documento", max_length=2, blank=True)
    titular_nacionalidad = models.CharField("nacionalidad", max_length=2, blank=True)
    titular_nombre = models.CharField("nombre", max_length=80, blank=True)
    titular_apellido1 = models.CharField("primer apellido o razón social", max_length=80, blank=True)
    titular_apellido2 = models.CharField("segundo apellido", max_length=80, blank=True)
    telefono = models.CharField("teléfono", max_length=20, blank=True)
    cnae = models.CharField("CNAE", max_length=4, blank=True)
    esencial = models.CharField("suministro esencial", max_length=2, blank=True)
    protegido = models.CharField("cliente protegido", max_length=1, blank=True)
    tarifa = models.CharField("tarifa eléctrica", max_length=3, blank=True)
    potencias = models.CharField("potencias contratadas (W)", max_length=100, blank=True)
    desde = models.DateField(null=True, blank=True)
    hasta = models.DateField(null=True, blank=True)
    # The holder's name for searching by prefix, in the two orders in which people type it.
    clave_nombre = models.CharField(max_length=250, blank=True, editable=False, db_index=True)
    clave_apellidos = models.CharField(max_length=250, blank=True, editable=False, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["punto"],
                condition=Q(hasta=None),
                name="un_contrato_en_vigor",
                violation_error_message="El punto ya tiene un contrato en vigor.",
            ),
            models.CheckConstraint(
                condition=Q(hasta__gte=F("desde")),
                name="contrato_termina_tras_empezar",
                violation_error_message="El contrato no puede terminar antes de empezar.",
            ),
        ]

    def __str__(self) -> str:
        return f"Contrato {self.codigo or self.pk}"

    @property
    def titular(self) -> str:
        return " ".join(filter(None, (self.titular_nombre, self.titular_apellido1, self.titular_apellido2)))

    @property
    def es_esencial(self) -> bool:
        return self.esencial not in ("", "0", "00")

    def indexar(self) -> None:
        """Refresh the search keys. Whoever sets the holder's name calls it before saving."""
        self.clave_nombre, self.clave_apellidos = claves_de_nombre(
            self.titular_nombre, self.titular_apellido1, self.titular_apellido2
        )


class Producto(models.Model):
    """A gas capacity product. `hasta` is its last day."""

    contrato = models.ForeignKey(Contrato, models.PROTECT, related_name="productos")
    codigo = models.CharField("código", max_length=26)
    tipo = models.CharField(max_length=2)
    peaje = models.CharField(max_length=2)
    caudal_diario = models.DecimalField(
        "caudal diario (kWh/día)", max_digits=16, decimal_places=7, null=True, blank=True
    )
    consumo_anual = models.PositiveBigIntegerField("consumo anual (kWh)", null=True, blank=True)
    desde = models.DateField()
    hasta = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Producto {self.codigo}"
