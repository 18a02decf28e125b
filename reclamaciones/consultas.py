"""The claims' queues on the home page, and their report."""

from collections import Counter, defaultdict

from django.db.models import Count, Q

from atr.listados.colas import Cola, registrar_colas
from atr.listados.informes import Apartado, Criterio, cumplimiento, registrar_informe
from atr.models import Estado
from maestras.models.agentes import HABILES_PARA_CERRAR
from maestras.tablas.codigos import Codigos
from reclamaciones.flujo import EN_TRAMITE
from reclamaciones.sectores import POR_CODIGO

GRUPO = "Reclamaciones"
EN_CURSO, SIN_TRAMITAR = "En curso", "Rechazada o anulada"
_TONOS = {"01": "bien", "02": "mal", "03": "aviso", "05": "espera"}

registrar_colas(
    Cola(
        "reclamaciones",
        GRUPO,
        "Reclamaciones por trabajar",
        "Aceptadas, y sin esperar nada del comercializador.",
        lambda j: Q(proceso__in=POR_CODIGO, estado=Estado.ACEPTADA),
    ),
    Cola(
        "agotadas",
        GRUPO,
        "Con los 20 días agotados",
        "El comercializador no ha enviado la información a tiempo. Ninguna se cierra sola.",
        lambda j: Q(proceso__in=POR_CODIGO, estado=Estado.PENDIENTE_INFORMACION, limite_espera__lt=j.hoy),
        "aviso",
    ),
)


@registrar_informe("reclamaciones", "Reclamaciones")
def informe(criterio: Criterio) -> list[Apartado]:
    reclamaciones = criterio.solicitudes().filter(proceso__in=POR_CODIGO)
    codigos = Codigos()
    subtipos: dict[str, Counter[str]] = defaultdict(Counter)
    rotulos: dict[str, str] = {}
    grupos = reclamaciones.values_list("proceso", "tipo", "estado", "abierta", "motivo").annotate(Count("pk"))
    varios_sectores = len({grupo[0] for grupo in grupos}) > 1
    for proceso, subtipo, estado, abierta, motivo, cuantas in grupos:
        modelo = POR_CODIGO[proceso]
        if estado == Estado.CERRADA:
            # The official labels give each result two names, and a column has room for one.
            rotulos[motivo] = codigos.rotulo(modelo.TABLAS.resultado, motivo).split(" / ")[0]
        columna = motivo if estado == Estado.CERRADA else EN_CURSO if abierta else SIN_TRAMITAR
        sector = f" ({modelo.SECTOR})" if varios_sectores else ""
        subtipos[codigos.rotulo(modelo.TABLA_DE_TIPO, subtipo) + sector][columna] += cuantas
    rotulos = dict(sorted(rotulos.items()))
    series = {rotulo: _TONOS.get(codigo, "neutra") for codigo, rotulo in rotulos.items()}
    series |= {EN_CURSO: "curso", SIN_TRAMITAR: "neutra"}
    filas = [
        (rotulo, *(cuenta[columna] for columna in (*rotulos, EN_CURSO, SIN_TRAMITAR)), cuenta.total())
        for rotulo, cuenta in sorted(subtipos.items(), key=lambda par: (-par[1].total(), par[0]))
    ]
    nota = "Una reclamación retipificada cuenta en su subtipo final."
    return [
        Apartado("subtipos", "Por subtipo y resultado", nota, ("Subtipo", *series, "Total"), filas, series),
        cumplimiento(
            "cierre",
            "Plazo de cierre",
            f"{HABILES_PARA_CERRAR} días hábiles, o menos si lo piden la ley, la propia reclamación o los ajustes.",
            reclamaciones,
            criterio.hoy,
            hecho="fecha_fin",
            limite="limite_fin",
            corre=Q(estado__in=EN_TRAMITE),
        ),
    ]
