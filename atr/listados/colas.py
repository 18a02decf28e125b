"""The queues of the home page. Each is a filter over the pending requests, so its count and its list agree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.db.models import Count, Q, QuerySet

from atr.flujos.anulacion import Anulacion
from atr.flujos.cese import MESES_DE_CORTE
from atr.models import Estado, Incidencia, Plazo, Solicitud
from atr.models.solicitud import PENDIENTE
from atr.nucleo import permisos
from atr.nucleo.catalogo import codigos_de
from atr.nucleo.permisos import Actor
from atr.servicios.visibilidad import procesos_sin_campo, retenidas
from maestras.models import Sector
from maestras.tablas.calendario import Calendario
from maestras.tablas.procesos import codigos_de_los_sectores

# In a list's address, those that are not assigned.
NADIE = "nadie"
HABILES_DE_AVISO = 2
DIAS_ANTES_DE_CADUCAR = 5
PLAZOS, DECIDIR, CAMPO = "Plazos", "Por decidir", "Campo"
# Whose work each group is, chiefly the first's.
DE_QUIEN = {
    DECIDIR: (permisos.DECIDIR, permisos.RECLAMACIONES),
    CAMPO: (permisos.ACTIVAR, permisos.CAMPO),
    "Reclamaciones": (permisos.RECLAMACIONES,),
}
# Nothing holds it back from activating by itself, so far.
VA_SOLA = Q(intentar_el__isnull=False, espera="")
ESPERA_AL_PERSONAL = Q(abierta=True, espera__gt="")


@dataclass(frozen=True, slots=True)
class Jornada:
    """Who is asking, and on which day."""

    hoy: date
    calendario: Calendario
    usuario_id: int | None = None
    # The distributor's.
    sectores: Sequence[str] = tuple(Sector.values)
    # The requests that they may see.
    visibles: Q = field(default_factory=Q)
    # Those that their roles can move on. Empty if that is all of them.
    alcance: Q = field(default_factory=Q)

    @property
    def pronto(self) -> date:
        return self.calendario.sumar_habiles(self.hoy, HABILES_DE_AVISO)


@dataclass(frozen=True, slots=True)
class Cola:
    clave: str
    grupo: str
    titulo: str
    ayuda: str
    # Keep to the columns of the index `solicitud_pendiente`, or use a subquery that has an index of its own.
    filtro: Callable[[Jornada], Q]
    # "mal" or "aviso", for a count that should not be above zero for long.
    tono: str = ""
    # If only one sector has it.
    sector: str = ""
    # Whose work it is, if not that of its group.
    permiso: str = ""

    def es_para(self, actor: Actor) -> bool:
        return any(map(actor.puede, [self.permiso] if self.permiso else DE_QUIEN.get(self.grupo, [permisos.ORGANIZAR])))


COLAS: dict[str, Cola] = {}


def registrar_colas(*colas: Cola) -> None:
    """An application with processes of its own adds their queues at start-up."""
    COLAS.update({cola.clave: cola for cola in colas})


def del_sector(sector: str) -> Q:
    """Blank is both. It goes by the process, which the lists' indexes carry."""
    if not sector:
        return Q()
    # One process serves both.
    del_otro = Solicitud.objects.filter(sector_propio__gt="").exclude(sector_propio=sector)
    return Q(proceso__in=codigos_de_los_sectores([sector])) & ~Q(pk__in=del_otro.values("pk"))


def pendientes(sector: str = "") -> QuerySet[Solicitud]:
    return Solicitud.objects.filter(PENDIENTE, del_sector(sector))


def en_cola(clave: str, jornada: Jornada) -> QuerySet[Solicitud]:
    return pendientes().filter(jornada.visibles, COLAS[clave].filtro(jornada))


def recuentos(jornada: Jornada, sector: str = "") -> dict[str, int]:
    """Every queue's size, in one pass over the index of pending requests."""
    cuentas = {clave: Count("pk", filter=cola.filtro(jornada)) for clave, cola in COLAS.items()}
    return pendientes(sector).filter(jornada.visibles).aggregate(**cuentas)


def necesita_a_alguien(jornada: Jornada) -> Q:
    """One that should have activated by itself is overdue only if the round has stopped, which staff must see."""
    return ~VA_SOLA | Q(vence__lt=jornada.hoy)


def _por_activar(jornada: Jornada) -> Q:
    le_toca = Q(fecha_prevista__lte=jornada.hoy) | Q(vence__lte=jornada.hoy)
    sin_trabas = Q(anulacion=None) & ~Q(pk__in=retenidas().values("pk"))
    citadas = Solicitud.objects.filter(fecha_visita__gt=jornada.hoy, reconecta=False, trabajos_iniciados=False)
    le_toca &= ~Q(pk__in=citadas.values("pk"))
    return Q(plazo=Plazo.ACTIVACION) & sin_trabas & le_toca & necesita_a_alguien(jornada)


def _por_reconectar(jornada: Jornada) -> Q:
    """A switch that reconnects its point is not due before its date."""
    reconectan = Q(pk__in=Solicitud.objects.filter(reconecta=True, abierta=True).values("pk"))
    le_toca = Q(fecha_prevista__lte=jornada.hoy) | ~Q(proceso__in=procesos_sin_campo())
    return reconectan & le_toca & Q(anulacion=None)


def _cortadas_hace_meses(jornada: Jornada) -> Q:
    antiguas = Solicitud.objects.filter(
        estado=Estado.CORTADA, fecha_fin__lte=jornada.hoy - relativedelta(months=MESES_DE_CORTE)
    )
    return Q(pk__in=antiguas.values("pk"))


def _con_aviso(jornada: Jornada) -> Q:
    return Q(pk__in=Solicitud.objects.filter(aviso__gt="").values("pk"))


def _con_incidencia_respondida(jornada: Jornada) -> Q:
    respondidas = Incidencia.objects.filter(estado=Incidencia.Situacion.RESPONDIDA)
    return Q(estado=Estado.EN_INCIDENCIA, pk__in=respondidas.values("solicitud"))


registrar_colas(
    Cola(
        "reconectar", PLAZOS, "Reconexiones", "Están sin suministro.", _por_reconectar, "mal", permiso=permisos.ACTIVAR
    ),
    Cola("vencidas", PLAZOS, "Vencidas", "Su plazo ya ha pasado.", lambda j: Q(vence__lt=j.hoy), "mal"),
    Cola("hoy", PLAZOS, "Vencen hoy", "Hoy es su último día.", lambda j: Q(vence=j.hoy) & ~VA_SOLA, "aviso"),
    Cola(
        "pronto",
        PLAZOS,
        "Vencen pronto",
        f"En los próximos {HABILES_DE_AVISO} días hábiles.",
        lambda j: Q(vence__gt=j.hoy, vence__lte=j.pronto) & ~VA_SOLA,
    ),
    Cola("mias", PLAZOS, "Asignadas a mí", "Las que siguen en curso.", lambda j: Q(asignada=j.usuario_id)),
    Cola(
        "revisar",
        DECIDIR,
        "Solicitudes por revisar",
        "Esperan a que alguien las acepte o las rechace.",
        lambda j: Q(estado=Estado.RECIBIDA, anulacion=None) & ~Q(proceso__in=codigos_de(Anulacion)),
    ),
    Cola("avisos", DECIDIR, "Requieren atención", "Relevo no puede seguir sin una persona.", _con_aviso, "aviso"),
    Cola(
        "anulaciones",
        DECIDIR,
        "Anulaciones por aprobar",
        "La solicitud afectada no avanza hasta que se aprueben o se denieguen.",
        lambda j: Q(estado=Estado.RECIBIDA, proceso__in=codigos_de(Anulacion)),
        permiso=permisos.ANULACIONES,
    ),
    Cola(
        "cortadas",
        DECIDIR,
        "Cortes de más de dos meses",
        "La deuda sigue sin pagarse, y ya se puede dar de baja el contrato.",
        _cortadas_hace_meses,
        sector=Sector.ELECTRICIDAD,
        permiso=permisos.ACTIVAR,
    ),
    Cola(
        "activar",
        CAMPO,
        "Activaciones por hacer",
        "Ha llegado su fecha prevista, o su límite, y no se activan solas.",
        _por_activar,
    ),
    Cola(
        "incidencias",
        CAMPO,
        "Incidencias abiertas",
        "Si no se subsanan en 30 días, su solicitud se rechaza sola.",
        lambda j: Q(estado=Estado.EN_INCIDENCIA),
        permiso=permisos.CAMPO,
    ),
    Cola(
        "respondidas",
        CAMPO,
        "Incidencias respondidas",
        "El comercializador ha contestado, y falta cerrarlas.",
        _con_incidencia_respondida,
        permiso=permisos.CAMPO,
    ),
    Cola(
        "caducan",
        CAMPO,
        "Incidencias a punto de caducar",
        f"Les quedan {DIAS_ANTES_DE_CADUCAR} días o menos.",
        lambda j: Q(estado=Estado.EN_INCIDENCIA, limite_espera__lte=j.hoy + timedelta(DIAS_ANTES_DE_CADUCAR)),
        "aviso",
        permiso=permisos.CAMPO,
    ),
)
