"""Lists of requests as spreadsheets."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects
from django.utils.text import capfirst

from atr.listados.paginacion import completar, ligeras
from atr.listados.partes import ultima_real
from atr.models import Estado, Plazo, Solicitud
from atr.nucleo.catalogo import procesos
from atr.servicios.moldes import Moldes
from maestras.herramientas.hojas.escritor import Hoja
from maestras.herramientas.relacionadas import agrupar
from maestras.models import Agente, PuntoSuministro
from maestras.models.medida import PERIODOS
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
# What the regulator's statistics ask for, in its codes.
DE_ESTADISTICA = {
    "Provincia": 11,
    "Peaje o tarifa": 15,
    "Comercializador saliente": 32,
    "Terminada": 12,
    "Código de rechazo": 18,
    "Terminó sola por": 22,
    "Tipo de reclamante": 19,
    "Subtipo": 10,
    "Resultado": 11,
    "Compensación (€)": 18,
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
    "Qué hay que anotar": 36,
}
# The first to fill in, where any row takes them. The rest follow in the order of their forms.
_PRIMERAS = ("lectura", "fecha", "tipo_lectura", "confirmar", "hora")
# A column's title is its field's name, spelt as a word: the reader ignores case, accents and «de».
_PALABRAS = {
    palabra.translate(str.maketrans("áéíóú", "aeiou")): palabra
    for palabra in (
        *("número", "presión", "dígitos", "inspección", "fabricación", "discriminación"),
        *("tensión", "telegestión", "tecnología"),
    )
} | {periodo: periodo.upper() for periodo in PERIODOS}


class Estadistica:
    def __init__(self) -> None:
        self.codigos, self.agentes = Codigos(), {agente.pk: str(agente) for agente in Agente.objects.all()}
        self._reclamaciones = {codigo for codigo, modelo in procesos().items() if hasattr(modelo.PLAZOS, "cerrar")}

    def de(self, s: Any) -> tuple[Any, ...]:
        """The cells of `DE_ESTADISTICA`."""
        cerrada = s.estado == Estado.CERRADA
        return (
            s.provincia,
            s.peaje_o_tarifa,
            self.agentes.get(s.saliente_id),
            s.terminada_el,
            None if cerrada else s.motivo,
            s.get_final_display(),
            s.reclamante,
            s.tipo if s.proceso in self._reclamaciones else None,
            s.motivo if cerrada else None,
            s.compensacion,
        )


def hoja_de_solicitudes(consulta: QuerySet[Solicitud]) -> Hoja:
    estadistica = Estadistica()
    codigos = estadistica.codigos
    filas = (
        (
            s.identificador,
            f"{s.proceso} · {s.TITULO}",
            s.rotulo_de_tipo(codigos),
            s.referencia,
            s.codigo,
            str(s.agente or ""),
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
            *estadistica.de(s),
        )
        for lote in _por_lotes(consulta)
        for s in lote
    )
    return Hoja("Solicitudes", _DE_SOLICITUDES | DE_ESTADISTICA, filas)


def plantilla_de_lecturas(consulta: QuerySet[Solicitud], direccion: Callable[[PuntoSuministro, Codigos], str]) -> Hoja:
    """It has the columns that its rows take."""
    codigos, solicitudes = Codigos(), list(consulta)
    completar(solicitudes)
    cargar_puntos(solicitudes)
    moldes, filas = Moldes(codigos), []
    campos = dict.fromkeys(("lectura", "fecha"))
    s: Any
    for s in solicitudes:
        if molde := moldes.de(s):
            campos |= dict.fromkeys(molde.de_la_hoja)
            contador = s.punto.contador.numero if s.punto.contador else None
            que = ": ".join(filter(None, (s.TITULO, s.rotulo_de_tipo(codigos))))
            conocido = (s.identificador, que, s.cups, s.titular, direccion(s.punto, codigos), contador)
            pide = "; ".join(str(campo.label) for campo in molde.del_caso.values())
            filas.append((*conocido, s.fecha_prevista, ultima_real(s.punto), s.get_espera_display(), pide))
    nombres = [*(campo for campo in _PRIMERAS if campo in campos), *(c for c in campos if c not in _PRIMERAS)]
    columnas = {titulo: max(12, len(titulo) + 4) for titulo in map(_titulo_de_columna, nombres)}
    # Figures and dates are left for Excel to type. The rest is text, and keeps its leading zeros.
    blancos = [None if nombre.startswith(("lectura", "fecha", "potencia")) else "" for nombre in nombres]
    return Hoja("Lecturas", {"ID": 26} | PARA_ORIENTARSE | columnas, [(*fila, *blancos) for fila in filas])


def _titulo_de_columna(campo: str) -> str:
    palabras = (_PALABRAS.get(palabra, palabra) for palabra in campo.split("_"))
    return str(capfirst(re.sub("^(tipo|modo|fecha|resultado) ", r"\1 de ", " ".join(palabras))))


def cargar_puntos(solicitudes: Sequence[Any]) -> None:
    """Load each request's point. Their meters and readings then take one query each."""
    prefetch_related_objects(solicitudes, "punto")
    agrupar([solicitud.punto for solicitud in solicitudes if solicitud.punto])


def _por_lotes(consulta: QuerySet[Solicitud]) -> Iterator[list[Any]]:
    filas = ligeras(consulta).iterator(LOTE)
    while lote := list(islice(filas, LOTE)):
        completar(lote)
        yield lote
