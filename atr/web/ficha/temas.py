"""What a request asks for, and what it changes, under a few headings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from atr.web.ficha.campos import Grupo

SOLICITUD, TITULAR, NUEVO, DOMICILIO = "Solicitud", "Titular", "Nuevo titular", "Domicilio del titular"
DIRECCION, CONTRATO, INSTALACION, OTROS = "Dirección del suministro", "Contrato", "Instalación", "Observaciones"
_ORDEN = (SOLICITUD, TITULAR, NUEVO, DIRECCION, DOMICILIO, CONTRATO, INSTALACION, OTROS)
_LUGAR = "province|city|zipcode|street|portal|staircase|floor|door"
_PERSONA = (
    "nationality|document|firstname|familyname|lastname|secondname|titular|telephone|prefixtel|contactphone|fax|email"
    "|language|regularaddress"
)
# By the start of a field's path in its message. The first that matches decides.
_DE_UN_CAMPO = {
    OTROS: "extrainfo|registerdoclist|Comentarios|RegistrosDocumento",
    DOMICILIO: f"(new)?({_LUGAR})\\w*owner|new({_LUGAR})|newowner/(address/|typefiscal)|Cliente/(Direccion|Indicador)",
    DIRECCION: f"{_LUGAR}|newowner/addressPS|DireccionPS",
    NUEVO: f"new({_PERSONA})|newowner",
    TITULAR: f"{_PERSONA}|Cliente",
    INSTALACION: "counter|aptrans|reig|designpower|iricert|terminst|reqoutgoing|reading|Medida|DocTecnica",
    CONTRATO: "(new)?(reqq|reqestimated|toll|cnae|caecode|protected|essential|factmethod)|gas|telemetering|productlist"
    "|Contrato|DatosSolicitud/(CNAE|\\w*IndEsencial|\\w*BonoSocial)",
}
# By the start of a column of the register.
_DE_UNA_COLUMNA = {
    DOMICILIO: "titular_(provincia|municipio|poblacion|codigo_postal|tipo_via|calle|numero|portal|escalera|piso|puerta"
    "|duplicador|tipo_aclarador|aclarador|apartado|pais)",
    TITULAR: "titular|telefono|correo|fax|idioma|vivienda|contacto",
    DIRECCION: "provincia|municipio|poblacion|codigo_postal|tipo_via|calle|numero|portal|escalera|piso|puerta",
    INSTALACION: "contador|corrector|lectura|tension|potencia_maxima|telegestion|modo_lectura|\\w*_(inspeccion|pm)$",
}
# The heading says as much as these blocks' own titles.
_SIN_SUBTITULO = re.compile("(newowner|Cliente|DireccionPS)(/(?!Contacto)\\w+)*|Contrato|DatosSolicitud|")


@dataclass(frozen=True, slots=True)
class Tema:
    titulo: str
    grupos: list[Grupo] = field(default_factory=list)


def _tema(ruta: str, patrones: dict[str, str], si_no: str) -> str:
    return next((tema for tema, patron in patrones.items() if re.match(patron, ruta)), si_no)


def de_lo_pedido(grupos: Sequence[Grupo]) -> list[Tema]:
    temas = {titulo: Tema(titulo, [Grupo("")]) for titulo in _ORDEN}
    for grupo in grupos:
        propios: dict[str, Grupo] = {}
        for dato in grupo.datos:
            tema = temas[_tema(f"{grupo.ruta}/{dato.campo}".lstrip("/"), _DE_UN_CAMPO, SOLICITUD)]
            if tema.titulo not in propios and not _SIN_SUBTITULO.fullmatch(grupo.ruta):
                tema.grupos.append(propios.setdefault(tema.titulo, Grupo(grupo.titulo)))
            propios.get(tema.titulo, tema.grupos[0]).datos.append(dato)
    llenos = (Tema(tema.titulo, [grupo for grupo in tema.grupos if grupo.datos]) for tema in temas.values())
    return [tema for tema in llenos if tema.grupos]


def de_los_cambios(cambios: Iterable[tuple[str, str, str, str]]) -> dict[str, list[tuple[str, str, str]]]:
    """From (column, name, before, after)."""
    temas: dict[str, list[tuple[str, str, str]]] = {titulo: [] for titulo in _ORDEN}
    for columna, nombre, antes, despues in cambios:
        temas[_tema(columna, _DE_UNA_COLUMNA, CONTRATO)].append((nombre, antes, despues))
    return {titulo: filas for titulo, filas in temas.items() if filas}
