"""Lists of requests as spreadsheets."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects

from atr.listados.paginacion import completar, ligeras
from atr.listados.partes import ultima_real
from atr.models import Estado, Plazo, Solicitud
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.relacionadas import agrupar
from maestras.models import PuntoSuministro
from maestras.tablas.codigos import Codigos

LOTE = 500
_ESTADOS, _PLAZOS = dict(Estado.choices), dict(Plazo.choices)
_DE_SOLICITUDES = {
    "ID": 26,
    "Proceso": 32,
    "Tipo": 32,
    "Referencia": 14,
    "Código propio": 14,
    "Comercializador": 32,
    "CUPS": 24,
    "Titular actual": 32,
    "Estado": 22,
    "Motivo o resultado": 40,
    "Recibida": 17,
    "Respondida": 12,
    "Fecha prevista": 14,
    "Activada o cerrada": 18,
    "Vence": 12,
    "Plazo": 22,
    "Asignada a": 14,
    "Aviso": 50,
}
# Only the ID and the columns to fill in are read back: the others' names are no field of any action.
PARA_ORIENTARSE = {
    "Proceso": 26,
    "CUPS": 24,
    "Titular": 30,
    "Dirección": 34,
    "Contador actual": 16,
    "Fecha prevista": 14,
    "Última real": 26,
    "Por qué espera": 36,
}
_POR_RELLENAR = {
    "Lectura": 12,
    "Fecha": 12,
    "Lectura retirado": 16,
    "Tipo de lectura": 15,
    "Confirmar": 11,
    "Hora": 8,
    "Contador número": 17,
    "Contador modelo": 17,
    "Contador tipo": 14,
    "Contador propiedad": 19,
    "Contador presión": 17,
}


def hoja_de_solicitudes(consulta: QuerySet[Solicitud]) -> Hoja:
    codigos = Codigos()
    filas = (
        (
            s.identificador,
            f"{s.proceso} · {s.TITULO}",
            s.rotulo_de_tipo(codigos),
            s.referencia,
            s.codigo,
            str(s.agente),
            s.cups,
            s.titular,
            _ESTADOS[s.estado],
            s.rotulo_de_motivo(codigos),
            s.recibida_en,
            s.fecha_respuesta,
            s.fecha_prevista,
            s.fecha_fin,
            s.vence,
            _PLAZOS.get(s.plazo),
            s.asignada.get_username() if s.asignada else None,
            s.aviso,
        )
        for lote in _por_lotes(consulta)
        for s in lote
    )
    return Hoja("Solicitudes", _DE_SOLICITUDES, filas)


def plantilla_de_lecturas(consulta: QuerySet[Solicitud], direccion: Callable[[PuntoSuministro, Codigos], str]) -> Hoja:
    codigos = Codigos()

    def filas() -> Iterator[Sequence[Any]]:
        for lote in _por_lotes(consulta):
            cargar_puntos(lote)
            for s in lote:
                contador = s.punto.contador.numero if s.punto and s.punto.contador else None
                donde = direccion(s.punto, codigos) if s.punto else None
                que = ": ".join(filter(None, (s.titulo, s.rotulo_de_tipo(codigos))))
                conocido = (s.identificador, que, s.cups, s.titular, donde, contador, s.fecha_prevista)
                situacion = (ultima_real(s.punto) if s.punto else None, s.get_espera_display())
                # The readings and the date are left for Excel to type; the rest is text.
                yield (*conocido, *situacion, None, None, None, *[""] * (len(_POR_RELLENAR) - 3))

    return Hoja("Lecturas", {"ID": 26} | PARA_ORIENTARSE | _POR_RELLENAR, filas())


def cargar_puntos(solicitudes: Sequence[Any]) -> None:
    """Load each request's point. Their meters and readings then take one query each."""
    prefetch_related_objects(solicitudes, "punto")
    agrupar([solicitud.punto for solicitud in solicitudes if solicitud.punto])


def _por_lotes(consulta: QuerySet[Solicitud]) -> Iterator[list[Any]]:
    filas = ligeras(consulta).iterator(LOTE)
    while lote := list(islice(filas, LOTE)):
        completar(lote)
        yield lote
