"""What has reached Relevo, or its channels, and is not read yet. Any of it may be an annulment."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from django.db.models import Q

from atr.buzon import entrada, interrumpidas, subidas
from atr.buzon.llegadas import dentro_de_la_espera
from atr.buzon.lotes import Origen, lotes
from atr.buzon.orden import anuladas_por
from atr.buzon.procedencia import SUELTOS, procedencia_de
from atr.flujos.cese import Cese
from atr.formatos import archivos
from atr.models import Canal, Carga, Estado
from atr.nucleo.adelantadas import Sena, senas_de
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente

# A clerk's action looks through this much, and no more: it holds its locks meanwhile.
MAX_FICHEROS, MAX_BYTES, MAX_LOTES = 250, 2 << 20, 2


def que_deben_esperar(canales: Collection[str]) -> Q:
    """The requests that time must leave alone while these channels, or SUELTOS, have something unread."""
    if SUELTOS in canales or _hay_cargas_sin_leer():
        return Q(pk__isnull=False)
    codigos = _remitentes(canales)
    # A transfer ends with the annulment of its baja, which is another retailer's.
    return Q(agente__codigo__in=codigos) | Q(vinculada__emisor__in=codigos) if codigos else Q()


def _remitentes(canales: Collection[str]) -> set[str]:
    procedencias = filter(None, map(procedencia_de, canales))
    codigos = Agente.objects.values_list("codigo", flat=True)
    return {codigo for procedencia in procedencias for codigo in codigos if not procedencia.veto(codigo)}


def _hay_cargas_sin_leer() -> bool:
    """One that is stuck, or was killed, counts for an hour from when that was first seen."""
    if not (cargas := [*subidas.sin_leer().filter(simulada=False), *interrumpidas.sin_terminar()]):
        return False
    paradas = {carga.pk for carga in interrumpidas.sin_atender()} | {carga.pk for carga in cargas if carga.subidos}
    Carga.objects.filter(pk__in=paradas, parada_en=None).update(parada_en=reloj.ahora())
    return any(carga.parada_en is None or dentro_de_la_espera(carga.parada_en) for carga in cargas)


def _se_puede_parar(solicitud: Proceso, accion: str, campos: Mapping[str, Any]) -> bool:
    """Whether the step commits to something that has not happened yet."""
    if accion == "activar" and campos.get("fecha") and _quita_el_suministro(solicitud):
        # Its date says that it was made. Unrecorded, an annulment would end it and nobody would reconnect.
        return not solicitud.suministro.con_suministro
    if accion in ("activar", "abrir_incidencia"):
        return not solicitud.trabajos_iniciados
    return accion in ("iniciar_trabajos", "dar_de_baja")


def _quita_el_suministro(solicitud: Proceso) -> bool:
    return isinstance(solicitud, Cese) and solicitud.cede_al_cambio


def antes_de_actuar(*, solicitud: Proceso, accion: str, campos: Mapping[str, Any], t: Tramite, **senal: Any) -> None:
    """Refuse a clerk's step that an unread message would have stopped. Work already begun can be recorded."""
    if not _se_puede_parar(solicitud, accion, campos):
        return
    sin_leer = t.tabla(_SinLeer.mirar)
    vinculada = t.solicitud(solicitud.vinculada_id) if sin_leer.anuladas and solicitud.vinculada_id else None
    if causa := sin_leer.reparo(solicitud, vinculada):
        raise ErrorDeNegocio(causa)


def reparos_para_empezar(solicitudes: Sequence[Proceso]) -> dict[int, str]:
    """Why `antes_de_actuar` would refuse to start a request's work, by its id. One look serves them all."""
    por_empezar = [
        s for s in solicitudes if s.abierta and not s.trabajos_iniciados and s.estado != Estado.POR_RECONECTAR
    ]
    if not por_empezar:
        return {}
    sin_leer = _SinLeer.mirar()
    vinculadas = Proceso.objects.in_bulk([s.vinculada_id for s in por_empezar if s.vinculada_id and sin_leer.anuladas])
    return {s.pk: causa for s in por_empezar if (causa := sin_leer.reparo(s, vinculadas.get(s.vinculada_id)))}


@dataclass(slots=True)
class _SinLeer:
    """A look inside the files that wait, which decides none of them."""

    anuladas: set[Sena] = field(default_factory=set)
    puntos: set[str] = field(default_factory=set)
    incompleto: bool = False
    # The agents whose channel has just failed, or has a file still arriving.
    incomunicados: set[str] = field(default_factory=set)

    @classmethod
    def mirar(cls) -> "_SinLeer":
        canales = Canal.objects.values_list("nombre", "sin_leer_desde", "llegando_desde")
        sin_leer = cls(incomunicados=_remitentes([c for c, *desde in canales if any(map(dentro_de_la_espera, desde))]))
        importando = interrumpidas.sin_terminar().values_list("parada_en", flat=True)
        sin_leer.incompleto = any(parada is None or dentro_de_la_espera(parada) for parada in importando)
        for numero, lote in enumerate(lotes(sin_leer._origenes()), 1):
            sin_leer.anuladas.update(*map(anuladas_por, lote.tramos))
            sin_leer.puntos.update(registro.cups for tramo in lote.tramos for registro in tramo.registros)
            if numero > MAX_LOTES:
                sin_leer.incompleto = True
                break
        return sin_leer

    def reparo(self, solicitud: Proceso, vinculada: Proceso | None) -> str:
        for una in filter(None, (solicitud, vinculada)):
            if not self.anuladas.isdisjoint(senas_de(una.proceso, una.emisor, una.cups, una.referencia)):
                return (
                    f"Ha llegado una anulación de {una}, que todavía no se ha leído: "
                    "espere a la próxima ronda (orden «procesar»)."
                )
        if solicitud.cups in self.puntos and _quita_el_suministro(solicitud):
            return (
                "Ha llegado un mensaje sobre este punto que todavía no se ha leído, y puede ser el pago de la deuda o "
                "un cambio: espere a la próxima ronda (orden «procesar»)."
            )
        a_ciegas = self.incompleto or solicitud.emisor in self.incomunicados
        if a_ciegas and isinstance(solicitud, Cese) and solicitud.es_por_impago:
            return (
                "Quedan mensajes sin leer en el buzón, en una importación o en el canal del comercializador, y uno "
                "puede ser el aviso de que la deuda se ha pagado. Espere a que se lean: si algo falla, una hora como "
                "mucho."
            )
        return ""

    def _origenes(self) -> Iterator[Origen]:
        rutas: list[Path] = list(islice(entrada.en_espera(), MAX_FICHEROS + 1))
        rutas += [ruta for carga in subidas.sin_leer().filter(simulada=False) for ruta in subidas.rutas_de(carga)]
        peso = 0
        for numero, ruta in enumerate(rutas):
            try:
                peso += ruta.lstat().st_size
            except OSError:
                continue
            if numero == MAX_FICHEROS or peso > MAX_BYTES:
                self.incompleto = True
                return
            if not ruta.is_symlink():
                yield Origen(ruta.name, archivos.piezas_de_ruta(ruta, ruta.name), ruta.name)
