"""What a table may do only when it is forced: put back what was replaced, or take a protection away."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from maestras.herramientas.en_bloque import entre
from maestras.importacion.edicion import Edicion
from maestras.models import Contrato, EstadoPunto, ValorSustituido
from maestras.models.contratos import NO_ESENCIAL, PERSONALES, SEUDONIMO
from maestras.registro import hallazgos, sustituidos
from maestras.registro.fotos import VACIOS, Cambios
from maestras.registro.movimientos import legible

_ELECTRODEPENDIENTE, _PROTEGIDO = "01", "1"
QUIZA_ANONIMIZADO = (
    "el punto tuvo un titular ya anonimizado, que puede ser este: "
    "si es uno nuevo, dé un «contrato_desde» posterior al del último contrato."
)


def protecciones_perdidas(cambios: Cambios, *, contratado: bool) -> dict[str, str]:
    """The cause, by column. They are also lost with the contract, and the bono social with the holder."""
    causas = {}
    antes, despues = cambios.get("esencial", ("", ""))
    sin_proteccion = (*VACIOS, *NO_ESENCIAL)
    if antes not in sin_proteccion and (despues in sin_proteccion or antes == _ELECTRODEPENDIENTE):
        causas["esencial"] = f"el suministro es esencial («{antes}»), y la fila le quita esa protección."
    if cambios.get("bono_social", [None])[0]:
        causas["bono_social"] = "el contrato tiene el bono social, y la fila se lo quita."
    # Every household is one, and it bars no baja.
    if contratado and cambios.get("protegido", [None])[0] == _PROTEGIDO:
        causas["protegido"] = "el cliente es protegido, y la fila le quita esa condición."
    if hallazgos.borra_los_criticos(*cambios.get("resultado_inspeccion", ("", ""))):
        causas["resultado_inspeccion"] = "el punto tiene defectos críticos, y la fila los borra sin otra inspección."
    return causas


def con_un_titular_dudoso(ediciones: Iterable[Edicion]) -> set[int]:
    """The points whose row may bring back an erased holder, of whom no fingerprint is kept."""
    if not (puntos := [una.punto.pk for una in ediciones if una.titular_sin_fecha]):
        return set()
    borrados = Contrato.objects.filter(punto__in=entre(puntos), titular_documento__startswith=SEUDONIMO)
    return set(borrados.values_list("punto", flat=True))


def huellas_de(edicion: Edicion) -> dict[int, str]:
    """Of the values that a row brings, each with its column."""
    return {sustituidos.huella(edicion.punto, columna, valor): columna for columna, valor in _traidos(edicion)}


def _traidos(edicion: Edicion) -> Iterator[tuple[str, Any]]:
    cambios, fila = edicion.cambios, edicion.fila
    if _olvida_un_corte(edicion):
        yield "estado", EstadoPunto.EN_SERVICIO.value
    for columna, (antes, valor) in cambios.items():
        # Another holder or meter is judged by its number alone: it may well be like the last in the rest.
        del_titular = edicion.otro_titular and columna in PERSONALES and columna != "titular_documento"
        del_contador = columna.startswith("contador_") and columna != "contador_numero"
        completa_el_contador = antes in VACIOS and bool(fila.contador.get("numero"))
        if del_titular or (del_contador and (edicion.retira_el_contador or completa_el_contador)):
            continue
        # These only follow from another change.
        if (valor in VACIOS and edicion.termina_el_contrato) or (columna == "con_impago" and "estado" in cambios):
            continue
        yield columna, valor
        # An earlier release may have kept the cell as it was written.
        if valor and isinstance(valor, str) and fila.celdas.get(columna):
            yield columna, fila.celdas[columna]


def _olvida_un_corte(edicion: Edicion) -> bool:
    """One kind of cut in place of the other is as good as none: the reopening of the second would end the first."""
    estados = set(edicion.cambios.get("estado", ()))
    return estados == {EstadoPunto.CORTADO, EstadoPunto.SUSPENDIDO_IMPAGO} and not edicion.punto.con_impago


def repuestos(huellas: Mapping[int, str], cambios: Cambios, hallados: Mapping[int, ValorSustituido]) -> dict[str, str]:
    """The cause for each column whose new value is one of those found."""
    causas = {}
    for huella, columna in huellas.items():
        if sustituido := hallados.get(huella):
            quien = sustituido.solicitud or "un cambio en la administración"
            causas[columna] = (
                f"«{legible(cambios[columna][1])}» deshace lo que hizo {quien} el {sustituido.fecha:%d/%m/%Y}: "
                "la tabla parece anterior."
            )
    return causas
