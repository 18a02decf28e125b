"""The one judge of readings. Whatever its door, a reading is checked here against the meter of its day.

Its form must fit the meter, and nothing lets in one that does not. One that is only implausible may be confirmed.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contador, Lectura, PuntoSuministro, Sector
from maestras.models.medida import PERIODOS, PERIODOS_POR_DISCRIMINACION
from maestras.registro import estimacion, vecinas
from maestras.registro.antecedentes import marcas_reales
from maestras.registro.estimacion import avance
from maestras.registro.lecturas import Metodo, cifra, mostrar
from maestras.registro.potencias import TARIFA_DE_DOS_PERIODOS

# A consumption is implausible when it is over both: an amount in m³ or kWh, and a multiple of what was expected.
CONSUMO_LIBRE, VECES_LO_ESPERADO = 1000, 10
# Near enough to spot a slip of that size while the distributor has set none. No estimate uses it.
KWH_POR_M3_APROXIMADOS = Decimal(10)
# The most that a message can carry.
MAX_ELECTRICA = Decimal("9999999999.99")
# Since then every tariff has three periods of energy, or six (Circular 3/2020).
TARIFAS_TD_DESDE = date(2021, 6, 1)
COMO_CONFIRMAR = "confírmela (confirmar=S)"

Valores = tuple[Decimal | None, ...]


class LecturaInverosimil(ErrorDeNegocio):
    """It is let in if confirmed. `motivo` is its sentence without the way to confirm it, which differs by door."""

    CODIGO = "lectura_inverosimil"

    def __init__(self, motivo: str, campo: str = "lectura") -> None:
        super().__init__(f"{motivo} Si es correcta, {COMO_CONFIRMAR}.", codigo=self.CODIGO, campo=campo)
        self.motivo = motivo


class Esfera(NamedTuple):
    """What a meter shows, as far as is known."""

    digitos: int | None = None
    # How many periods it must have at least.
    periodos: int | None = None


def esfera_de(punto: PuntoSuministro, contador: Contador | None, fecha: date) -> Esfera:
    """The register has a meter's present scheme, which may not be that of a day before its contract last changed."""
    digitos = contador.digitos if contador else None
    if punto.sector == Sector.GAS:
        return Esfera(digitos)
    contrato, periodos = punto.contrato, PERIODOS_POR_DISCRIMINACION.get(contador.discriminacion) if contador else None
    if contrato and fecha <= max(
        TARIFAS_TD_DESDE, contrato.desde or date.min, contrato.fecha_cambio_potencia or date.min
    ):
        return Esfera(digitos, min(periodos, 3) if periodos and fecha >= TARIFAS_TD_DESDE else None)
    if periodos is None and contrato and contrato.tarifa:
        periodos = 3 if contrato.tarifa == TARIFA_DE_DOS_PERIODOS else 6
    return Esfera(digitos, periodos)


# Its form


def completar(valores: Valores, guardada: Lectura | None) -> Valores:
    """A correction's total and periods. What it leaves out of the stored reading stays."""
    if not (guardada and guardada.periodos):
        return valores
    (total, *periodos), guardados = valores, [getattr(guardada, periodo) for periodo in PERIODOS]
    dados = [n for n, valor in enumerate(periodos, 1) if valor is not None]
    # On the day of a change of tariff, three periods may well take the place of six.
    if dados != [1, 2, 3] and (dados or total == guardada.total):
        periodos = [viejo if nuevo is None else nuevo for viejo, nuevo in zip(guardados, periodos, strict=True)]
    if periodos == guardados and total in (None, guardada.total):
        total = guardada.valor
    elif total is None and guardada.valor is not None and guardada.magnitud not in Lectura.DE_POTENCIA:
        total = sum(filter(None, periodos), Decimal(0))
    return total, *periodos


def corregir(lectura: Lectura, guardada: Lectura | None) -> None:
    """The same, in place."""
    campos = ("valor", *PERIODOS)
    vars(lectura).update(zip(campos, completar(tuple(getattr(lectura, c) for c in campos), guardada), strict=True))


def comprobar_forma(sector: str, lectura: Lectura, esfera: Esfera, campo: str = "lectura") -> None:
    """What no confirmation lets in. An error blames `campo`, or that of one of its periods: `lectura_p2`."""
    periodos, valor = lectura.periodos, lectura.valor
    if valor is None and not periodos:
        raise ErrorDeNegocio("Falta el valor de la lectura.", campo=campo)
    if sector != Sector.GAS:
        if any(uno and uno > MAX_ELECTRICA for uno in (valor, *periodos)):
            raise ErrorDeNegocio(f"Una lectura de electricidad no pasa de {cifra(MAX_ELECTRICA)}.", campo=campo)
        if periodos and lectura.magnitud not in Lectura.DE_POTENCIA:
            _comprobar_periodos(lectura, esfera, campo)
    elif periodos or valor is None or lectura.magnitud != Lectura.Magnitud.CONSUMO:
        texto = "El punto es de gas: su lectura es un solo número, sin periodos ni otras magnitudes."
        raise ErrorDeNegocio(texto, campo=campo)
    elif valor % 1:
        raise ErrorDeNegocio(f"«{cifra(valor)}» tiene decimales, y una lectura de gas va en m³ enteros.", campo=campo)
    if cual := no_cabe(lectura, esfera.digitos):
        texto = f"La lectura {mostrar(lectura, sector)} no cabe en los {esfera.digitos} dígitos del contador."
        raise ErrorDeNegocio(texto, campo=f"{campo}_p{cual}" if periodos else campo)


def _comprobar_periodos(lectura: Lectura, esfera: Esfera, campo: str) -> None:
    periodos = lectura.periodos
    debidos = max(len(periodos), esfera.periodos or 0)
    if debidos > 3:
        debidos = 6
    elif esfera.periodos is None and lectura.fecha >= TARIFAS_TD_DESDE:
        debidos = 3
    if faltan := [n for n in range(1, debidos + 1) if n > len(periodos) or periodos[n - 1] is None]:
        cuales = ", ".join(f"P{n}" for n in faltan)
        campos = ", ".join(f"{campo}_p{n}" for n in faltan)
        texto = (
            f"A la lectura le falta {cuales} ({campos}): debe llevar sus {debidos} periodos, aunque alguno marque 0."
        )
        raise ErrorDeNegocio(texto, campo=f"{campo}_p{faltan[0]}")
    if lectura.valor not in (None, lectura.total):
        texto = f"El total, {cifra(lectura.valor or 0)}, no es la suma de los periodos, {cifra(lectura.total)}."
        raise ErrorDeNegocio(texto, campo=campo)


def no_cabe(lectura: Lectura, digitos: int | None) -> int:
    """Which of its values has too many digits, from 1. Zero if none has."""
    if not digitos or lectura.magnitud in Lectura.DE_POTENCIA:
        return 0
    return next((n for n, valor in enumerate(lectura.valores, 1) if valor and valor >= 10**digitos), 0)


# Whether it is plausible


def comprobar_lectura(
    punto: PuntoSuministro,
    contador: Contador | None,
    lectura: Lectura,
    metodo: Metodo,
    *,
    esfera: Esfera | None = None,
    corrige: bool = False,
    campo: str = "lectura",
) -> None:
    """All the checks, for a new reading or a stored one with new values. `esfera` is for a meter that is being set.

    It is not judged against the one of its day and type, which it corrects. If a request has sent that one, it is,
    unless `corrige` says that billing will be told.
    """
    fecha = lectura.fecha
    suya = esfera or esfera_de(punto, contador, fecha)
    comprobar_forma(punto.sector, lectura, suya, campo)

    def cuenta(una: Lectura) -> bool:
        if una is lectura or (una.pk and una.pk == lectura.pk) or una.tipo != Lectura.Tipo.REAL:
            return False
        return (una.fecha, una.tipo) != (fecha, lectura.tipo) or (not corrige and se_envio)

    def reales() -> tuple[list[Lectura], Lectura | None]:
        por_dia = {
            una.fecha: una for una in vecinas.leidas_de(punto, contador, lectura.magnitud) if cuenta(una)
        }.values()
        return [una for una in por_dia if una.fecha <= fecha], next((una for una in por_dia if una.fecha > fecha), None)

    def comprobar() -> None:
        previas, siguiente = reales()
        comprobar_entre(previas, lectura, siguiente, punto, suya.digitos, metodo, campo)

    cercanas = vecinas.en_torno(punto, contador, fecha, lectura.magnitud)
    se_envio = any(una.solicitud for una in cercanas if (una.fecha, una.tipo) == (fecha, lectura.tipo))
    for una in cercanas:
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
    contador = punto.contador_del(fecha)
    previas = [marca for marca in marcas_reales(vecinas.leidas_de(punto, contador)) if marca.fecha <= fecha]
    desde = estimacion.un_ano_antes(previas[-1].fecha) if previas else None
    return vecinas.pregunta(contador, desde, desde) if desde else None


def comprobar_entre(
    previas: Sequence[Lectura],
    lectura: Lectura,
    siguiente: Lectura | None,
    punto: PuntoSuministro,
    digitos: int | None,
    metodo: Metodo,
    campo: str = "lectura",
) -> None:
    """Whether it is plausible, given the meter's real readings up to its day, oldest first, and the next one."""
    if lectura.confirmada or lectura.magnitud in Lectura.DE_POTENCIA:
        return

    def real(una: Lectura) -> str:
        return f"{mostrar(una, punto.sector)} el {una.fecha:%d/%m/%Y}"

    causa = ""
    if previas:
        consumo, da_la_vuelta = consumo_entre(previas[-1], lectura, digitos)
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
    if not causa and siguiente and comparable and consumo_entre(lectura, siguiente, digitos)[0] is None:
        causa = f"es mayor que la siguiente lectura real del contador, {real(siguiente)}"
    if causa:
        raise LecturaInverosimil(f"La lectura {mostrar(lectura, punto.sector)} {causa}.", campo)


def consumo_entre(antes: Lectura, despues: Lectura, digitos: int | None) -> tuple[Decimal | None, bool]:
    """Over all periods, or None if one went back; and whether one passed zero."""
    unos, otros = antes.periodos, despues.periodos
    # Another tariff's periods are other hours.
    if not unos or len(unos) != len(otros):
        unos, otros = [antes.total], [despues.total]
    total, da_la_vuelta = Decimal(0), False
    for uno, otro in zip(unos, otros, strict=True):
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
        con_factor = metodo if metodo.kwh_por_m3 else Metodo(KWH_POR_M3_APROXIMADOS)
        if (anual := propio[0] if propio else con_factor.m3_al_ano(punto)) is not None:
            esperado = anual * estimacion.anos(desde, lectura.fecha, metodo.pesos)
    elif lectura.magnitud == Lectura.Magnitud.CONSUMO and punto.contrato and punto.contrato.vatios:
        # Electricity has no estimate: the most that can be expected is the contracted power, day and night.
        esperado = Fraction(max(punto.contrato.vatios) * 24 * ((lectura.fecha - desde).days + 1), 1000)
    # With nothing to go by, a high reading is believed, and a lower one is not taken for a long roll-over.
    return da_la_vuelta if esperado is None else Fraction(consumo) > VECES_LO_ESPERADO * esperado


def _del_ultimo_ano(reales: Sequence[Lectura]) -> Sequence[Lectura]:
    limite = estimacion.un_ano_antes(reales[-1].fecha)
    return reales[next((n for n in range(len(reales) - 1, 0, -1) if reales[n].fecha <= limite), 0) :]
