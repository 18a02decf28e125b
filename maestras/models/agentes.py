"""The distributor that runs Relevo, and the retailers that write to it."""

from collections.abc import Iterable
from datetime import date
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato

CUATRO_CIFRAS = RegexValidator(r"^[0-9]{4}\Z", "Debe tener cuatro cifras.")
SIN_TELEMEDIDA = RegexValidator("4", "Un contador sin telegestión no se lee a distancia.", inverse_match=True)

COMUNIDADES = {
    "AN": "Andalucía",
    "AR": "Aragón",
    "AS": "Asturias",
    "CB": "Cantabria",
    "CE": "Ceuta",
    "CL": "Castilla y León",
    "CM": "Castilla-La Mancha",
    "CN": "Canarias",
    "CT": "Cataluña",
    "EX": "Extremadura",
    "GA": "Galicia",
    "IB": "Illes Balears",
    "MC": "Región de Murcia",
    "MD": "Comunidad de Madrid",
    "ML": "Melilla",
    "NC": "Navarra",
    "PV": "País Vasco",
    "RI": "La Rioja",
    "VC": "Comunitat Valenciana",
}
# Ley 10/2025, art. 17. The distributor's setting may only shorten it.
HABILES_PARA_CERRAR = 15
SIN_ULTIMO_RECURSO = "sin_ultimo_recurso"


def fin_del_escudo_social() -> date:
    """A function, since Django warns of a fixed default on the day that it names."""
    return date(2026, 12, 31)


class Sector(models.TextChoices):
    GAS = "gas", "Gas"
    ELECTRICIDAD = "electricidad", "Electricidad"


class Distribuidora(models.Model):
    """The installation's settings: a single row."""

    nombre = models.CharField(max_length=120)
    codigo_gas = models.CharField("código de gas", max_length=4, blank=True, validators=[CUATRO_CIFRAS])
    codigo_electricidad = models.CharField(
        "código de electricidad", max_length=4, blank=True, validators=[CUATRO_CIFRAS]
    )
    comunidad = models.CharField("comunidad autónoma", max_length=2, choices=COMUNIDADES)
    # Needed only where several agents are marked as of last resort.
    cur = models.CharField("código de su CUR", max_length=4, blank=True, validators=[CUATRO_CIFRAS])
    cor = models.CharField("código de su COR", max_length=4, blank=True, validators=[CUATRO_CIFRAS])
    revision_manual = models.JSONField("procesos con revisión manual", default=list, blank=True)
    activacion_manual = models.JSONField("procesos con activación manual", default=list, blank=True)
    kwh_por_m3 = models.DecimalField(
        "kWh por m³ de gas",
        max_digits=7,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text="Para estimar lecturas a partir del consumo anual.",
    )
    # RD 919/2006, ITC-ICG 07. A comunidad may ask for them more often.
    anos_entre_inspecciones = models.PositiveSmallIntegerField(
        "años entre inspecciones", default=5, validators=[MinValueValidator(1), MaxValueValidator(5)]
    )
    anos_de_conservacion = models.PositiveSmallIntegerField(
        "años de conservación",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(99)],
        help_text="Desde que termina lo último de cada persona. En blanco, no se anonimiza a nadie.",
    )
    aprobar_anulaciones = models.BooleanField("aprobar las anulaciones automáticamente", default=False)
    dias_de_campo = models.PositiveSmallIntegerField(
        "días hábiles para el trabajo de campo", default=3, validators=[MaxValueValidator(30)]
    )
    dias_de_reclamacion = models.PositiveSmallIntegerField(
        "días hábiles para cerrar una reclamación",
        default=HABILES_PARA_CERRAR,
        validators=[MinValueValidator(1), MaxValueValidator(120)],
    )
    dias_de_fin_de_contrato = models.PositiveSmallIntegerField(
        "días hábiles de preaviso del fin de un contrato de electricidad",
        default=15,
        validators=[MinValueValidator(1), MaxValueValidator(30)],
    )
    fin_del_escudo_social = models.DateField(
        "último día de la prohibición de cortar a quien tiene el bono social", default=fin_del_escudo_social
    )
    tipo_punto_medida = models.CharField("tipo de punto de medida", max_length=2, default="05")
    telegestion = models.CharField("telegestión", max_length=2, blank=True)
    modo_lectura = models.CharField(
        "modo de lectura sin telegestión", max_length=1, default="1", validators=[SIN_TELEMEDIDA]
    )
    periodicidad_facturacion = models.CharField("periodicidad de facturación", max_length=2, default="01")
    correo_resumen = models.CharField(
        "destinatarios del resumen diario",
        max_length=500,
        blank=True,
        help_text="Direcciones de correo separadas por comas. En blanco, no se envía.",
    )
    # The official holidays already put in the table, so that one deleted by staff stays deleted.
    festivos_ofrecidos = models.JSONField(default=list, editable=False)

    class Meta:
        verbose_name = verbose_name_plural = "distribuidora"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="una_sola_distribuidora")]

    def __str__(self) -> str:
        return self.nombre

    @classmethod
    def actual(cls) -> "Distribuidora":
        try:
            return cls.objects.get(pk=1)
        except cls.DoesNotExist:
            raise ErrorDeNegocio("La instalación no está preparada: ejecute antes la orden «preparar».") from None

    @property
    def zona(self) -> ZoneInfo:
        return ZoneInfo("Atlantic/Canary" if self.comunidad == "CN" else "Europe/Madrid")

    def codigo(self, sector: str) -> str:
        return self.codigo_gas if sector == Sector.GAS else self.codigo_electricidad

    def ultimo_recurso(self, sector: str, agentes: Iterable["Agente"]) -> "Agente":
        """The retailer to which its points pass when their energy contract ends. It is never guessed."""
        opcion, elegido = ("--cur", self.cur) if sector == Sector.GAS else ("--cor", self.cor)
        marcados = [uno for uno in agentes if uno.sector == sector and uno.cur and uno.activo]
        candidatos = [uno for uno in marcados if elegido in ("", uno.codigo)]
        if len(candidatos) == 1:
            return candidatos[0]
        if candidatos:
            causa = f"hay varios marcados: indique el de la distribuidora en sus ajustes (preparar {opcion})"
        elif elegido:
            causa = f"el de los ajustes, {elegido}, no es un agente activo y marcado como tal (cur)"
        else:
            causa = "ningún agente activo está marcado como tal (cur)"
        raise FaltaDato(
            f"No se sabe cuál es el comercializador de último recurso de {sector}, porque {causa}.",
            codigo=SIN_ULTIMO_RECURSO,
        )


class Agente(models.Model):
    class Codificacion(models.TextChoices):
        UTF8 = "UTF-8", "UTF-8"
        LATIN1 = "ISO-8859-1", "ISO-8859-1"

    codigo = models.CharField("código", max_length=4, validators=[CUATRO_CIFRAS])
    sector = models.CharField(max_length=12, choices=Sector)
    nombre = models.CharField(max_length=120)
    activo = models.BooleanField(default=True)
    cur = models.BooleanField("comercializador de último recurso", default=False)
    sin_garantias = models.BooleanField("en la lista de faltos de garantías", default=False)
    codificacion = models.CharField(
        "codificación de sus ficheros", max_length=10, choices=Codificacion, default=Codificacion.UTF8
    )
    agrupar = models.BooleanField("agrupar varios registros de gas por fichero", default=False)
    correo = models.CharField(
        "correo electrónico", max_length=60, blank=True, help_text="Se le avisa ahí de sus ficheros que no entran."
    )
    telefono = models.CharField("teléfono", max_length=20, blank=True)

    class Meta:
        ordering = ["codigo", "sector"]
        constraints = [models.UniqueConstraint(fields=["codigo", "sector"], name="agente_unico")]

    def __str__(self) -> str:
        return f"{self.codigo} · {self.nombre}"
