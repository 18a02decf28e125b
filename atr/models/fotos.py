"""How each request stood at the end of each day, which is all that the reports read. See `atr.nucleo.fotos`."""

from datetime import date

from django.db import models
from django.db.models import Q

from atr.models.solicitud import Estado, Solicitud
from maestras.models import Agente


class Veredicto(models.IntegerChoices):
    SIN_PLAZO = 0, "Sin plazo"
    EN_PLAZO = 1, "En plazo"
    TARDE = 2, "Tarde"
    CORRE = 3, "Pendiente"


def _dia() -> "models.DateField[date | None, date | None]":
    return models.DateField(null=True, blank=True)


def _agente() -> "models.ForeignKey[Agente | None, Agente | None]":
    return models.ForeignKey(
        Agente, models.DO_NOTHING, null=True, db_index=False, db_constraint=False, related_name="+"
    )


def del_dia(dia: date) -> Q:
    """One for each request that Relevo had by the end of that day."""
    return Q(desde__lte=dia) & (Q(hasta=None) | Q(hasta__gt=dia))


class Foto(models.Model):
    """A request's codes and dates, from the day `desde` until the eve of `hasta`. It names no person.

    Its keys are copies of keys that the database has already checked, so it does not check them again.
    """

    solicitud = models.ForeignKey(Solicitud, models.PROTECT, db_index=False, db_constraint=False, related_name="fotos")
    desde = models.DateField()
    hasta = _dia()

    de_respuesta = models.PositiveSmallIntegerField(choices=Veredicto, default=0)
    de_fin = models.PositiveSmallIntegerField(choices=Veredicto, default=0)
    de_envio = models.PositiveSmallIntegerField(choices=Veredicto, default=0)

    # From here on, each is the request's column of the same name.
    proceso = models.CharField(max_length=8)
    sector_propio = models.CharField(max_length=12, blank=True)
    agente = _agente()
    saliente = _agente()
    tipo = models.CharField(max_length=6, blank=True)
    provincia = models.CharField(max_length=2, blank=True)
    peaje_o_tarifa = models.CharField(max_length=3, blank=True)
    reclamante = models.CharField(max_length=2, blank=True)
    compensacion = models.DecimalField(max_digits=11, decimal_places=2, null=True, blank=True)
    estado = models.CharField(max_length=21, choices=Estado)
    abierta = models.BooleanField()
    motivo = models.CharField(max_length=3, blank=True)
    final = models.CharField(max_length=12, blank=True)
    espera = models.CharField(max_length=12, blank=True)
    intervenida = models.BooleanField()
    fecha_recepcion = models.DateField()
    fecha_respuesta = _dia()
    fecha_aceptacion = _dia()
    fecha_fin = _dia()
    fecha_notificacion = _dia()
    terminada_el = _dia()
    limite_respuesta = _dia()
    limite_fin = _dia()
    limite_notificacion = _dia()
    limite_espera = _dia()
    tope_fin = _dia()
    dias_suspendida = models.PositiveIntegerField()
    suspendida_desde = _dia()
    respuesta_entregada_el = _dia()
    fin_entregado_el = _dia()
    envio_entregado_el = _dia()

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["solicitud", "desde"], name="una_foto_por_dia")]
        indexes = [
            # It has all that the reports count by, and is in the order of their groups.
            models.Index(
                fields=[
                    *("proceso", "fecha_recepcion", "agente", "hasta", "desde", "estado", "abierta", "sector_propio"),
                    *("de_respuesta", "de_fin", "de_envio", "limite_respuesta", "tope_fin", "limite_notificacion"),
                    *("fecha_fin", "terminada_el", "motivo", "tipo", "reclamante", "provincia", "intervenida"),
                    *("espera", "solicitud"),
                ],
                name="foto_cifras",
            )
        ]

    def __str__(self) -> str:
        return f"Solicitud {self.solicitud_id} desde el {self.desde:%d/%m/%Y}"


_PROPIAS = ("id", "solicitud_id", "desde", "hasta", "de_respuesta", "de_fin", "de_envio")
COPIADAS = tuple(campo.attname for campo in Foto._meta.concrete_fields if campo.attname not in _PROPIAS)
