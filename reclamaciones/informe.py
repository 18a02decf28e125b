"""The claims' report: the backlog from start to end, and how the period's claims went."""

from collections.abc import Callable, Sequence

from django.db.models import Q, QuerySet

from atr.informes.correcciones import correcciones
from atr.informes.definicion import Apartado, Criterio, registrar_informe
from atr.informes.plazos import CIERRE, cumplimientos
from atr.informes.recuento import TODAS, Recuento
from atr.models import Estado, Foto
from maestras.tablas.codigos import Codigos
from reclamaciones.flujo import Reclamacion
from reclamaciones.sectores import POR_CODIGO, POR_SECTOR

SIN_TRAMITAR, SIN_DATO = "Rechazada o anulada", "No consta"
_TONOS = {"01": "bien", "02": "mal", "03": "aviso", "05": "espera"}
_DEL_SECTOR = ("proceso", "sector_propio")
_CUADRE = (
    "Las pendientes al inicio más las recibidas, menos las terminadas, son las pendientes al final. "
    "Una reclamación retipificada cuenta en el subtipo que tenía el día del informe."
)


@registrar_informe("reclamaciones", "Reclamaciones")
def informe(criterio: Criterio) -> list[Apartado]:
    ultimo = min(criterio.hasta, criterio.al)
    hasta_el_final = criterio.filtro(POR_CODIGO) & Q(fecha_recepcion__lte=ultimo)
    vivas = hasta_el_final & (Q(terminada_el=None) | Q(terminada_el__gte=criterio.desde))
    fotos, rotulos = criterio.fotos(vivas), _Rotulos(criterio.fotos(vivas))
    recibida, terminada = Q(fecha_recepcion__gte=criterio.desde), Q(terminada_el__lte=ultimo)
    finales = {titulo: Q(estado=Estado.CERRADA, motivo=motivo) for titulo, motivo in rotulos.resultados.items()}
    finales[SIN_TRAMITAR] = Q(abierta=False) & ~Q(estado=Estado.CERRADA)
    tonos = {titulo: _TONOS.get(motivo, "neutra") for titulo, motivo in rotulos.resultados.items()}
    tonos[SIN_TRAMITAR] = "neutra"

    cartera = {"Pendientes al inicio": ~recibida, "Recibidas": recibida}
    cartera |= {titulo: terminada & final for titulo, final in finales.items()}
    cartera["Pendientes al final"] = Q(terminada_el=None) | Q(terminada_el__gt=ultimo)
    recuento = Recuento(fotos, (*_DEL_SECTOR, "tipo", "reclamante", "provincia"), cartera)

    def por(clave: str, campos: Sequence[str], rotular: Callable[..., str]) -> Apartado:
        cifras = recuento.por(campos, rotular)
        return Apartado(
            f"por_{clave}",
            f"Pendientes por {clave}",
            _CUADRE if clave == "subtipo" else "",
            (clave.capitalize(), *cartera),
            cifras.de_mas_a_menos(2),
            tonos | {"Pendientes al final": "curso"},
            total=cifras.total(),
            detras=cifras.detras,
        )

    del_periodo, por_subtipo = criterio.fotos(criterio.recibidas(POR_CODIGO)), (*_DEL_SECTOR, "tipo")
    *resultados, sin_tramitar = finales.items()
    columnas = dict([*resultados, ("En curso", Q(abierta=True)), sin_tramitar, ("Total", TODAS)])
    recibidas = Recuento(del_periodo, por_subtipo, columnas).por(por_subtipo, rotulos.subtipo)
    return [
        por("subtipo", por_subtipo, rotulos.subtipo),
        por("reclamante", (*_DEL_SECTOR, "reclamante"), rotulos.reclamante),
        por("provincia", ["provincia"], rotulos.provincia),
        Apartado(
            "subtipos",
            "Recibidas, por resultado",
            "Solo las recibidas en el periodo, según cómo estaban al acabar el día del informe.",
            ("Subtipo", *columnas),
            recibidas.de_mas_a_menos(),
            tonos | {"En curso": "curso"},
            total=recibidas.total(),
            detras=recibidas.detras,
        ),
        *cumplimientos(del_periodo, criterio.al, CIERRE),
        *correcciones(criterio, vivas),
    ]


def _modelo(proceso: str, propio: str) -> type[Reclamacion]:
    return POR_SECTOR[propio or POR_CODIGO[proceso].SECTOR]


class _Rotulos:
    """The sectors give different meanings to one code, so a label names its sector where both appear."""

    def __init__(self, fotos: QuerySet[Foto]) -> None:
        self._codigos = Codigos()
        hallados = fotos.values_list(*_DEL_SECTOR, "estado", "motivo").distinct()
        grupos = [(_modelo(proceso, propio), estado, motivo) for proceso, propio, estado, motivo in hallados]
        self._varios_sectores = len({grupo[0] for grupo in grupos}) > 1
        tablas = sorted({(motivo, de.TABLAS.resultado) for de, estado, motivo in grupos if estado == Estado.CERRADA})
        # The official labels give each result two names, and a column has room for one.
        nombres = {motivo: self._codigos.rotulo(tabla, motivo).split(" / ")[0] for motivo, tabla in reversed(tablas)}
        # A column's title → its result.
        self.resultados = {nombres[motivo]: motivo for motivo in sorted(nombres)}

    def subtipo(self, proceso: str, propio: str, codigo: str) -> str:
        modelo = _modelo(proceso, propio)
        return self._del_sector(modelo, modelo.TABLA_DE_TIPO, codigo)

    def reclamante(self, proceso: str, propio: str, codigo: str) -> str:
        modelo = _modelo(proceso, propio)
        return self._del_sector(modelo, modelo.TABLAS.reclamante, codigo)

    def provincia(self, codigo: str) -> str:
        return self._codigos.rotulo("provincia", codigo) or SIN_DATO

    def _del_sector(self, modelo: type[Reclamacion], tabla: str, codigo: str) -> str:
        rotulo = self._codigos.rotulo(tabla, codigo) or SIN_DATO
        return f"{rotulo} ({modelo.SECTOR})" if self._varios_sectores else rotulo
