"""What comes in and what goes out, kept as its exact bytes."""

import zlib
from collections.abc import Collection
from datetime import UTC, datetime
from functools import lru_cache

from django.db import models
from django.db.models import Q

from atr.models.solicitud import Solicitud
from maestras.herramientas.en_bloque import entre
from maestras.models import Agente, SoloAnadir
from maestras.models.de_lote import DeLote


class Carga(models.Model):
    """One import: an upload, a run of `importar`, or a pass over the inbox."""

    class Via(models.TextChoices):
        WEB = "web", "Subida"
        ORDEN = "orden", "Orden «importar»"
        BUZON = "buzon", "Buzón de entrada"
        REINTENTO = "reintento", "Reintento"

    via = models.CharField("vía", max_length=10, choices=Via)
    actor = models.CharField("quién", max_length=170)
    creada_en = models.DateTimeField("creada el")
    simulada = models.BooleanField("solo comprobar", default=False)
    # The names of an upload's files, while they wait on disk to be read.
    subidos = models.JSONField(null=True, blank=True)
    # The paths given to `importar`, until they have all been read: see atr.buzon.interrumpidas.
    rutas = models.JSONField(null=True, blank=True)
    # When a round first found it unfinished.
    parada_en = models.DateTimeField(null=True, blank=True)
    total = models.PositiveIntegerField("ficheros previstos", null=True, blank=True)
    # The counters of atr.buzon.resultados.Resumen.
    resumen = models.JSONField(default=dict)
    # A check-only upload stores nothing else: [file, outcome, text] for its first results.
    informe = models.JSONField(default=list)
    terminada_en = models.DateTimeField("terminada el", null=True, blank=True)

    class Meta:
        default_permissions = ("view",)
        indexes = [
            models.Index(fields=["id"], condition=Q(subidos__isnull=False), name="carga_en_espera"),
            models.Index(fields=["id"], condition=Q(rutas__isnull=False), name="carga_sin_terminar"),
        ]

    def __str__(self) -> str:
        return f"Carga {self.pk}"


class Fichero(models.Model):
    class Resultado(models.TextChoices):
        A_MEDIAS = "a_medias", "Leyéndose"
        LEIDO = "leido", "Leído"
        REPETIDO = "repetido", "Ya recibido"
        PARCIAL = "parcial", "Entró en parte"
        RECHAZADO = "rechazado", "No entró"
        OMITIDO = "omitido", "No es un mensaje"
        RESUELTO = "resuelto", "Entró después"

    NO_ENTRARON = (Resultado.RECHAZADO, Resultado.PARCIAL)

    # The `esquema` of a table of readings.
    DE_LECTURAS = "lecturas"

    carga = models.ForeignKey(Carga, models.PROTECT, related_name="ficheros")
    # Names this very file of this very delivery, so that an interrupted import resumes where it stopped.
    marca = models.CharField(max_length=48, unique=True, editable=False)
    nombre = models.CharField(max_length=400)
    recibido_en = models.DateTimeField("recibido el")
    comprimido = models.BinaryField(null=True)
    tamano = models.PositiveBigIntegerField("tamaño", default=0)
    huella = models.CharField(max_length=32, blank=True)
    esquema = models.CharField(max_length=80, blank=True)
    resultado = models.CharField(max_length=10, choices=Resultado)
    registros = models.PositiveIntegerField("registros leídos", default=0)
    admitidos = models.PositiveIntegerField(default=0)
    repetidos = models.PositiveIntegerField(default=0)
    # Spanish sentences, each starting with "Línea N:" where there is a line.
    causas = models.JSONField(default=list)
    pendiente = models.BooleanField("no entró y nadie lo ha atendido", default=False)
    # Of one that did not enter: see atr.buzon.rechazados. The sender is told of no fault that is ours.
    fallo_propio = models.BooleanField("no entró por una causa de la distribuidora", default=False)
    remitente = models.ForeignKey(Agente, models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    # With no constraint, or deleting any e-mail would read this whole table.
    correo = models.ForeignKey(
        "Correo", models.DO_NOTHING, null=True, blank=True, db_index=False, db_constraint=False, related_name="+"
    )

    class Meta:
        verbose_name = "fichero recibido"
        verbose_name_plural = "ficheros recibidos"
        default_permissions = ("view",)
        indexes = [
            models.Index(fields=["huella"], condition=Q(pendiente=True), name="fichero_pendiente"),
            models.Index(fields=["id", "resultado"], condition=~Q(resultado="leido"), name="fichero_no_leido"),
            # What the list filters by, apart from the table's wide rows. It only ever grows at its end.
            models.Index(fields=["id", "recibido_en", "nombre"], name="fichero_recibido"),
        ]

    def __str__(self) -> str:
        return self.nombre

    @classmethod
    def sin_entrar(cls) -> "models.QuerySet[Fichero]":
        # SQLite takes the partial index only when the query repeats its condition.
        return cls.objects.exclude(resultado=cls.Resultado.LEIDO).filter(resultado__in=cls.NO_ENTRARON)

    @classmethod
    def relevar_a_los_pendientes(cls, nuevos: Collection["Fichero"]) -> None:
        """A refused file needs no more attention once the same bytes have come again, and says so if they entered."""
        huellas = {nuevo.huella for nuevo in nuevos if nuevo.huella}
        pendientes = dict(cls.objects.filter(pendiente=True, huella__in=entre(huellas)).values_list("pk", "huella"))
        if not (anteriores := pendientes.keys() - {nuevo.pk for nuevo in nuevos}):
            return
        cls.objects.filter(pk__in=entre(anteriores)).update(pendiente=False)
        entran = {nuevo.huella for nuevo in nuevos if not nuevo.causas} & set(pendientes.values())
        if entran:
            # Every earlier try, pending or not.
            cls.sin_entrar().filter(huella__in=entre(entran)).update(resultado=cls.Resultado.RESUELTO)

    @property
    def de_lecturas(self) -> bool:
        return self.esquema == self.DE_LECTURAS

    @property
    def contenido(self) -> bytes | None:
        """The bytes as they came. None for a file over the limit, or one that could not be opened."""
        return None if self.comprimido is None else zlib.decompress(self.comprimido)


class Llegada(models.Model):
    """When a file landed that a round found in the inbox, and left there: see atr.buzon.llegadas."""

    clave = models.CharField(max_length=32, primary_key=True)
    momento = models.DateTimeField()
    dejada_en = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.clave


class AnulacionSinObjetivo(models.Model):
    """See atr.nucleo.adelantadas."""

    anulacion = models.ForeignKey(Solicitud, models.CASCADE, related_name="+")
    sena = models.CharField(max_length=60)
    recibida_en = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.sena


class Envio(SoloAnadir):
    """An outbound file that is not one message as frozen: it groups several, or has another encoding."""

    nombre = models.CharField(max_length=120)
    contenido = models.BinaryField()

    class Meta:
        verbose_name = "envío"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return self.nombre


@lru_cache(maxsize=64)
def _sello(momento: datetime) -> str:
    """A batch's messages share their moment, and formatting it costs as much as validating one."""
    return f"{momento:%Y%m%d%H%M%S}"


class Mensaje(DeLote):
    """The transactional outbox: see atr.buzon.salida."""

    class Situacion(models.TextChoices):
        PENDIENTE = "pendiente", "Pendiente"
        PREPARADO = "preparado", "En curso"
        ENVIADO = "enviado", "Enviado"

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, related_name="mensajes")
    destinatario = models.ForeignKey(Agente, models.PROTECT, db_index=False)
    esquema = models.CharField(max_length=80)
    paso = models.CharField(max_length=4)
    creado_en = models.DateTimeField("creado el")
    # The time in its file's name, where `creado_en` would sort before a file that was sent earlier.
    fechado_en = models.DateTimeField(null=True, editable=False)
    xml = models.BinaryField()
    notifica_activacion = models.BooleanField(default=False)
    estado = models.CharField(max_length=10, choices=Situacion, default=Situacion.PENDIENTE.value)
    envio = models.ForeignKey(Envio, models.PROTECT, null=True, blank=True, db_index=False, related_name="+")
    enviado_en = models.DateTimeField("enviado el", null=True, blank=True)
    reenvios = models.PositiveSmallIntegerField("reenvíos", default=0)
    error = models.TextField(blank=True)
    # Only Relevo's own channels can tell. The channel is a name, because the fact outlives it.
    entregado_en = models.DateTimeField("entregado el", null=True, blank=True)
    canal = models.CharField(max_length=40, blank=True)
    entrega_dudosa = models.BooleanField("entrega sin confirmar", default=False)

    class Meta:
        verbose_name = "mensaje enviado"
        verbose_name_plural = "mensajes enviados"
        default_permissions = ("view",)
        indexes = [
            models.Index(fields=["id"], condition=~Q(estado="enviado"), name="mensaje_sin_enviar"),
            models.Index(fields=["creado_en", "id", "destinatario"], name="mensaje_creado"),
            models.Index(fields=["entregado_en"], condition=Q(entrega_dudosa=True), name="mensaje_dudoso"),
        ]

    def __str__(self) -> str:
        return f"{self.paso} · {self.esquema}"

    @property
    def nombre_propio(self) -> str:
        """Unique, sorts in the order of sending, and holds nothing that a retailer chose."""
        reenvio = f"_r{self.reenvios}" if self.reenvios else ""
        fecha = (self.fechado_en or self.creado_en).astimezone(UTC)
        return f"{_sello(fecha)}_{self.pk:010d}_{self.esquema}{reenvio}.xml"

    @property
    def nombre(self) -> str:
        return self.envio.nombre if self.envio else self.nombre_propio

    @property
    def contenido(self) -> bytes:
        """The bytes of the file that carries it."""
        return bytes(self.envio.contenido if self.envio else self.xml)


class Latido(models.Model):
    """When a recurring job last ran."""

    RONDA, RESUMEN, COPIA = "ronda", "resumen", "copia"
    # When a round last listed the inbox.
    ENTRADA = "entrada"
    # The latest time in the name of a file that was sent.
    SALIDA = "salida"
    # When an upgrade rebuilt the requests' past. The reports are exact from that day on.
    FOTOS = "fotos"
    # The same, for the register's.
    CENSO = "censo"

    nombre = models.CharField(max_length=20, primary_key=True)
    momento = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.nombre
