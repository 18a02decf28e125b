"""Access contracts, with their holder, their gas products and their self-consumption."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import zip_longest
from typing import Any

from django.db import models
from django.db.models import F, Q

from maestras.herramientas.relacionadas import Relacionadas
from maestras.models.agentes import Agente
from maestras.models.campos import DecimalExacto
from maestras.models.de_lote import DeLote
from maestras.models.direcciones import Direccion

# The fields of Contrato that name its holder.
DEL_TITULAR = (
    "titular_documento",
    "titular_tipo_documento",
    "titular_nacionalidad",
    "titular_nombre",
    "titular_apellido1",
    "titular_apellido2",
    "telefono",
)
DEL_DOMICILIO = (*Direccion().columnas("titular_"), "titular_pais", "titular_apartado")
# What a transfer's offer needs of it. A post box may stand for the second group.
DEL_LUGAR_DEL_TITULAR = ("titular_provincia", "titular_municipio", "titular_codigo_postal")
DE_LA_VIA_DEL_TITULAR = ("titular_tipo_via", "titular_calle", "titular_numero")
# An electricity message carries up to five of each.
TELEFONOS = ("telefono", "telefono2", "telefono3", "telefono4", "telefono5")
TELEFONOS_DE_CONTACTO = tuple(f"contacto_{telefono}" for telefono in TELEFONOS)
# All that belongs to one holder, and that the next does not inherit.
PERSONALES = (
    *DEL_TITULAR,
    *DEL_DOMICILIO,
    *TELEFONOS[1:],
    *TELEFONOS_DE_CONTACTO,
    *("titular_tipo_persona", "fax", "correo", "idioma", "vivienda_habitual"),
    *("contacto_nombre", "contacto_correo", "bono_social", "fecha_cambio_potencia"),
)
# In gas and in electricity.
NO_ESENCIAL = ("0", "00")
# How the document of a holder who has been erased begins.
SEUDONIMO = "ANONIMO-"
POTENCIAS = tuple(f"potencia_p{periodo}" for periodo in range(1, 7))


def faltan_del_domicilio(contrato: Mapping[str, Any]) -> list[str]:
    """The columns that the holder's own address lacks. A blank one is the supply's, and lacks nothing."""
    if not any(map(contrato.get, DEL_DOMICILIO)):
        return []
    via = () if contrato.get("titular_apartado") else DE_LA_VIA_DEL_TITULAR
    return [columna for columna in (*DEL_LUGAR_DEL_TITULAR, *via) if not contrato.get(columna)]


def columnas_de_potencia(vatios: Sequence[int]) -> dict[str, int | None]:
    return dict(zip_longest(POTENCIAS, vatios[: len(POTENCIAS)]))


class Contrato(DeLote):
    """An access contract. It runs from `desde` until `hasta`, the day on which it no longer applies."""

    punto = models.ForeignKey("maestras.PuntoSuministro", models.PROTECT, related_name="contratos")
    codigo = models.CharField("código", max_length=24, blank=True)
    comercializador = models.ForeignKey(Agente, models.PROTECT, null=True, blank=True, db_index=False)
    titular_documento = models.CharField("documento del titular", max_length=20, blank=True, db_index=True)
    titular_tipo_documento = models.CharField("tipo de documento", max_length=2, blank=True)
    titular_nacionalidad = models.CharField("nacionalidad", max_length=2, blank=True)
    titular_nombre = models.CharField("nombre", max_length=80, blank=True)
    titular_apellido1 = models.CharField("primer apellido o razón social", max_length=80, blank=True)
    titular_apellido2 = models.CharField("segundo apellido", max_length=80, blank=True)
    titular_tipo_persona = models.CharField("tipo de persona", max_length=1, blank=True)
    telefono = models.CharField("teléfono", max_length=20, blank=True)
    telefono2 = models.CharField("segundo teléfono", max_length=20, blank=True)
    telefono3 = models.CharField("tercer teléfono", max_length=20, blank=True)
    telefono4 = models.CharField("cuarto teléfono", max_length=20, blank=True)
    telefono5 = models.CharField("quinto teléfono", max_length=20, blank=True)
    fax = models.CharField(max_length=20, blank=True)
    correo = models.CharField("correo electrónico", max_length=60, blank=True)
    idioma = models.CharField(max_length=2, blank=True)
    vivienda_habitual = models.BooleanField("vivienda habitual", null=True, blank=True)
    contacto_nombre = models.CharField("persona de contacto", max_length=150, blank=True)
    contacto_telefono = models.CharField("teléfono de contacto", max_length=20, blank=True)
    contacto_telefono2 = models.CharField("segundo teléfono de contacto", max_length=20, blank=True)
    contacto_telefono3 = models.CharField("tercer teléfono de contacto", max_length=20, blank=True)
    contacto_telefono4 = models.CharField("cuarto teléfono de contacto", max_length=20, blank=True)
    contacto_telefono5 = models.CharField("quinto teléfono de contacto", max_length=20, blank=True)
    contacto_correo = models.CharField("correo de contacto", max_length=60, blank=True)
    # The holder's own address. All blank, it is the supply's.
    titular_provincia = models.CharField("provincia del titular", max_length=2, blank=True)
    titular_municipio = models.CharField("municipio del titular", max_length=6, blank=True)
    titular_codigo_postal = models.CharField("código postal del titular", max_length=5, blank=True)
    titular_tipo_via = models.CharField("tipo de vía del titular", max_length=5, blank=True)
    titular_calle = models.CharField("calle del titular", max_length=60, blank=True)
    titular_numero = models.CharField("número del titular", max_length=5, blank=True)
    titular_portal = models.CharField("portal del titular", max_length=5, blank=True)
    titular_escalera = models.CharField("escalera del titular", max_length=5, blank=True)
    titular_piso = models.CharField("piso del titular", max_length=5, blank=True)
    titular_puerta = models.CharField("puerta del titular", max_length=5, blank=True)
    titular_poblacion = models.CharField("población del titular", max_length=11, blank=True)
    titular_duplicador = models.CharField("duplicador del titular", max_length=3, blank=True)
    titular_tipo_aclarador = models.CharField("tipo de aclarador del titular", max_length=2, blank=True)
    titular_aclarador = models.CharField("aclarador del titular", max_length=40, blank=True)
    titular_pais = models.CharField("país del titular", max_length=25, blank=True)
    titular_apartado = models.CharField("apartado de correos del titular", max_length=5, blank=True)
    cnae = models.CharField("CNAE", max_length=4, blank=True)
    esencial = models.CharField("suministro esencial", max_length=2, blank=True)
    protegido = models.CharField("cliente protegido", max_length=1, blank=True)
    tarifa = models.CharField("tarifa eléctrica", max_length=3, blank=True)
    potencia_p1 = models.PositiveBigIntegerField("potencia P1 (W)", null=True, blank=True)
    potencia_p2 = models.PositiveBigIntegerField("potencia P2 (W)", null=True, blank=True)
    potencia_p3 = models.PositiveBigIntegerField("potencia P3 (W)", null=True, blank=True)
    potencia_p4 = models.PositiveBigIntegerField("potencia P4 (W)", null=True, blank=True)
    potencia_p5 = models.PositiveBigIntegerField("potencia P5 (W)", null=True, blank=True)
    potencia_p6 = models.PositiveBigIntegerField("potencia P6 (W)", null=True, blank=True)
    # Powers that were once typed as free text, and that cannot be read as watts. No rule uses them.
    potencias_ilegibles = models.CharField(max_length=100, blank=True, editable=False, db_column="potencias")
    fecha_cambio_potencia = models.DateField("último cambio de tarifa o potencia", null=True, blank=True)
    control_potencia = models.CharField("control de potencia", max_length=1, blank=True)
    tipo_contrato = models.CharField("tipo de contrato", max_length=2, blank=True)
    fecha_finalizacion = models.DateField("fin previsto del contrato temporal", null=True, blank=True)
    bono_social = models.BooleanField("bono social", null=True, blank=True)
    fecha_esencial = models.DateField("último cambio de la esencialidad", null=True, blank=True)
    cups_principal = models.CharField("CUPS principal", max_length=22, blank=True)
    consumo_estimado = models.DecimalField(
        "consumo anual estimado (kWh)", max_digits=13, decimal_places=2, null=True, blank=True
    )
    tipo_cups = models.CharField("tipo de CUPS en autoconsumo", max_length=2, blank=True)
    desde = models.DateField(null=True, blank=True)
    hasta = models.DateField(null=True, blank=True)

    todos_los_productos: "Relacionadas[Producto]" = Relacionadas("productos")
    todos_los_autoconsumos: "Relacionadas[Autoconsumo]" = Relacionadas("autoconsumos")

    class Meta:
        indexes = [
            models.Index(
                fields=["fecha_finalizacion"],
                condition=Q(hasta=None, fecha_finalizacion__isnull=False),
                name="contrato_con_fin",
            ),
            models.Index(fields=["codigo"], condition=Q(codigo__gt=""), name="contrato_codigo"),
        ]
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
        return self.esencial not in ("", *NO_ESENCIAL)

    @property
    def domicilio(self) -> Direccion | None:
        """The holder's own address, if it is not the supply's."""
        direccion = Direccion.de(self, "titular_")
        return direccion if any(direccion) else None

    @property
    def vatios(self) -> list[int]:
        """The contracted powers, by period."""
        return [vatios for campo in POTENCIAS if (vatios := getattr(self, campo)) is not None]

    @property
    def potencias(self) -> str:
        """The powers for reading: "4600 / 5750"."""
        return " / ".join(map(str, self.vatios))

    @potencias.setter
    def potencias(self, texto: str) -> None:
        self.__dict__.update(columnas_de_potencia([int(vatios) for vatios in texto.split("/") if vatios.strip()]))

    def productos_en(self, fecha: date) -> "list[Producto]":
        """Those in force on that day, or still to start."""
        return [uno for uno in self.todos_los_productos if uno.hasta is None or uno.hasta >= max(fecha, uno.desde)]


class Producto(DeLote):
    """A gas capacity product. `hasta` is its last day."""

    INDEFINIDO = "01"

    contrato = models.ForeignKey(Contrato, models.PROTECT, related_name="productos")
    codigo = models.CharField("código", max_length=26)
    tipo = models.CharField(max_length=2)
    peaje = models.CharField(max_length=2)
    caudal_diario = DecimalExacto("caudal diario (kWh/día)", max_digits=17, decimal_places=7, null=True, blank=True)
    consumo_anual = models.PositiveBigIntegerField("consumo anual (kWh)", null=True, blank=True)
    desde = models.DateField()
    hasta = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Producto {self.codigo}"


class Autoconsumo(models.Model):
    """A generator of one of a contract's self-consumptions, or a self-consumption that lists none."""

    contrato = models.ForeignKey(Contrato, models.PROTECT, related_name="autoconsumos")
    cau = models.CharField("CAU", max_length=26)
    tipo = models.CharField(max_length=2)
    subseccion = models.CharField("subsección", max_length=2)
    colectivo = models.BooleanField("colectivo", null=True, blank=True)
    cil = models.CharField("CIL", max_length=25, blank=True)
    tecnologia = models.CharField("tecnología", max_length=3, blank=True)
    combustible = models.CharField(max_length=60, blank=True)
    potencia = models.DecimalField("potencia instalada (W)", max_digits=17, decimal_places=3, null=True, blank=True)
    tipo_instalacion = models.CharField("tipo de instalación", max_length=2, blank=True)
    esquema_medida = models.CharField("esquema de medida", max_length=1, blank=True)
    servicios_auxiliares = models.BooleanField("servicios auxiliares", null=True, blank=True)
    unico_contrato = models.BooleanField("contrato único", null=True, blank=True)
    referencia_catastral = models.CharField(max_length=20, blank=True)
    # The generator's coordinates and owner, which no rule reads: they go back in messages as they came.
    otros_datos = models.JSONField(default=dict, blank=True, editable=False)

    def __str__(self) -> str:
        return f"Autoconsumo {self.cau}"
