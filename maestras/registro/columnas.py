"""How each column of master data is read and checked, whether it comes in a file or is typed in the admin."""

import re
from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from django.utils.encoding import force_str

from maestras.herramientas import reloj, telefonos, valores
from maestras.herramientas.decodificacion import ESTROPEADO_EN_UN_NOMBRE, estropeado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import citar
from maestras.models import Agente, EstadoPunto, Lectura, Sector
from maestras.models.contratos import POTENCIAS, TELEFONOS, TELEFONOS_DE_CONTACTO
from maestras.registro import potencias
from maestras.tablas import direcciones
from maestras.tablas.codigos import Codigos

Lector = Callable[[Any], Any]

# The largest that a message can carry.
MAX_CONSUMO, MAX_POTENCIA = 10**12 - 1, 10**14 - 1
MAX_CAUDAL, MAX_PRESION = Decimal("999999999.9999999"), Decimal("99999.999")
MAX_CAUDAL_HORARIO, MAX_CONSUMO_ESTIMADO, MAX_GENERACION = 10**9 - 1, Decimal("99999999999.99"), 10**10 - 1
LARGO_DE_ATRCODE = 24

_NOTACION_CIENTIFICA = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+")
_CORREO = re.compile(r"[^@\s,;<>]+@[^@\s,;<>]+\.[^@\s,;<>]+")
# What a spreadsheet makes of 1-3, or of «2 de mayo».
_MES = rf"(?:{'|'.join(valores.NUMERO_DE_MES)})\.?"
_HECHO_FECHA = re.compile(rf"(?i)\d\d?-{_MES}(?:-\d+)?|{_MES}-\d\d|\d\d?/\d\d?/\d{{4}}|\d{{4}}-\d\d-\d\d(?:[ T].*)?")

# The code table of each coded column: (gas, electricity) where the sectors differ.
TABLAS: dict[str, str | tuple[str, str]] = {
    "provincia": "provincia",
    "peaje": "peaje",
    "uso": "uso_gas",
    "metodo_facturacion": "metodo_facturacion",
    "resultado_inspeccion": "resultado_inspeccion",
    "corrector_tipo": "tipo_corrector",
    "corrector_propiedad": "propiedad_contador",
    "tension": "tension",
    "tipo_punto_medida": "tipo_punto_medida",
    "telegestion": "telegestion",
    "modo_lectura": "modo_lectura",
    "periodicidad_facturacion": "periodicidad_facturacion",
    "titular_tipo_documento": ("tipo_documento", "tipo_identificador"),
    "titular_nacionalidad": "nacionalidad",
    "esencial": ("esencial_gas", "esencial_electricidad"),
    "protegido": "protegido",
    "tarifa": "tarifa",
    "contador_propiedad": ("propiedad_contador", "propiedad_aparato"),
    "gasinera": "gasinera",
    "titular_provincia": "provincia",
    "titular_tipo_persona": "tipo_persona",
    "idioma": "idioma",
    "control_potencia": "control_potencia",
    "tipo_contrato": "tipo_contrato",
    "tipo_cups": "tipo_cups",
    "contador_equipo": "equipo_medida",
    "contador_discriminacion": "discriminacion_horaria",
    "autoconsumo_tipo": "autoconsumo",
    "autoconsumo_subseccion": "subseccion",
    "autoconsumo_tecnologia": "tecnologia_generador",
    "autoconsumo_tipo_instalacion": "tipo_instalacion",
    "autoconsumo_esquema_medida": "esquema_medida",
}
# Coded columns that have a reader of their own, and are typed rather than chosen: (gas, electricity).
TABLAS_ABIERTAS = {
    "tipo_via": ("tipo_via_gas", "tipo_via_electricidad"),
    "titular_tipo_via": ("tipo_via_gas", "tipo_via_electricidad"),
    "contador_tipo": ("", "tipo_aparato"),
    "contador_marca": ("", "marca_aparato"),
}
# The same kind of document in gas and in electricity.
_DOCUMENTOS = (("01", "NI"), ("03", "PS"), ("04", "NE"), ("07", "NV"), ("08", "OT"))
# Other ways to write a code.
_SINONIMOS: dict[str, dict[str, str]] = {
    "tipo_documento": {electricidad: gas for gas, electricidad in _DOCUMENTOS},
    "tipo_identificador": {forma: electricidad for gas, electricidad in _DOCUMENTOS for forma in (gas, gas[1])},
    "esencial_gas": {"N": "0", "NO": "0"},
    "esencial_electricidad": {"N": "00", "NO": "00"},
    "protegido": {"N": "0", "NO": "0", "S": "1", "SI": "1"},
    # Gas's codes: rented or on deposit, the customer's own, and two that name no owner.
    "propiedad_aparato": {"01": "1", "02": "1", "11": "", "12": ""}
    | dict.fromkeys(("04", "06", "6", "08", "8", "10"), "2"),
    "tarifa": {"2 0TD": "018", "3 0TD": "019", "6 1TD": "020", "6 2TD": "021", "6 3TD": "022", "6 4TD": "023"},
}
_OTROS_TIPOS = {"AUTOLECTURA": "cliente", "ESTIMADO": "estimada"}
# Those whose table is all that electricity's messages admit.
_CERRADAS_EN_ELECTRICIDAD = ("tipo_via", "titular_tipo_via", "contador_tipo")


def tabla_de(columna: str, sector: str) -> str:
    """The table with a column's labels, or "" if it has none in that sector."""
    tabla = TABLAS.get(columna) or TABLAS_ABIERTAS.get(columna, "")
    return tabla if isinstance(tabla, str) else tabla[sector == Sector.ELECTRICIDAD]


def texto(valor: object, largo: int) -> str:
    """One line of text, as the messages carry it."""
    if isinstance(valor, date | time):
        raise _hecho_fecha(valor)
    # As it came: cleaning drops some of the marks.
    if isinstance(valor, str) and not valor.isascii() and ESTROPEADO_EN_UN_NOMBRE.search(valor):
        raise estropeado(valor)
    limpio = " ".join(valores.texto_limpio(valor).split())
    if len(limpio) > largo:
        raise ErrorDeNegocio(f"{citar(valor)} tiene {len(limpio)} caracteres, y solo caben {largo}.")
    return limpio


def _hecho_fecha(valor: object) -> ErrorDeNegocio:
    return ErrorDeNegocio(f"{citar(valor)} es una fecha: dé formato de texto a la columna y vuelva a escribirlo.")


def _nombre(valor: object, largo: int) -> str:
    """A name, or a part of an address."""
    if isinstance(valor, str) and _HECHO_FECHA.fullmatch(valor):
        raise _hecho_fecha(valor)
    return _identificador(valor, largo)


def _identificador(valor: object, largo: int) -> str:
    # A spreadsheet keeps 15 digits of a number, and exports still fewer.
    redondeado = isinstance(valor, int | float) and abs(valor) >= 10**15
    if redondeado or _NOTACION_CIENTIFICA.fullmatch(valores.texto_limpio(valor)):
        raise ErrorDeNegocio(f"{citar(valor)} ha perdido cifras en la hoja de cálculo: guarde la columna como texto.")
    limpio = valores.texto_limpio(valor)
    # Some exports write every whole number as 7.0.
    return texto(limpio[:-2] if limpio.endswith(".0") and limpio[:-2].isdigit() else valor, largo)


def _documento(valor: object) -> str:
    """As a passport, which changes least: `completar_titular` does the rest once the kind is known."""
    return texto(valores.documento(_identificador(valor, 40), "03"), 20)


def _documento_electrico(valor: object) -> str:
    if 7 <= len(numero := _documento(valor)) <= 14:
        return numero
    # A DNI gets its leading zeros.
    if len(completo := valores.documento(numero)) == 9:
        return completo
    raise ErrorDeNegocio(f"{citar(valor)} no vale en electricidad, donde un documento tiene de 7 a 14 caracteres.")


def _telefono(valor: object) -> str:
    return telefonos.telefono(_identificador(valor, 60))


def _correo(valor: object) -> str:
    correo = texto(valor, 60)
    if not _CORREO.fullmatch(correo):
        raise ErrorDeNegocio(f"{citar(valor)} no es una dirección de correo.")
    return correo


def _clave(valor: object, largo: int) -> str:
    """Letters and digits, of a fixed length."""
    limpio = re.sub(r"[\s-]", "", _identificador(valor, 60)).upper()
    if not (len(limpio) == largo and limpio.isascii() and limpio.isalnum()):
        raise ErrorDeNegocio(f"{citar(valor)} debe tener {largo} letras o cifras.")
    return limpio


def _cups_entero(valor: object) -> str:
    """With its suffix, which a message gives back."""
    valores.cups(valor)
    return valores.clave_de_busqueda(valores.texto_limpio(valor)).replace(" ", "")


def _contrato_electrico(valor: object) -> str:
    codigo = _identificador(valor, 24)
    if not re.fullmatch("[0-9]{1,12}", codigo):
        raise ErrorDeNegocio(
            f"{citar(valor)} no vale en electricidad, donde un contrato es un número de hasta 12 cifras."
        )
    return codigo


def _contrato_de_gas(valor: object) -> str:
    if len(codigo := _identificador(valor, LARGO_DE_ATRCODE)) < LARGO_DE_ATRCODE:
        raise ErrorDeNegocio(
            f"{citar(valor)} no vale en gas, donde el código de un contrato (atrcode) tiene {LARGO_DE_ATRCODE} "
            "caracteres. Si no lo tiene, déjelo en blanco."
        )
    return codigo


def _via(valor: object, sector: str) -> str:
    return direcciones.tipo_de_via(texto(valor, 60).upper(), sector)


def _fecha_de_esencial(valor: object) -> date | None:
    """Messages write an unknown one as the first day of 1900."""
    return None if valores.texto_limpio(valor)[:10] in ("01/01/1900", "1900-01-01") else valores.fecha(valor)


def _entre(valor: object, minimo: int, maximo: int) -> int:
    if not minimo <= (numero := valores.entero(valor)) <= maximo:
        raise ErrorDeNegocio(f"{citar(valor)} debe estar entre {minimo} y {maximo}.")
    return numero


def _fabricacion(valor: object) -> int:
    return _entre(valor, 1900, reloj.ahora().year)


def _municipio(valor: object) -> str:
    """Of four to six digits. `completar_direcciones` does the rest, with the province."""
    escritas = len(re.sub(r"[.,]0$", "", valores.texto_limpio(valor)))
    return valores.cifras(valor, min(max(escritas, 4), 6))


def _cantidad(valor: object, maximo: int | Decimal) -> int | Decimal:
    """A number from zero to `maximo`, with no more decimals than that has."""
    numero = valores.entero(valor) if isinstance(maximo, int) else valores.decimal(valor)
    if not 0 <= numero <= maximo:
        raise ErrorDeNegocio(f"{citar(valor)} debe estar entre 0 y {str(maximo).replace('.', ',')}.")
    if isinstance(maximo, Decimal) and numero != Decimal(numero).quantize(maximo):
        raise ErrorDeNegocio(f"{citar(valor)} tiene más de {len(str(maximo).partition('.')[2])} decimales.")
    return numero


def _potencia(valor: object, maximo: int) -> int | Decimal:
    if 0 < (vatios := _cantidad(valor, maximo)) < potencias.MIN_VATIOS:
        raise ErrorDeNegocio(potencias.en_kilovatios(vatios))
    return vatios


def opcion(valor: object, opciones: Any) -> str:
    """One of a `TextChoices`, by its value or by the label that the pages show."""
    clave = valores.clave_de_busqueda(valores.texto_limpio(valor))
    por_rotulo = {valores.clave_de_busqueda(force_str(rotulo)): codigo for codigo, rotulo in opciones.choices}
    return por_rotulo.get(clave) or valores.codigo(valor, opciones.values)


def tipo_de_lectura(valor: object) -> str:
    return _OTROS_TIPOS.get(valores.clave_de_busqueda(valores.texto_limpio(valor))) or opcion(valor, Lectura.Tipo)


def _recordando(lector: Lector) -> Lector:
    """For a column that repeats a few values over a million rows."""
    return lru_cache(maxsize=8192, typed=True)(lector)


def _en_ambas_direcciones(lectores: dict[str, Lector]) -> dict[str, Lector]:
    return lectores | {f"titular_{columna}": lector for columna, lector in lectores.items()}


_FECHA, _SI_O_NO = valores.fecha, _recordando(valores.booleano)
_VATIOS = _recordando(partial(_cantidad, maximo=MAX_POTENCIA))
_PRESION = _recordando(partial(_cantidad, maximo=MAX_PRESION))

LECTORES: dict[str, Lector] = {
    "cups": valores.cups,
    "sector": _recordando(partial(opcion, opciones=Sector)),
    "estado": _recordando(partial(opcion, opciones=EstadoPunto)),
    **_en_ambas_direcciones(
        {
            "municipio": _recordando(_municipio),
            "codigo_postal": _recordando(partial(valores.cifras, ancho=5)),
            "tipo_via": _recordando(lambda valor: texto(_via(valor, Sector.GAS), 5)),
            "calle": partial(_nombre, largo=60),
            "numero": _recordando(partial(_nombre, largo=4)),
            **dict.fromkeys(("portal", "escalera", "piso", "puerta"), _recordando(partial(_nombre, largo=5))),
            "poblacion": _recordando(partial(valores.cifras, ancho=11)),
            "duplicador": partial(_nombre, largo=3),
            "tipo_aclarador": partial(valores.codigo, validos=("BI", "KM", "NO", "PC", "PR", "SN")),
            "aclarador": partial(_nombre, largo=40),
        }
    ),
    **dict.fromkeys(("con_impago", "telemedida", "multicomercializador", "vivienda_habitual", "bono_social"), _SI_O_NO),
    **dict.fromkeys(("fecha_fin_infraestructura", "proxima_lectura", "fecha_inspeccion", "fecha_alta_pm"), _FECHA),
    **dict.fromkeys(("contrato_desde", "contrato_hasta", "fecha_cambio_potencia", "contador_desde"), _FECHA),
    **dict.fromkeys(POTENCIAS, _VATIOS),
    "potencia_maxima": _recordando(partial(_potencia, maximo=MAX_POTENCIA)),
    "consumo_anual": partial(_cantidad, maximo=MAX_CONSUMO),
    "caudal_diario": partial(_cantidad, maximo=MAX_CAUDAL),
    "caudal_horario": partial(_cantidad, maximo=MAX_CAUDAL_HORARIO),
    "presion_salida": _PRESION,
    "corrector_numero": partial(_identificador, largo=18),
    "corrector_modelo": partial(texto, largo=50),
    "cae": partial(_identificador, largo=13),
    "red": _recordando(partial(_identificador, largo=14)),
    "referencia_catastral": partial(_clave, largo=20),
    "referencia_finca": partial(_clave, largo=14),
    "codigo_pm": partial(_clave, largo=22),
    "codigo_contrato": _contrato_de_gas,
    "titular_documento": _documento,
    **dict.fromkeys(("titular_nombre", "titular_apellido1", "titular_apellido2"), partial(_nombre, largo=80)),
    "titular_pais": partial(texto, largo=25),
    "titular_apartado": partial(_identificador, largo=5),
    **dict.fromkeys((*TELEFONOS, *TELEFONOS_DE_CONTACTO, "fax"), _telefono),
    **dict.fromkeys(("correo", "contacto_correo"), _correo),
    "contacto_nombre": partial(_nombre, largo=100),
    "cnae": _recordando(partial(valores.cifras, ancho=4)),
    "fecha_esencial": _recordando(_fecha_de_esencial),
    "cups_principal": _cups_entero,
    "consumo_estimado": partial(_cantidad, maximo=MAX_CONSUMO_ESTIMADO),
    "contador_modelo": _recordando(partial(texto, largo=50)),
    "contador_tipo": _recordando(partial(texto, largo=7)),
    "contador_numero": partial(_identificador, largo=18),
    "contador_presion": _PRESION,
    "contador_digitos": _recordando(partial(_entre, minimo=3, maximo=11)),
    "contador_marca": _recordando(partial(valores.cifras, ancho=3)),
    "contador_precinto": partial(_identificador, largo=8),
    "contador_fabricacion": _fabricacion,
    "autoconsumo_cau": partial(_clave, largo=26),
    "autoconsumo_cil": partial(_clave, largo=25),
    "autoconsumo_combustible": partial(texto, largo=60),
    "autoconsumo_potencia": partial(_potencia, maximo=MAX_GENERACION),
    "autoconsumo_referencia_catastral": partial(_clave, largo=20),
    **dict.fromkeys(
        ("autoconsumo_colectivo", "autoconsumo_servicios_auxiliares", "autoconsumo_unico_contrato"), _SI_O_NO
    ),
}
# Where electricity's messages carry something else.
_DE_ELECTRICIDAD: dict[str, Lector] = {
    **_en_ambas_direcciones(
        {
            "calle": partial(_nombre, largo=30),
            "tipo_via": _recordando(partial(_via, sector=Sector.ELECTRICIDAD)),
            "numero": _recordando(partial(_nombre, largo=5)),
            **dict.fromkeys(("escalera", "piso", "puerta"), _recordando(partial(_nombre, largo=3))),
        }
    ),
    "titular_documento": _documento_electrico,
    "contacto_nombre": partial(_nombre, largo=150),
    "contador_modelo": _recordando(partial(texto, largo=30)),
    "codigo_contrato": _contrato_electrico,
}


def _codificado(valor: object, validos: list[str], sinonimos: dict[str, str]) -> str:
    otro = sinonimos.get(valores.clave_de_busqueda(valores.texto_limpio(valor)))
    return otro if otro == "" else valores.codigo(otro or valor, validos)


def _comercializador(valor: object, agentes: dict[str, Agente], sector: str) -> Agente:
    if not (agente := agentes.get(valores.cifras(valor, 4))):
        raise ErrorDeNegocio(
            f"{citar(valor)} no es ningún agente de {sector}: cárguelo antes (orden «importar_agentes»)."
        )
    return agente


def lector_de(columna: str, sector: str, codigos: Codigos) -> Lector:
    """The function that cleans a value that is not blank, or raises `ErrorDeNegocio`."""
    if columna == "comercializador":
        agentes = {agente.codigo: agente for agente in Agente.objects.filter(sector=sector)}
        return _recordando(partial(_comercializador, agentes=agentes, sector=sector))
    electrico = sector == Sector.ELECTRICIDAD
    propio = (LECTORES | _DE_ELECTRICIDAD if electrico else LECTORES).get(columna)
    if propio and not (electrico and columna in _CERRADAS_EN_ELECTRICIDAD):
        return propio
    tabla = tabla_de(columna, sector)
    validos = [codigo for codigo, _ in codigos.opciones(tabla)]
    codificado = partial(_codificado, validos=validos, sinonimos=_SINONIMOS.get(tabla, {}))
    return _recordando((lambda valor: codificado(propio(valor))) if propio else codificado)


def completar_titular(datos: dict[str, Any], sector: str) -> None:
    """Give the document its canonical form. A blank kind or nationality is told from the number, if it can be."""
    if numero := datos.get("titular_documento"):
        tipo = datos.get("titular_tipo_documento") or valores.tipo_de_documento(numero, sector)
        datos.update(
            titular_documento=valores.documento(numero, tipo),
            titular_tipo_documento=tipo,
            titular_nacionalidad=datos.get("titular_nacionalidad") or valores.nacionalidad_del_documento(numero, tipo),
        )
