"""Everything that a request's page shows, each part read once and only if a template asks for it."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.contrib.auth import get_user_model
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from atr.flujos.activacion import TRAS_ACEPTAR
from atr.listados import partes
from atr.models import AvisoAlConsumidor, Evento, Incidencia, Mensaje, Seguimiento
from atr.nucleo import inventario, permisos
from atr.nucleo.acciones import Accion
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso
from atr.servicios import operaciones
from atr.servicios.visibilidad import visibles
from atr.servicios.vistazos import movimiento_de, reparos
from atr.web.ficha import campos
from atr.web.ficha.datos_del_punto import DatosDelPunto
from atr.web.ficha.pasos import Paso, pasos
from atr.web.ficha.puntos import direccion
from maestras.models import Agente
from maestras.registro.frases import sin_nombres
from maestras.tablas.calendario import Calendario
from maestras.tablas.codigos import Codigos

MAX_DEL_PUNTO = 12
# The page's heading already has them.
_EN_LA_CABECERA = ("cups", "comreferencenum", "reqcode")


@dataclass(frozen=True, slots=True)
class Intercambio:
    """A message, in or out. `enviado` is None for one that came in."""

    momento: datetime
    paso: str
    agente: Agente
    url: str
    descarga: str
    enviado: Mensaje | None = None


@dataclass(frozen=True, slots=True)
class Oferta:
    nombre: str
    accion: Accion
    reparo: str


def asignables() -> QuerySet[Any]:
    usuarios: Any = get_user_model().objects
    return usuarios.with_perm(permisos.ORGANIZAR, backend="django.contrib.auth.backends.ModelBackend")


class Ficha:
    def __init__(self, solicitud: Proceso, actor: Actor) -> None:
        self.solicitud, self.actor = solicitud, actor
        self.codigos = Codigos()
        self.hoy = timezone.localdate()

    @classmethod
    def de(cls, pk: int, usuario: Any) -> "Ficha":
        consulta = Proceso.objects.select_related("agente", "punto", "asignada", "cargo__agente")
        actor = Actor.de(usuario)
        if (filtro := visibles(actor)) and not consulta.filter(filtro, pk=pk).exists():
            raise PermissionDenied("Esa solicitud no es, o ya no es, un trabajo de campo pendiente.")
        return cls(get_object_or_404(consulta, pk=pk), actor)

    def plantilla_propia(self, sufijo: str = "") -> str:
        return f"{self.solicitud._meta.app_label}/{self.solicitud.PLANTILLA or self.solicitud.proceso}{sufijo}.html"

    @cached_property
    def calendario(self) -> Calendario:
        return Calendario.cargar()

    @cached_property
    def ofertas(self) -> dict[str, Oferta]:
        permitidas = operaciones.acciones_permitidas(self.solicitud, self.actor)
        peros = reparos(self.solicitud) if permitidas else {}
        return {nombre: Oferta(nombre, una, sin_nombres(peros.get(nombre, ""))) for nombre, una in permitidas.items()}

    @cached_property
    def usuarios(self) -> list[Any]:
        return list(asignables().order_by("username"))

    # What it says

    @cached_property
    def tipo(self) -> str:
        return self.solicitud.rotulo_de_tipo(self.codigos)

    @cached_property
    def grupos(self) -> list[campos.Grupo]:
        return campos.grupos_de(self.solicitud.esquema, self.solicitud.datos, self.codigos, sin=_EN_LA_CABECERA)

    @cached_property
    def sin_aplicar(self) -> list[str]:
        """Less what a flag already says."""
        textos = inventario.sin_aplicar(self.solicitud, self.seguimientos)
        return [texto for texto in textos if texto not in self.solicitud.aviso]

    @cached_property
    def direccion(self) -> str:
        return direccion(self.solicitud.punto, self.codigos) if self.solicitud.punto else ""

    @cached_property
    def parte(self) -> partes.Parte | None:
        return partes.preparar([self.solicitud], self.hoy, self.codigos)[0] if self.solicitud.punto else None

    @cached_property
    def cambios(self) -> list[tuple[str, str, str]]:
        """(name, before, after)"""
        solicitud = self.solicitud
        movimiento = movimiento_de(solicitud) if solicitud.ANTES_Y_DESPUES else None
        return DatosDelPunto(solicitud.suministro, self.codigos).antes_y_despues(movimiento) if movimiento else []

    # What has happened to it

    @cached_property
    def avisos_al_consumidor(self) -> list[AvisoAlConsumidor]:
        avisos = AvisoAlConsumidor.objects.filter(solicitud_id=self.solicitud.pk).select_related("correo")
        return list(avisos.order_by("pk")) if self.solicitud.AVISA_AL_CONSUMIDOR else []

    @cached_property
    def eventos(self) -> list[Evento]:
        eventos = list(self.solicitud.eventos.all())
        # Its limits count from when its file landed, which may be before it was read.
        if eventos and eventos[0].accion == "recibir":
            eventos[0].momento = self.solicitud.recibida_en
        return eventos

    @property
    def visita(self) -> date | None:
        return self.solicitud.fecha_visita if self.solicitud.estado in TRAS_ACEPTAR else None

    @cached_property
    def pasos(self) -> list[Paso]:
        return pasos(self.solicitud, self.eventos)

    @cached_property
    def examen(self) -> Evento | None:
        """The last time that the checks ran."""
        return next((evento for evento in reversed(self.eventos) if evento.comprobaciones), None)

    @property
    def cambio_de_fecha(self) -> Evento | None:
        """The last step that moved its foreseen date away from the one that it was accepted with."""
        fijadas = [evento for evento in self.eventos if evento.nueva_fecha]
        return fijadas[-1] if fijadas and fijadas[-1].nueva_fecha != fijadas[0].nueva_fecha else None

    @cached_property
    def desenlace(self) -> Evento | None:
        """The step that ended it."""
        cambios = [evento for evento in self.eventos if evento.antes != evento.despues]
        return cambios[-1] if cambios and not self.solicitud.abierta else None

    @cached_property
    def seguimientos(self) -> list[Seguimiento]:
        return list(self.solicitud.seguimientos.all())

    @cached_property
    def incidencias(self) -> list[tuple[Incidencia, str, list[tuple[Seguimiento, list[campos.Grupo]]]]]:
        """The latest first, each with its reason's label and the retailer's replies."""
        return [
            (
                incidencia,
                self.codigos.rotulo(f"incidencia_{self.solicitud.SECTOR}", incidencia.motivo),
                [(uno, self._respuesta(uno)) for uno in self.seguimientos if uno.incidencia_id == incidencia.pk],
            )
            for incidencia in self.solicitud.incidencias.order_by("-pk")
        ]

    def _respuesta(self, seguimiento: Seguimiento) -> list[campos.Grupo]:
        sobran = (*_EN_LA_CABECERA, "reqdate", "reqhour")
        return campos.grupos_de(seguimiento.esquema, seguimiento.datos, self.codigos, sin=sobran)

    @cached_property
    def intercambios(self) -> list[Intercambio]:
        solicitud = self.solicitud
        entradas = [(uno.recibido_en, uno.paso, "ver_seguimiento", uno.pk, uno.fichero_id) for uno in self.seguimientos]
        if solicitud.fichero_id:
            inicial = (solicitud.recibida_en, paso_inicial(solicitud), "ver_recibido", solicitud.pk)
            entradas.insert(0, (*inicial, solicitud.fichero_id))
        todos = [
            Intercambio(cuando, paso, solicitud.agente, reverse(ruta, args=[pk]), _url("descargar_fichero", fichero))
            for cuando, paso, ruta, pk, fichero in entradas
        ]
        mensajes = solicitud.mensajes.select_related("destinatario", "envio").defer("xml", "envio__contenido")
        for uno in mensajes.order_by("pk"):
            rutas = _url("ver_enviado", uno.pk), _url("descargar_mensaje", uno.pk)
            todos.append(Intercambio(uno.creado_en, uno.paso, uno.destinatario, *rutas, enviado=uno))
        return sorted(todos, key=lambda intercambio: intercambio.momento)

    # The requests around it. They are found through the CUPS, because the links between requests have no index.

    @cached_property
    def _vecinas(self) -> dict[int, Proceso]:
        solicitud = self.solicitud
        enlazadas = Q(pk__in=[solicitud.retenida_por_id, solicitud.anulacion_id, solicitud.vinculada_id])
        consulta = Proceso.objects.filter(enlazadas | Q(cups=solicitud.cups) if solicitud.cups else enlazadas)
        otras = consulta.exclude(pk=solicitud.pk).select_related("agente").defer("datos").order_by("-pk")
        return {otra.pk: otra for otra in otras}

    @property
    def retenida_por(self) -> Proceso | None:
        return self._vecinas.get(self.solicitud.retenida_por_id or 0)

    @property
    def anulacion(self) -> Proceso | None:
        return self._vecinas.get(self.solicitud.anulacion_id or 0)

    @property
    def vinculada(self) -> Proceso | None:
        return self._vecinas.get(self.solicitud.vinculada_id or 0)

    @property
    def retenidas(self) -> list[Proceso]:
        return [otra for otra in self._vecinas.values() if otra.retenida_por_id == self.solicitud.pk]

    @property
    def dependientes(self) -> list[Proceso]:
        """Those in progress that hang from this one, other than its annulment."""
        propias = (otra for otra in self._vecinas.values() if otra.vinculada_id == self.solicitud.pk)
        return [otra for otra in propias if otra.abierta and otra.pk != self.solicitud.anulacion_id]

    @property
    def del_punto(self) -> list[Proceso]:
        return [otra for otra in self._vecinas.values() if otra.cups and otra.cups == self.solicitud.cups]

    @property
    def ultimas_del_punto(self) -> list[Proceso]:
        return self.del_punto[:MAX_DEL_PUNTO]


def paso_inicial(solicitud: Proceso) -> str:
    """An electricity message's key ends in its step. In gas, a retailer's request is always an A1."""
    return solicitud.MENSAJE.rpartition("/")[2] if "/" in solicitud.MENSAJE else "A1"


def _url(ruta: str, pk: int) -> str:
    return reverse(ruta, args=[pk])
