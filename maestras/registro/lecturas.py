"""A point's reading of a day, and how a reading is told to people. Nothing here runs a query per point."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.valores import citar
from maestras.models import Contador, Distribuidora, Lectura, PesoMensual, PuntoSuministro, Sector
from maestras.models.medida import PRINCIPAL, puesto_el
from maestras.registro import estimacion, vecinas
from maestras.registro.antecedentes import antecedentes
from maestras.registro.estimacion import UNIFORMES, Estimacion, Marca, Pesos

_NINGUNA = "el contador no tiene ninguna lectura real anterior"


class FaltaLectura(FaltaDato):
    """Its code is "telemedida", "sin_lectura", "sin_factor" or "sin_consumo"."""

    def __init__(self, texto: str, causa: str = "sin_lectura") -> None:
        super().__init__(texto, codigo=causa, campo="lectura")


@dataclass(frozen=True, slots=True)
class Metodo:
    """The distributor's data for estimates."""

    kwh_por_m3: Decimal | None = None
    pesos: Pesos = UNIFORMES

    @classmethod
    def cargar(cls, distribuidora: Distribuidora) -> "Metodo":
        return cls(distribuidora.kwh_por_m3, PesoMensual.del_ano())

    def m3_al_ano(self, punto: PuntoSuministro) -> Fraction | None:
        if punto.consumo_anual is None or not self.kwh_por_m3:
            return None
        return punto.consumo_anual / Fraction(self.kwh_por_m3)


def lectura_del_dia(punto: PuntoSuministro, fecha: date, metodo: Metodo) -> Lectura:
    """Of a gas point's main meter on that day: the stored real or customer's one, or else an unsaved estimate."""
    contador = punto.contador_del(fecha)
    lecturas = [una for una in vecinas.en_torno(punto, contador, fecha) if una.valor is not None]
    for tipo in (Lectura.Tipo.REAL, Lectura.Tipo.CLIENTE):
        if del_dia := [una for una in lecturas if una.fecha == fecha and una.tipo == tipo]:
            return del_dia[-1]
    if punto.telemedida:
        texto = f"Falta la lectura del {fecha:%d/%m/%Y}: el punto tiene telemedida, y no se estima."
        raise FaltaLectura(texto, "telemedida")
    reales, enviadas, cortes, del_cliente = antecedentes(punto, fecha)
    try:
        estimada = estimacion.estimar(
            fecha,
            reales,
            m3_al_ano=metodo.m3_al_ano(punto),
            pesos=metodo.pesos,
            enviadas=enviadas,
            digitos=contador.digitos if contador else None,
            cortes=cortes,
            del_cliente=del_cliente,
        )
    except estimacion.SinBase:
        previas = [marca.fecha for marca in reales if marca.fecha <= fecha]
        causa = f"la última real, del {previas[-1]:%d/%m/%Y}, tiene más de un año" if previas else _NINGUNA
        raise _no_se_estima(fecha, causa, "sin_lectura") from None
    except estimacion.SinConsumo:
        if punto.consumo_anual is None:
            raise _no_se_estima(fecha, "el punto no tiene consumo anual", "sin_consumo") from None
        raise _no_se_estima(fecha, "faltan los kWh por m³ en los ajustes de la distribuidora", "sin_factor") from None
    calculo = _calculo(estimada, punto, contador, metodo)
    return nueva_fila(Lectura, fecha=fecha, tipo="estimada", valor=Decimal(estimada.valor), calculo=calculo)


def _no_se_estima(fecha: date, motivo: str, causa: str) -> FaltaLectura:
    return FaltaLectura(f"Falta la lectura del {fecha:%d/%m/%Y}, y no se puede estimar: {motivo}.", causa)


def _anotada(marca: Marca) -> list[str]:
    return [marca.fecha.isoformat(), str(marca.valor)]


def _calculo(estimada: Estimacion, punto: PuntoSuministro, contador: Contador | None, metodo: Metodo) -> dict[str, Any]:
    calculo: dict[str, Any] = {"consumo": estimada.consumo}
    for nombre in ("anterior", "posterior", "minimo"):
        if marca := getattr(estimada, nombre):
            calculo[nombre] = _anotada(marca)
    if estimada.del_cliente:
        calculo["del_cliente"] = True
    if estimada.hace_un_ano:
        calculo["hace_un_ano"] = [_anotada(marca) for marca in estimada.hace_un_ano]
    if estimada.m3_al_ano is not None:
        calculo["m3_al_ano"] = f"{float(estimada.m3_al_ano):.2f}"
        if estimada.historial_desde:
            calculo["historial_desde"] = estimada.historial_desde.isoformat()
        else:
            calculo["kwh_por_m3"] = str(metodo.kwh_por_m3)
    if estimada.dias_sin_suministro:
        calculo["dias_sin_suministro"] = estimada.dias_sin_suministro
        calculo["sin_suministro"] = [[dia.isoformat() for dia in tramo] for tramo in estimada.sin_suministro]
    if punto.consumo_anual is not None:
        calculo["consumo_anual"] = punto.consumo_anual
    if len(set(metodo.pesos)) > 1:
        calculo["pesos"] = [str(peso) for peso in metodo.pesos]
    if contador and contador.digitos:
        calculo["digitos"] = contador.digitos
    return calculo


def explicar(lectura: Lectura) -> str:
    """One sentence that a clerk could read out to a customer."""
    inicio, calculo = f"La lectura del {lectura.fecha:%d/%m/%Y}, {mostrar(lectura, Sector.GAS)},", lectura.calculo
    if not calculo:
        origen = {"real": "es real", "cliente": "la facilitó el cliente"}
        return f"{inicio} {origen.get(lectura.tipo, 'es una estimación que no calculó Relevo')}."

    anterior, cual = _marca(calculo["anterior"]), "que dio el cliente" if "del_cliente" in calculo else "real anterior"
    frase = f"{inicio} es estimada: a la lectura {cual} ({anterior}) {_suma(lectura.fecha, calculo)}"
    if "minimo" in calculo:
        frase += f", y se sube hasta la que ya se había comunicado ({_marca(calculo['minimo'])})"
    elif (lectura.valor or 0) + 1 <= Decimal(calculo["anterior"][1]):
        frase += ", con lo que el contador pasa por cero"
    return f"{frase}."


def _suma(fecha: date, calculo: dict[str, Any]) -> str:
    dias, parado = (fecha - date.fromisoformat(calculo["anterior"][0])).days, calculo.get("dias_sin_suministro")
    if dias == (parado or 0):
        return "no se suma nada, porque el punto no ha tenido suministro desde entonces"
    plazo = "el día transcurrido" if dias == 1 else f"los {dias} días transcurridos"
    plazo += f" (menos {parado} sin suministro)" if parado else ""
    if "posterior" in calculo:
        base = f"en proporción a lo consumido hasta la siguiente lectura real ({_marca(calculo['posterior'])})"
    elif marcas := calculo.get("hace_un_ano"):
        base = (
            "que es lo que consumió en esas fechas del año anterior "
            f"según sus lecturas reales (de {_marca(marcas[0])} a {_marca(marcas[-1])})"
        )
    elif "historial_desde" in calculo:
        base = f"al ritmo de {cifra(round(Decimal(calculo['m3_al_ano'])))} m³ al año que dan sus propias lecturas"
    else:
        anual, factor = cifra(calculo["consumo_anual"]), cifra(calculo["kwh_por_m3"])
        base = f"según un consumo de {anual} kWh al año, a {factor} kWh por m³"
    epoca = " y teniendo en cuenta la época del año" if "pesos" in calculo else ""
    return f"se suman {cifra(calculo['consumo'])} m³ por {plazo}, {base}{epoca}"


def _marca(anotada: Sequence[str]) -> str:
    return f"{cifra(anotada[1])} m³ el {date.fromisoformat(anotada[0]):%d/%m/%Y}"


def cifra(valor: Decimal | int | str) -> str:
    """1.234,5"""
    return f"{Decimal(valor).normalize():,f}".translate(str.maketrans(",.", ".,"))


def mostrar(lectura: Lectura, sector: str) -> str:
    unidad = unidad_de(lectura.magnitud, sector)
    if periodos := [f"P{n} {cifra(valor)}" for n, valor in enumerate(lectura.periodos, 1) if valor is not None]:
        return f"{', '.join(periodos)} {unidad}".strip()
    return f"{cifra(lectura.valor or 0)} {unidad}".strip()


def unidad_de(magnitud: str, sector: str) -> str:
    if sector == Sector.GAS:
        return "m³"
    return "" if magnitud in Lectura.DE_POTENCIA else "kVArh" if magnitud.startswith("R") else "kWh"


def contador_de(contadores: Sequence[Contador], fecha: date, numero: str = "") -> Contador | None:
    """Among all of a point's meters, oldest first: the one with that number, or else the main one of that day."""
    if numero and (suyos := [uno for uno in contadores if uno.numero]):
        posibles = [uno for uno in suyos if uno.numero.lstrip("0").upper() == numero.lstrip("0").upper()]
        if not posibles:
            numeros = ", ".join(uno.numero for uno in suyos)
            raise ErrorDeNegocio(
                f"{citar(numero)} no es un contador del punto, cuyos números son: {numeros}.", campo="contador_numero"
            )
    elif puesto := puesto_el(contadores, fecha):
        return puesto
    else:
        posibles = [uno for uno in contadores if uno.posicion == PRINCIPAL]
    puestos = [uno for uno in posibles if (uno.desde or fecha) <= fecha]
    if numero and puestos:
        exigir_que_siguiera_puesto(puestos[-1], fecha)
    # The register may have learnt of a meter days after it was fitted.
    return puestos[-1] if puestos else posibles[0] if posibles and numero else None


def exigir_que_siguiera_puesto(contador: Contador | None, fecha: date) -> None:
    if contador and contador.hasta and contador.hasta < fecha:
        texto = f"El contador {contador.numero} se retiró el {contador.hasta:%d/%m/%Y}, antes del día de la lectura."
        raise ErrorDeNegocio(texto, campo="fecha")


def primer_contador(contadores: Sequence[Contador]) -> Contador | None:
    """The one to which readings stored with no meter belong."""
    return next((uno for uno in contadores if uno.posicion == PRINCIPAL and uno.desde is None), None)
