"""Everything that a request's page shows, each part read once and only if a template asks for it."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from atr.flujos.activacion import Activable
from atr.flujos.anulacion import Anulacion
from atr.listados import partes, siguiente_paso
from atr.models import AvisoAlConsumidor, Evento, Incidencia, Mensaje, Seguimiento, Visita
from atr.nucleo import inventario
from atr.nucleo.acciones import Accion
from atr.nucleo.ensayo import para_mirar
from atr.nucleo.permisos import Actor
from atr.nucleo.proceso import Proceso, Tramite
from atr.servicios import reparto, vistazos
from atr.servicios.visibilidad import NO_ES_UN_TRABAJO, visibles
from atr.web.ficha import campos, temas
from atr.web.ficha.anulada import PorAnular
from atr.web.ficha.pasos import Paso, pasos
from atr.web.ficha.puntos import direccion
from maestras.herramientas import reloj
from maestras.models import Agente
from maestras.registro.frases import sin_nombres
from maestras.registro.presentacion import cambios_por_columna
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
    # See `vistazos.Reparo`.
    reparo: str = ""
    de_hoy: bool = True
    desde: date | None = None
    otro_dia: bool = False


class Ficha:
    def __init__(self, solicitud: Proceso, actor: Actor) -> None:
        self.solicitud, self.actor = solicitud, actor
        self.codigos = Codigos()
        self.hoy = timezone.localdate()
        # Whether the action that was sent has been carried out.
        self.hecha = False

    @classmethod
    def de(cls, pk: int, usuario: Any) -> "Ficha":
        consulta = Proceso.objects.select_related("agente", "punto", "asignada", "cargo__agente", "atencion__usuario")
        actor = Actor.de(usuario)
        if (filtro := visibles(actor)) and not consulta.filter(filtro, pk=pk).exists():
            raise PermissionDenied(NO_ES_UN_TRABAJO)
        return cls(get_object_or_404(consulta, pk=pk), actor)

    def plantilla_propia(self, sufijo: str = "") -> str:
        return f"{self.solicitud._meta.app_label}/{self.solicitud.PLANTILLA or self.solicitud.proceso}{sufijo}.html"

    @cached_property
    def t(self) -> Tramite:
        """One for all that the page tries, so that each table is read once."""
        t = para_mirar(self.solicitud)
        t.codigos, t.calendario = self.codigos, self.calendario
        return t

    @cached_property
    def calendario(self) -> Calendario:
        return Calendario.cargar()

    @cached_property
    def posibles(self) -> dict[str, Accion]:
        """Whoever may take them."""
        return self.solicitud.acciones()

    @cached_property
    def ofertas(self) -> dict[str, Oferta]:
        """Those whose form the user may open, today's or not."""
        s = self.solicitud
        permitidas = {nombre: una for nombre, una in self.posibles.items() if self.actor.puede(s.permiso(nombre, una))}
        ofertas = {nombre: Oferta(nombre, una) for nombre, una in permitidas.items()}
        if isinstance(s, Activable) or "denegar_anulacion" in permitidas:
            for nombre, uno in vistazos.reparos(s, permitidas, self.t).items():
                causa = sin_nombres(uno.causa)
                ofertas[nombre] = Oferta(nombre, permitidas[nombre], causa, uno.con_la_de_hoy, uno.desde, uno.otro_dia)
        return ofertas

    @property
    def de_hoy(self) -> list[Oferta]:
        """Those that end it badly go last, also after the added ones."""
        return sorted(
            (una for una in self.ofertas.values() if una.de_hoy), key=lambda una: una.accion.tono == "negativa"
        )

    @cached_property
    def vedadas(self) -> list[Oferta]:
        """What the clerk would expect to do and cannot today. A cause is told once."""
        s = self.solicitud
        vedadas = [una for una in self.ofertas.values() if not una.de_hoy]
        for nombre, (accion, causa) in vistazos.impedidas(s, self.posibles).items():
            if self.actor.puede(s.permiso(nombre, accion)):
                vedadas.append(Oferta(nombre, accion, causa, de_hoy=False))
        distintas: dict[object, Oferta] = {}
        for una in vedadas:
            distintas.setdefault(una.desde or una.reparo, una)
        return list(distintas.values())

    @cached_property
    def usuarios(self) -> list[Any]:
        return list(reparto.quienes_pueden(self.solicitud))

    @property
    def la_atiende(self) -> str:
        """The colleague whom a queue has sent to it, if any."""
        atencion = getattr(self.solicitud, "atencion", None)
        ajena = atencion and atencion.usuario != self.actor.usuario and atencion.hasta > reloj.ahora()
        return str(atencion) if ajena and self.solicitud.abierta else ""

    # What it says

    @cached_property
    def tipo(self) -> str:
        return self.solicitud.rotulo_de_tipo(self.codigos)

    @cached_property
    def grupos(self) -> list[campos.Grupo]:
        return campos.grupos_de(self.solicitud.esquema, self.solicitud.datos, self.codigos, sin=_EN_LA_CABECERA)

    @cached_property
    def temas(self) -> list[temas.Tema]:
        return temas.de_lo_pedido(self.grupos)

    @cached_property
    def sin_aplicar(self) -> list[str]:
        """Less what a flag already says."""
        textos = inventario.sin_aplicar(self.solicitud, self.seguimientos)
        return [texto for texto in textos if texto not in self.solicitud.aviso]

    @cached_property
    def direccion(self) -> str:
        self.codigos.precargar("provincia", f"tipo_via_{self.solicitud.SECTOR}")
        return direccion(self.solicitud.punto, self.codigos) if self.solicitud.punto else ""

    @cached_property
    def parte(self) -> partes.Parte | None:
        return partes.preparar([self.solicitud], self.hoy, self.codigos)[0] if self.solicitud.punto else None

    @cached_property
    def cambios(self) -> dict[str, list[tuple[str, str, str]]]:
        """(name, before, after), by heading."""
        s = self.solicitud
        if not (s.ANTES_Y_DESPUES and (movimiento := vistazos.movimiento_de(s, self.t))):
            return {}
        for campo in ("comercializador", "comercializador_anterior"):
            setattr(movimiento, campo, self.t.agentes.get(getattr(movimiento, f"{campo}_id")))
        filas = cambios_por_columna(movimiento, s.suministro.sector, self.codigos)
        # On a point that had no contract, all the rest would only repeat the request.
        return temas.de_los_cambios(fila for fila in filas if movimiento.comercializador_anterior or fila[2] != "—")

    @property
    def a_anular(self) -> PorAnular | None:
        objetivo = self.vinculada if isinstance(self.solicitud, Anulacion) else None
        return PorAnular(objetivo, self.codigos, self.hoy) if objetivo else None

    @property
    def como_van_los_trabajos(self) -> str:
        return siguiente_paso.trabajos(self.solicitud, self.hoy)

    # What has happened to it

    @cached_property
    def avisos_al_consumidor(self) -> list[AvisoAlConsumidor]:
        avisos = AvisoAlConsumidor.objects.filter(solicitud_id=self.solicitud.pk).select_related("correo")
        return list(avisos.order_by("pk")) if self.solicitud.AVISA_AL_CONSUMIDOR or self.visitas else []

    @cached_property
    def eventos(self) -> list[Evento]:
        eventos = list(self.solicitud.eventos.all())
        # Its limits count from when its file landed, which may be before it was read.
        if eventos and eventos[0].accion == "recibir":
            eventos[0].momento = self.solicitud.recibida_en
        return eventos

    @property
    def visita(self) -> date | None:
        return self.solicitud.fecha_visita

    @cached_property
    def visitas(self) -> list[Visita]:
        """The latest first."""
        return list(self.solicitud.citas.select_related("cuadrilla").order_by("-pk"))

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
                [
                    (uno, grupos_de_respuesta(uno, self.codigos))
                    for uno in self.seguimientos
                    if uno.incidencia_id == incidencia.pk
                ],
            )
            for incidencia in self.solicitud.incidencias.order_by("-pk")
        ]

    @cached_property
    def intercambios(self) -> list[Intercambio]:
        solicitud = self.solicitud
        entradas = [(uno.recibido_en, uno.paso, "ver_seguimiento", uno.pk, uno.fichero_id) for uno in self.seguimientos]
        if solicitud.fichero_id:
            inicial = (solicitud.recibida_en, paso_inicial(solicitud), "ver_recibido", solicitud.pk)
            entradas.insert(0, (*inicial, solicitud.fichero_id))
        todos = [
            Intercambio(
                cuando, paso, solicitud.comercializador, reverse(ruta, args=[pk]), _url("descargar_fichero", fichero)
            )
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


def grupos_de_respuesta(seguimiento: Seguimiento, codigos: Codigos) -> list[campos.Grupo]:
    sobran = (*_EN_LA_CABECERA, "reqdate", "reqhour")
    return campos.grupos_de(seguimiento.esquema, seguimiento.datos, codigos, sin=sobran)


def paso_inicial(solicitud: Proceso) -> str:
    """An electricity message's key ends in its step. In gas, a retailer's request is always an A1."""
    return solicitud.MENSAJE.rpartition("/")[2] if "/" in solicitud.MENSAJE else "A1"


def _url(ruta: str, pk: int) -> str:
    return reverse(ruta, args=[pk])
