"""A point's reading of a day, and whether a reading is plausible. Nothing here runs a query per point."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.valores import citar
from maestras.models import Contador, Distribuidora, Lectura, PesoMensual, PuntoSuministro, Sector
from maestras.models.medida import PRINCIPAL
from maestras.registro import estimacion, vecinas
from maestras.registro.antecedentes import antecedentes, marcas_reales
from maestras.registro.estimacion import UNIFORMES, Estimacion, Marca, Pesos, avance

# A consumption is implausible when it is over both: an amount in m³ or kWh, and a multiple of what was expected.
CONSUMO_LIBRE, VECES_LO_ESPERADO = 1000, 10
# The most that a message can carry.
MAX_ELECTRICA = Decimal("9999999999.99")
COMO_CONFIRMAR = "confírmela (confirmar=S)"
_NINGUNA = "el contador no tiene ninguna lectura real anterior"


class FaltaLectura(FaltaDato):
    """Its code is "telemedida", "sin_lectura", "sin_factor" or "sin_consumo"."""

    def __init__(self, texto: str, causa: str = "sin_lectura") -> None:
        super().__init__(texto, codigo=causa, campo="lectura")


class LecturaInverosimil(ErrorDeNegocio):
    """It is let in if confirmed. `motivo` is its sentence without the way to confirm it, which differs by door."""

    CODIGO = "lectura_inverosimil"

    def __init__(self, motivo: str) -> None:
        super().__init__(f"{motivo} Si es correcta, {COMO_CONFIRMAR}.", codigo=self.CODIGO, campo="lectura")
        self.motivo = motivo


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
    """Of a gas point's main meter: the stored real or customer's one, or else a new estimate, not yet saved."""
    lecturas = [una for una in vecinas.en_torno(punto, punto.contador, fecha) if una.valor is not None]
    for tipo in (Lectura.Tipo.REAL, Lectura.Tipo.CLIENTE):
        if del_dia := [una for una in lecturas if una.fecha == fecha and una.tipo == tipo]:
            return del_dia[-1]
    if punto.telemedida:
        texto = f"Falta la lectura del {fecha:%d/%m/%Y}: el punto tiene telemedida, y no se estima."
        raise FaltaLectura(texto, "telemedida")
    reales, enviadas, cortes = antecedentes(punto, fecha)
    try:
        estimada = estimacion.estimar(
            fecha,
            reales,
            m3_al_ano=metodo.m3_al_ano(punto),
            pesos=metodo.pesos,
            enviadas=enviadas,
            digitos=punto.contador.digitos if punto.contador else None,
            cortes=cortes,
        )
    except estimacion.SinBase:
        previas = [marca.fecha for marca in reales if marca.fecha <= fecha]
        causa = f"la última real, del {previas[-1]:%d/%m/%Y}, tiene más de un año" if previas else _NINGUNA
        raise _no_se_estima(fecha, causa, "sin_lectura") from None
    except estimacion.SinConsumo:
        if punto.consumo_anual is None:
            raise _no_se_estima(fecha, "el punto no tiene consumo anual", "sin_consumo") from None
        raise _no_se_estima(fecha, "faltan los kWh por m³ en los ajustes de la distribuidora", "sin_factor") from None
    calculo = _calculo(estimada, punto, metodo)
    return nueva_fila(Lectura, fecha=fecha, tipo="estimada", valor=Decimal(estimada.valor), calculo=calculo)


def _no_se_estima(fecha: date, motivo: str, causa: str) -> FaltaLectura:
    return FaltaLectura(f"Falta la lectura del {fecha:%d/%m/%Y}, y no se puede estimar: {motivo}.", causa)


def _anotada(marca: Marca) -> list[str]:
    return [marca.fecha.isoformat(), str(marca.valor)]


def _calculo(estimada: Estimacion, punto: PuntoSuministro, metodo: Metodo) -> dict[str, Any]:
    calculo: dict[str, Any] = {"consumo": estimada.consumo}
    for nombre in ("anterior", "posterior", "minimo"):
        if marca := getattr(estimada, nombre):
            calculo[nombre] = _anotada(marca)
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
    if punto.contador and punto.contador.digitos:
        calculo["digitos"] = punto.contador.digitos
    return calculo


def explicar(lectura: Lectura) -> str:
    """One sentence that a clerk could read out to a customer."""
    inicio, calculo = f"La lectura del {lectura.fecha:%d/%m/%Y}, {mostrar(lectura, Sector.GAS)},", lectura.calculo
    if not calculo:
        origen = {"real": "es real", "cliente": "la facilitó el cliente"}
        return f"{inicio} {origen.get(lectura.tipo, 'es una estimación que no calculó Relevo')}."

    anterior = _marca(calculo["anterior"])
    frase = f"{inicio} es estimada: a la lectura real anterior ({anterior}) {_suma(lectura.fecha, calculo)}"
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
            raise ErrorDeNegocio(f"{citar(numero)} no es un contador del punto, cuyos números son: {numeros}.")
    else:
        posibles = [uno for uno in contadores if uno.posicion == PRINCIPAL]
    puestos = [uno for uno in posibles if (uno.desde or fecha) <= fecha]
    # The register may have learnt of a meter days after it was fitted.
    return puestos[-1] if puestos else posibles[0] if posibles and numero else None


def primer_contador(contadores: Sequence[Contador]) -> Contador | None:
    """The one to which readings stored with no meter belong."""
    return next((uno for uno in contadores if uno.posicion == PRINCIPAL and uno.desde is None), None)


def comprobar_forma(sector: str, lectura: Lectura) -> None:
    """What no confirmation lets in."""
    periodos, valor = lectura.periodos, lectura.valor
    if valor is None and not periodos:
        raise ErrorDeNegocio("Falta el valor de la lectura.")
    if sector != Sector.GAS:
        if periodos and valor is not None and valor != lectura.total:
            raise ErrorDeNegocio(f"El total, {cifra(valor)}, no es la suma de los periodos, {cifra(lectura.total)}.")
        if any(uno and uno > MAX_ELECTRICA for uno in (valor, *periodos)):
            raise ErrorDeNegocio(f"Una lectura de electricidad no pasa de {cifra(MAX_ELECTRICA)}.")
    elif periodos or valor is None or lectura.magnitud != Lectura.Magnitud.CONSUMO:
        raise ErrorDeNegocio("El punto es de gas: su lectura es un solo número, sin periodos ni otras magnitudes.")
    elif valor % 1:
        raise ErrorDeNegocio(f"«{cifra(valor)}» tiene decimales, y una lectura de gas va en m³ enteros.")


def comprobar_lectura(
    punto: PuntoSuministro, contador: Contador | None, lectura: Lectura, metodo: Metodo, *, corrige: bool = False
) -> None:
    """Raise LecturaInverosimil, unless it is `confirmada`. It may be new, or a stored one with new values.

    With `corrige` it takes the place of any of its day and type, and is not judged against them.
    """
    digitos, fecha = contador.digitos if contador else None, lectura.fecha

    def reales() -> tuple[list[Lectura], Lectura | None]:
        todas = vecinas.leidas_de(punto, contador, lectura.magnitud)
        otras = (una for una in todas if una is not lectura and (una.pk is None or una.pk != lectura.pk))
        siguen = (una for una in otras if not (corrige and (una.fecha, una.tipo) == (fecha, lectura.tipo)))
        por_dia = {una.fecha: una for una in siguen if una.tipo == Lectura.Tipo.REAL}.values()
        return [una for una in por_dia if una.fecha <= fecha], next((una for una in por_dia if una.fecha > fecha), None)

    def comprobar() -> None:
        previas, siguiente = reales()
        comprobar_entre(previas, lectura, siguiente, punto, digitos, metodo)

    for una in vecinas.en_torno(punto, contador, fecha, lectura.magnitud):
        # One that moves to another day leaves a gap where it was.
        if lectura.pk and una.pk == lectura.pk:
            vecinas.en_torno(punto, contador, una.fecha, lectura.magnitud)
    previas, _ = reales()
    if not (previas and depende_del_historial(punto, previas[-1], lectura)):
        return comprobar()
    desde = estimacion.un_ano_antes(previas[-1].fecha)
    vecinas.leer_con_su_lote(punto, vecinas.pregunta(contador, desde, desde), partial(_un_ano_atras, fecha=fecha))
    try:
        comprobar()
    except LecturaInverosimil:
        vecinas.leer([(punto, vecinas.pregunta(contador, desde, fecha))])
        comprobar()


def depende_del_historial(punto: PuntoSuministro, previa: Lectura, lectura: Lectura) -> bool:
    """Whether its check needs the meter's own year.

    Two readings a year apart give it, unless the meter went back or round in between, which makes
    it too low. So the rest of the year is read only before refusing.
    """
    return punto.sector == Sector.GAS and abs(lectura.total - previa.total) > CONSUMO_LIBRE


def _un_ano_atras(punto: PuntoSuministro, fecha: date) -> vecinas.Pregunta | None:
    previas = [marca for marca in marcas_reales(vecinas.leidas_de(punto, punto.contador)) if marca.fecha <= fecha]
    desde = estimacion.un_ano_antes(previas[-1].fecha) if previas else None
    return vecinas.pregunta(punto.contador, desde, desde) if desde else None


def comprobar_entre(
    previas: Sequence[Lectura],
    lectura: Lectura,
    siguiente: Lectura | None,
    punto: PuntoSuministro,
    digitos: int | None,
    metodo: Metodo,
) -> None:
    """The same, given the meter's real readings up to its day, oldest first, and the next one."""
    if lectura.confirmada or lectura.magnitud in Lectura.DE_POTENCIA:
        return

    def real(una: Lectura) -> str:
        return f"{mostrar(una, punto.sector)} el {una.fecha:%d/%m/%Y}"

    causa = ""
    if digitos and any(valor >= 10**digitos for valor in lectura.valores if valor is not None):
        causa = f"no cabe en los {digitos} dígitos del contador"
        causa += f", cuya última lectura real es {real(previas[-1])}" if previas else ""
    elif previas:
        consumo, da_la_vuelta = _consumo(previas[-1], lectura, digitos)
        excesivo = consumo is not None and _excesivo(consumo, da_la_vuelta, previas, lectura, punto, digitos, metodo)
        if consumo is None or (excesivo and da_la_vuelta):
            causa = f"es menor que la última real del contador, {real(previas[-1])}"
        elif excesivo:
            causa = (
                f"supone un consumo de {cifra(consumo)}, más de diez veces el esperado, "
                f"desde la última real del contador, {real(previas[-1])}"
            )
    # An estimate may well have overshot, and a confirmed reading may well be lower than those before it.
    comparable = siguiente and not siguiente.confirmada and lectura.tipo != Lectura.Tipo.ESTIMADA
    if not causa and siguiente and comparable and _consumo(lectura, siguiente, digitos)[0] is None:
        causa = f"es mayor que la siguiente lectura real del contador, {real(siguiente)}"
    if causa:
        raise LecturaInverosimil(f"La lectura {mostrar(lectura, punto.sector)} {causa}.")


def _consumo(antes: Lectura, despues: Lectura, digitos: int | None) -> tuple[Decimal | None, bool]:
    """Over all periods, or None if one went back; and whether one passed zero."""
    unos, otros = antes.periodos, despues.periodos
    if not (unos and otros):
        unos, otros = [antes.total], [despues.total]
    total, da_la_vuelta = Decimal(0), False
    for uno, otro in zip(unos, otros, strict=False):
        if uno is not None and otro is not None:
            if (contado := avance(uno, otro, digitos)) is None:
                return None, False
            total, da_la_vuelta = total + contado, da_la_vuelta or otro < uno
    return total, da_la_vuelta


def _excesivo(
    consumo: Decimal,
    da_la_vuelta: bool,
    previas: Sequence[Lectura],
    lectura: Lectura,
    punto: PuntoSuministro,
    digitos: int | None,
    metodo: Metodo,
) -> bool:
    if consumo <= CONSUMO_LIBRE:
        return False
    desde, esperado = previas[-1].fecha, None
    if punto.sector == Sector.GAS:
        marcas = marcas_reales(_del_ultimo_ano(previas))
        propio = estimacion.consumo_propio(marcas, metodo.pesos, digitos) if marcas else None
        if (anual := propio[0] if propio else metodo.m3_al_ano(punto)) is not None:
            esperado = anual * estimacion.anos(desde, lectura.fecha, metodo.pesos)
    elif lectura.magnitud == Lectura.Magnitud.CONSUMO and punto.contrato and punto.contrato.vatios:
        # Electricity has no estimate: the most that can be expected is the contracted power, day and night.
        esperado = Fraction(max(punto.contrato.vatios) * 24 * ((lectura.fecha - desde).days + 1), 1000)
    # With nothing to go by, a high reading is believed, and a lower one is not taken for a long roll-over.
    return da_la_vuelta if esperado is None else Fraction(consumo) > VECES_LO_ESPERADO * esperado


def _del_ultimo_ano(reales: Sequence[Lectura]) -> Sequence[Lectura]:
    limite = estimacion.un_ano_antes(reales[-1].fecha)
    return reales[next((n for n in range(len(reales) - 1, 0, -1) if reales[n].fecha <= limite), 0) :]
