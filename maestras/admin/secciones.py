"""How the admin lays out a point, its contracts and its meters, in each sector."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from maestras.models import Sector
from maestras.models.contratos import POTENCIAS, TELEFONOS, TELEFONOS_DE_CONTACTO

Lineas = Sequence[tuple[str, ...]]


class Seccion(NamedTuple):
    titulo: str | None
    comunes: Lineas = ()
    gas: Lineas = ()
    electricidad: Lineas = ()
    plegada: bool = False


def para_el_sector(secciones: Sequence[Seccion], sector: str | None) -> list[Any]:
    """Django's fieldsets. A point that is being added has no sector yet, and gets the fields of both."""
    conjuntos = []
    for seccion in secciones:
        lineas = [*seccion.comunes, *(seccion.gas if sector != Sector.ELECTRICIDAD else ())]
        lineas += seccion.electricidad if sector != Sector.GAS else ()
        if lineas:
            conjuntos.append((seccion.titulo, {"fields": lineas, "classes": ["collapse"] if seccion.plegada else []}))
    return conjuntos


def _direccion(titulo: str, prefijo: str = "", *, otras: Lineas = (), plegada: bool = False) -> Seccion:
    def con_prefijo(*lineas: str) -> list[tuple[str, ...]]:
        return [tuple(prefijo + campo for campo in linea.split()) for linea in lineas]

    comunes = con_prefijo(
        "provincia municipio codigo_postal", "tipo_via calle numero", "portal escalera", "piso puerta"
    )
    electricas = [*con_prefijo("poblacion duplicador", "tipo_aclarador aclarador"), *otras]
    return Seccion(titulo, comunes, electricidad=electricas, plegada=plegada)


PROPIOS_DEL_SECTOR: dict[Sector, Lineas] = {
    Sector.GAS: [
        ("peaje", "uso"),
        ("consumo_anual", "caudal_diario"),
        ("caudal_horario", "presion_salida"),
        ("telemedida", "metodo_facturacion"),
        ("red", "multicomercializador"),
        ("gasinera", "cae"),
        ("fecha_fin_infraestructura",),
        ("fecha_inspeccion", "resultado_inspeccion"),
        ("corrector_numero", "corrector_modelo"),
        ("corrector_tipo", "corrector_propiedad"),
    ],
    Sector.ELECTRICIDAD: [
        ("tension", "potencia_maxima"),
        ("referencia_catastral", "referencia_finca"),
        ("codigo_pm", "fecha_alta_pm"),
        ("tipo_punto_medida", "telegestion"),
        ("modo_lectura", "periodicidad_facturacion"),
    ],
}
DEL_PUNTO = (
    Seccion(None, [("cups",), ("sector",), ("estado", "con_impago"), ("proxima_lectura",)]),
    _direccion("Dirección"),
    Seccion(
        "Gas",
        gas=PROPIOS_DEL_SECTOR[Sector.GAS],
    ),
    Seccion(
        "Electricidad",
        electricidad=PROPIOS_DEL_SECTOR[Sector.ELECTRICIDAD],
    ),
)
DEL_CONTRATO = (
    Seccion(
        None,
        [
            ("desde", "hasta"),
            ("comercializador", "codigo"),
            ("titular_documento", "titular_tipo_documento"),
            ("titular_nombre", "titular_nacionalidad"),
            ("titular_apellido1", "titular_apellido2"),
            ("telefono", "correo"),
            ("cnae", "esencial"),
        ],
        gas=[("protegido",)],
        electricidad=[("tarifa", "bono_social"), POTENCIAS[:3], POTENCIAS[3:]],
    ),
    Seccion(
        "Otras condiciones",
        electricidad=[
            ("tipo_contrato", "fecha_finalizacion"),
            ("control_potencia", "fecha_cambio_potencia"),
            ("consumo_estimado", "fecha_esencial"),
            ("cups_principal", "tipo_cups"),
        ],
        plegada=True,
    ),
    Seccion(
        "Otros datos del titular",
        [
            ("titular_tipo_persona", "vivienda_habitual"),
            ("telefono2", "telefono3"),
            ("contacto_nombre", "contacto_telefono"),
        ],
        gas=[("fax", "idioma")],
        electricidad=[TELEFONOS_DE_CONTACTO[1:3], TELEFONOS_DE_CONTACTO[3:], ("contacto_correo",), TELEFONOS[3:]],
        plegada=True,
    ),
    _direccion(
        "Domicilio del titular, si no es el del suministro",
        "titular_",
        otras=[("titular_pais", "titular_apartado")],
        plegada=True,
    ),
)
DEL_CONTADOR = (
    Seccion(
        None,
        [("desde", "hasta"), ("numero", "digitos"), ("tipo", "modelo"), ("propiedad",)],
        gas=[("presion",)],
        electricidad=[("marca", "equipo"), ("precinto", "fabricacion"), ("discriminacion", "posicion")],
    ),
)
