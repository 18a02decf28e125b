"""The blocks of outbound messages, written from the register alone. The XSD picks what each message takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from atr.formatos.datos import VALOR, Datos
from atr.procesos.electricidad.comun import autoconsumo, tarifas
from atr.procesos.electricidad.comun.pedido import SIN_FECHA
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Contador, Contrato, Distribuidora, Lectura, PuntoSuministro
from maestras.registro import juez, vecinas

# Table 37: what happens to the measuring point, as the recipient sees it.
LO_GANA, LO_PIERDE, LO_MODIFICA = "A", "B", "M"
# Table 31: and to a meter.
INTACTO, MONTADO, REPROGRAMADO, RETIRADO = "CX", "MO", "RE", "DX"
# Table 111.
CON_TELEGESTION = ("01", "02")
# Table 38.
POR_TELEMEDIDA = "4"
# Table 44.
PROCEDENCIAS = {"cliente": "50", "estimada": "40"}
POR_TELEGESTION, VISUAL = "60", "30"
# The columns without which a meter cannot go in a message.
DEL_APARATO = ("numero", "tipo", "marca", "equipo", "propiedad", "precinto", "fabricacion")
MAX_CODIGO = 12


@dataclass(frozen=True, slots=True)
class Activacion:
    """What an activation did, for its messages."""

    solicitud: str
    punto: PuntoSuministro
    distribuidora: Distribuidora
    fecha: date
    # The contract that has ended, or else the one that was changed.
    anterior: Contrato | None = None
    tarifa_anterior: str = ""
    montados: Sequence[Contador] = ()
    retirados: Sequence[Contador] = ()
    # The measuring point's own type, before it followed the new powers.
    tipo_anterior: str = ""
    # Whether it goes without the day's reading rather than wait for what its meter lacks.
    inaplazable: bool = False


# The contract


def terminos(tipo: str, tarifa: str, potencias: Sequence[int], control: str) -> Datos:
    por_periodo = [{"@Periodo": periodo, VALOR: vatios} for periodo, vatios in enumerate(potencias, 1)]
    condiciones = {
        "TarifaATR": tarifa,
        "PotenciasContratadas": {"Potencia": por_periodo},
        "ModoControlPotencia": control,
    }
    return {"TipoContratoATR": tipo, "CondicionesContractuales": condiciones}


def terminos_de(contrato: Contrato) -> Datos:
    if contrato.tarifa and len(contrato.vatios) != (periodos := tarifas.periodos_de_potencia(contrato.tarifa)):
        raise FaltaDato(f"No constan las {periodos} potencias del contrato (potencia_p1 a potencia_p{periodos}).")
    return terminos(contrato.tipo_contrato, contrato.tarifa, contrato.vatios, contrato.control_potencia)


def identificacion(contrato: Contrato) -> Datos:
    if not (contrato.codigo.isascii() and contrato.codigo.isdigit() and len(contrato.codigo.lstrip("0")) <= MAX_CODIGO):
        raise FaltaDato(f"El código del contrato debe ser un número de hasta {MAX_CODIGO} cifras (codigo_contrato).")
    return {"IdContrato": {"CodContrato": contrato.codigo}}


def contrato_completo(punto: PuntoSuministro, contrato: Contrato, distribuidora: Distribuidora) -> Datos:
    if contrato.tipo_contrato in tarifas.CONTRATOS_TEMPORALES and not contrato.fecha_finalizacion:
        raise FaltaDato("No consta cuándo termina el contrato, que es temporal (contrato_hasta).")
    bloque = identificacion(contrato) | terminos_de(contrato)
    bloque["CondicionesContractuales"] |= {
        "PeriodicidadFacturacion": punto.periodicidad_facturacion or distribuidora.periodicidad_facturacion,
        "TipodeTelegestion": telegestion(punto, contrato, distribuidora),
        "TensionDelSuministro": punto.tension,
    }
    return bloque | {
        "FechaFinalizacion": contrato.fecha_finalizacion,
        "RefCatastro": punto.referencia_catastral,
        "RefCatastroFinca": punto.referencia_finca,
        "Autoconsumo": autoconsumo.bloque(contrato),
        "CUPSPrincipal": contrato.cups_principal,
    }


def esencialidad(contrato: Contrato) -> Datos:
    return {"IndEsencial": contrato.esencial, "FechaUltimoMovimientoIndEsencial": contrato.fecha_esencial or SIN_FECHA}


def tiene_bono_social(contrato: Contrato) -> bool:
    if contrato.bono_social is None:
        raise FaltaDato("No consta si el titular tiene el bono social (bono_social).")
    return contrato.bono_social


def contrato_y_medida(hecha: Activacion, contrato: Contrato, movimiento: str) -> Datos:
    """For the retailer that loses the contract, or whose point is cut."""
    return {"Contrato": identificacion(contrato), "PuntosDeMedida": puntos_de_medida(hecha, contrato, movimiento)}


def contrato_activado(hecha: Activacion, contrato: Contrato, movimiento: str, **datos: object) -> Datos:
    """The body of step 05, for the retailer that has the contract from now on."""
    return {
        "DatosActivacion": datos | esencialidad(contrato),
        "Contrato": contrato_completo(hecha.punto, contrato, hecha.distribuidora),
        "PuntosDeMedida": puntos_de_medida(hecha, contrato, movimiento),
    }


# The measuring point


def tipo_de_punto(punto: PuntoSuministro, potencias: Sequence[int], distribuidora: Distribuidora) -> str:
    por_defecto = tarifas.tipo_de_punto_de_medida(potencias) if potencias else distribuidora.tipo_punto_medida
    return punto.tipo_punto_medida or por_defecto


def telegestion(punto: PuntoSuministro, contrato: Contrato, distribuidora: Distribuidora) -> str:
    """Blank if it is not known. The distributor's default describes a household's meter, and no other."""
    es_domestico = tipo_de_punto(punto, contrato.vatios, distribuidora) == tarifas.TIPO_5
    return punto.telegestion or (distribuidora.telegestion if es_domestico else "")


def con_telegestion(punto: PuntoSuministro, contrato: Contrato, distribuidora: Distribuidora) -> bool:
    return telegestion(punto, contrato, distribuidora) in CON_TELEGESTION


def modo_de_lectura(punto: PuntoSuministro, contrato: Contrato, distribuidora: Distribuidora) -> str:
    """The point's own, or else a household's: remote if its meter is known to be remotely managed."""
    if punto.modo_lectura or tipo_de_punto(punto, contrato.vatios, distribuidora) != tarifas.TIPO_5:
        return punto.modo_lectura
    return POR_TELEMEDIDA if con_telegestion(punto, contrato, distribuidora) else distribuidora.modo_lectura


def codigo_del_punto_de_medida(punto: PuntoSuministro) -> str:
    return punto.codigo_pm or f"{punto.cups}1P"


def puntos_de_medida(hecha: Activacion, contrato: Contrato, movimiento: str) -> Datos:
    """`contrato` is the recipient's, so that whoever loses the point learns nothing of the new terms."""
    punto, distribuidora = hecha.punto, hecha.distribuidora
    contadores = [*hecha.retirados, *punto.contadores_del(hecha.fecha)]
    aparatos = [_aparato(hecha, contrato, uno) for uno in contadores if _va_en_el_mensaje(hecha, uno)]
    tipo = hecha.tipo_anterior if movimiento == LO_PIERDE else ""
    principal = {
        "CodPM": codigo_del_punto_de_medida(punto),
        "TipoMovimiento": movimiento,
        "TipoPM": tipo or tipo_de_punto(punto, contrato.vatios, distribuidora),
        "ModoLectura": modo_de_lectura(punto, contrato, distribuidora),
        "Funcion": "P",
        "FechaVigor": hecha.fecha,
        "FechaAlta": punto.fecha_alta_pm or contrato.desde,
        "Aparatos": {"Aparato": aparatos} if aparatos else None,
    }
    return {"PuntoDeMedida": principal}


# Meters and readings


def carencias_del_aparato(contador: Contador) -> list[str]:
    return [columna for columna in DEL_APARATO if not getattr(contador, columna)]


def lectura_que_se_pierde(hecha: Activacion, contador: Contador) -> str:
    """Why the day's reading of a numbered meter cannot be sent, if it has one."""
    faltan = carencias_del_aparato(contador)
    if not (faltan and contador.numero and lecturas_del_dia(hecha.punto, contador, hecha.fecha, hecha.solicitud)):
        return ""
    columnas = ", ".join(f"contador_{columna}" for columna in faltan)
    return f"Para enviar la lectura de ese día del contador {contador.numero} faltan datos suyos ({columnas})."


def sin_lectura_de_cierre(hecha: Activacion) -> str:
    """For the history, if the day's only readings are in the new tariff's periods."""
    contrato, contador = hecha.punto.contrato, hecha.punto.contador_del(hecha.fecha)
    if hecha.retirados or not contrato or hecha.tarifa_anterior in ("", contrato.tarifa):
        return ""
    del_dia = partial(lecturas_del_dia, hecha.punto, contador, hecha.fecha, hecha.solicitud)
    if del_dia() and not del_dia(tarifas.PERIODOS[tarifas.discriminacion(hecha.tarifa_anterior)]):
        return "El saliente no recibe lecturas: las de ese día no están en los periodos de su tarifa"
    return ""


def _va_en_el_mensaje(hecha: Activacion, contador: Contador) -> bool:
    """An incomplete meter is left out, unless the day's reading would be lost with it."""
    if not hecha.inaplazable and (causa := lectura_que_se_pierde(hecha, contador)):
        raise FaltaDato(causa)
    return not carencias_del_aparato(contador)


def ultima_lectura_real(punto: PuntoSuministro, hoy: date) -> date:
    if ultima := vecinas.dia_de_la_ultima_real(punto, hoy):
        return ultima
    raise FaltaDato("No consta ninguna lectura real del punto: cárguela en la tabla de lecturas (lectura_p1…).")


def lecturas_del_dia(
    punto: PuntoSuministro, contador: Contador | None, fecha: date, solicitud: str, periodos: int | None = None
) -> list[Lectura]:
    """One for each magnitude: that typed in this request, or else the most trustworthy and then the latest.

    With `periodos`, only among those that fit a tariff with that many.
    """
    del_dia = [
        una
        for una in vecinas.del_dia(punto, contador, fecha)
        if una.solicitud == solicitud or not defecto_de(una, punto, contador, periodos)
    ]
    if periodos is not None:
        del_dia = [una for una in del_dia if not una.periodos or (len(una.periodos) > 3) == (periodos > 3)]
    del_dia.sort(key=lambda una: (una.magnitud, una.solicitud == solicitud, una.tipo == "real", una.tipo == "cliente"))
    return list({una.magnitud: una for una in del_dia}.values())


def defecto_de(lectura: Lectura, punto: PuntoSuministro, contador: Contador | None, periodos: int | None = None) -> str:
    """Why a stored reading cannot go as firm. It may be an earlier release's, or have come before its tariff did."""
    esfera = juez.Esfera(periodos=periodos or juez.esfera_de(punto, contador, lectura.fecha).periodos)
    try:
        juez.comprobar_forma(punto.sector, lectura, esfera)
    except ErrorDeNegocio as error:
        return str(error)
    return ""


def _aparato(hecha: Activacion, contrato: Contrato, contador: Contador) -> Datos:
    ahora = contrato.tarifa and tarifas.discriminacion(contrato.tarifa)
    antes = tarifas.discriminacion(hecha.tarifa_anterior) if hecha.tarifa_anterior else ahora
    if any(contador is uno for uno in hecha.retirados):
        movimiento, ahora = RETIRADO, antes
    elif any(contador is uno for uno in hecha.montados):
        movimiento = MONTADO
    else:
        movimiento = INTACTO if antes == ahora else REPROGRAMADO
    # The meter's own scheme is by now that of the new terms.
    de_otra_tarifa = hecha.punto.contrato is not None and hecha.punto.contrato.tarifa != contrato.tarifa
    propia = "" if de_otra_tarifa and movimiento == INTACTO else contador.discriminacion
    discriminaciones = (propia or ahora, antes)
    del_dia = partial(lecturas_del_dia, hecha.punto, contador, hecha.fecha, hecha.solicitud)
    if de_otra_tarifa and ahora:
        # Whoever loses the point can bill by no other periods, and must not learn the new ones.
        lecturas = del_dia(tarifas.PERIODOS[ahora])
    elif movimiento == REPROGRAMADO and antes and ahora:
        de_las_dos = (*del_dia(tarifas.PERIODOS[antes]), *del_dia(tarifas.PERIODOS[ahora]))
        lecturas = list({id(una): una for una in de_las_dos}.values())
    else:
        de_seis = movimiento == INTACTO and discriminaciones[0] == tarifas.SEIS_PERIODOS
        lecturas = del_dia(tarifas.PERIODOS[tarifas.SEIS_PERIODOS] if de_seis else None)
    real = POR_TELEGESTION if con_telegestion(hecha.punto, contrato, hecha.distribuidora) else VISUAL
    medidas = [medida for lectura in lecturas for medida in _medidas(lectura, discriminaciones, real)]
    return {
        "ModeloAparato": {"TipoAparato": contador.tipo, "MarcaAparato": contador.marca, "ModeloMarca": contador.modelo},
        "TipoMovimiento": movimiento,
        "TipoEquipoMedida": contador.equipo,
        "TipoPropiedadAparato": contador.propiedad,
        "TipoDHEdM": discriminaciones[0],
        "CodPrecinto": contador.precinto,
        "DatosAparato": {
            "PeriodoFabricacion": contador.fabricacion,
            "NumeroSerie": contador.numero,
            "FuncionAparato": "M",
            "RuedasEnteras": contador.digitos,
        },
        "Medidas": {"Medida": medidas} if medidas else None,
    }


def _medidas(lectura: Lectura, discriminaciones: Sequence[str], real: str) -> list[Datos]:
    """On the day of a change of tariff, a reading's periods tell whether it is of the old one or of the new."""
    periodos, discriminaciones = lectura.periodos, list(filter(None, discriminaciones))
    # With no known tariff, they are all there is to go by.
    posibles = discriminaciones or [tarifas.discriminacion(tarifas.TARIFA_20TD)]
    exactas = [una for una in posibles if tarifas.PERIODOS[una] == len(periodos)]
    holgadas = [una for una in (*discriminaciones, tarifas.SEIS_PERIODOS) if tarifas.PERIODOS[una] >= len(periodos)]
    discriminacion = (exactas or holgadas)[0]
    return [
        {
            "TipoDHEdM": discriminacion,
            "Periodo": f"{discriminacion}{periodo}",
            "MagnitudMedida": lectura.magnitud,
            "Procedencia": lectura.codigo or PROCEDENCIAS.get(lectura.tipo, real),
            "UltimaLecturaFirme": valor,
            "FechaLecturaFirme": lectura.fecha,
        }
        for periodo, valor in enumerate([lectura.valor, *periodos])
        if valor is not None
    ]
