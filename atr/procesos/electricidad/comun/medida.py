"""The meters and readings of an activation: those that staff type, and those that the register has of that day."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.electricidad.comun import del_registro, tarifas
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Contador, Lectura
from maestras.models.medida import PERIODOS, PRINCIPAL
from maestras.registro import juez, vecinas
from maestras.registro.aplicacion import Medida, es_otro_contador
from maestras.registro.contadores import Parque, comprobar_contador

# The action's fields are named after these: `contador_numero`, `exportada_p3`, `lectura2_retirado`.
DEL_CONTADOR = (*del_registro.DEL_APARATO, "modelo", "discriminacion", "digitos")
MAGNITUDES = {"lectura": "AE", "exportada": "AS", "reactiva": "R1", "maximetro": "PM"}
SUFIJOS = {PRINCIPAL: "", 2: "2"}
# Table 44. Any other is a real reading.
_TIPOS = {"40": "estimada", "50": "cliente", "70": "estimada", "99": "estimada"}


class Tecleado(NamedTuple):
    """The action's fields, and what they are read against."""

    campos: Mapping[str, Any]
    fecha: date
    # The tariff from that day on.
    tarifa: str


def medida_de(s: Proceso, t: Tramite, tecleado: Tecleado, posicion: int) -> Medida:
    punto, campos, sufijo = s.suministro, tecleado.campos, SUFIJOS[posicion]
    actual, fecha = punto.contador_del(tecleado.fecha, posicion), tecleado.fecha
    datos = {columna: campos[campo] for columna in DEL_CONTADOR if (campo := f"contador{sufijo}_{columna}") in campos}
    comprobar_contador(t.tabla(Parque), punto, fecha, posicion, datos, f"contador{sufijo}")
    # Of one with no number, only staff can say that it is replaced.
    sin_numero = bool(datos and actual and not actual.numero and campos.get(f"contador{sufijo}_montado") == "S")
    cambia = sin_numero or es_otro_contador(actual, datos.get("numero"))
    sigue = None if cambia else actual
    nuevas, retiradas = (_tecleadas(tecleado, f"{sufijo}{cual}") for cual in ("", "_retirado"))
    antes, despues = _periodos(s, tecleado, actual, sigue, datos)
    if retiradas and not cambia and antes == despues:
        campo = f"contador{sufijo}_numero"
        raise ErrorDeNegocio(f"Hay una lectura del contador retirado, y falta el nuevo ({campo}).", campo=campo)
    if datos or nuevas or retiradas:
        _exigir_aparato(sigue, datos, f"contador{sufijo}")
    otra_tarifa = punto.contrato.tarifa not in ("", tecleado.tarifa) if punto.contrato else antes < despues
    if sigue and sigue.discriminacion and otra_tarifa:
        datos.setdefault("discriminacion", tarifas.discriminacion(tecleado.tarifa))
    # Only an alta is taken to fit a meter that the register lacks.
    montado = cambia or campos.get(f"contador{sufijo}_montado", "N" if punto.contratado else "S") == "S"
    if nuevas or retiradas:
        puesto = sigue or Contador(posicion=posicion, desde=fecha if montado else None)
        digitos = datos.get("digitos") or puesto.digitos
        # The same meter may have been read before it was set to the new tariff, or after.
        posibles = {despues} if cambia or retiradas else {antes, despues}
        _comprobar(s, t, nuevas, puesto, digitos, posibles, sufijo)
        viejo = actual or puesto
        _comprobar(s, t, retiradas, viejo, viejo.digitos if cambia else digitos, {antes}, f"{sufijo}_retirado")
    guardadas = []
    if actual or (posicion == PRINCIPAL and not (datos and montado)):
        guardadas = del_registro.lecturas_del_dia(punto, actual, fecha, s.identificador)
    if actual and cambia:
        retiradas, guardadas = _completadas(retiradas, guardadas), []
        _exigir_las_dos(s, actual, retiradas, nuevas, sufijo)
    elif antes != despues and guardadas:
        de_cierre = del_registro.lecturas_del_dia(punto, actual, fecha, s.identificador, antes)
        guardadas = del_registro.lecturas_del_dia(punto, actual, fecha, s.identificador, despues) or guardadas
        if any(len(una.periodos) == despues for una in _completadas(nuevas, guardadas)):
            retiradas = _completadas(retiradas, [una for una in de_cierre if una.periodos])
        guardadas = [una for una in guardadas if not (retiradas and len(una.periodos) == antes)]
    return Medida(
        contador=datos,
        montado=montado,
        sustituye=cambia,
        lecturas=_completadas(nuevas, guardadas),
        lecturas_del_retirado=retiradas,
    )


def _periodos(
    s: Proceso, tecleado: Tecleado, actual: Contador | None, sigue: Contador | None, datos: Mapping[str, Any]
) -> tuple[int, int]:
    """How many the meter has before the activation, and after it."""
    vigente = s.suministro.contrato
    de_la_tarifa = tarifas.PERIODOS[tarifas.discriminacion(tecleado.tarifa)]
    tenia = tarifas.PERIODOS.get(actual.discriminacion) if actual else None
    if vigente and tenia is None:
        # With no tariff to go by, it may have either.
        tenia = tarifas.PERIODOS[tarifas.discriminacion(vigente.tarifa or tarifas.TARIFA_20TD)]
    if dicha := datos.get("discriminacion"):
        despues = tarifas.PERIODOS[dicha]
    elif sigue and vigente and vigente.tarifa and vigente.tarifa == tecleado.tarifa:
        # A meter may keep more periods than its tariff bills.
        tenia = despues = max(tenia or 0, de_la_tarifa)
    else:
        despues = de_la_tarifa
    return tenia or despues, despues


def _tecleadas(tecleado: Tecleado, sufijo: str) -> list[Lectura]:
    campos, lecturas = tecleado.campos, []
    procedencia = campos.get("tipo_lectura", "")
    for nombre, magnitud in MAGNITUDES.items() if campos else ():
        total = nombre + sufijo
        valores = {periodo: campos[campo] for periodo in PERIODOS if (campo := f"{total}_{periodo}") in campos}
        if valores or total in campos:
            lecturas.append(
                nueva_fila(
                    Lectura,
                    fecha=tecleado.fecha,
                    magnitud=magnitud,
                    tipo=_TIPOS.get(procedencia, "real"),
                    codigo=procedencia,
                    confirmada=bool(campos.get("confirmar")),
                    valor=campos.get(total),
                    **valores,
                )
            )
    return lecturas


def _completadas(tecleadas: list[Lectura], guardadas: list[Lectura]) -> list[Lectura]:
    dadas = {lectura.magnitud for lectura in tecleadas}
    return [*tecleadas, *(lectura for lectura in guardadas if lectura.magnitud not in dadas)]


def _exigir_aparato(contador: Contador | None, datos: Mapping[str, Any], prefijo: str) -> None:
    """The meter is optional in a message, but what staff type must not be dropped for being incomplete."""
    carencias = del_registro.carencias_del_aparato(contador) if contador else del_registro.DEL_APARATO
    if faltan := [f"{prefijo}_{columna}" for columna in carencias if columna not in datos]:
        raise FaltaDato(
            f"Para informar del contador y de sus lecturas faltan datos suyos ({', '.join(faltan)}).", campo=faltan[0]
        )


def _comprobar(
    s: Proceso,
    t: Tramite,
    lecturas: list[Lectura],
    contador: Contador,
    digitos: int | None,
    periodos: set[int],
    sufijo: str,
) -> None:
    """`periodos` are how many it may have. A reading that corrects one of that day is completed from it."""
    for lectura in lecturas:
        campo = next(nombre for nombre, magnitud in MAGNITUDES.items() if magnitud == lectura.magnitud) + sufijo
        cercanas = vecinas.en_torno(s.suministro, contador, lectura.fecha, lectura.magnitud)
        del_dia = [una for una in cercanas if (una.fecha, una.tipo) == (lectura.fecha, lectura.tipo)]
        juez.corregir(lectura, next((una for una in reversed(del_dia) if len(una.periodos) in periodos), None))
        if (ultimo := len(lectura.periodos)) > (maximo := max(periodos)):
            campo += f"_p{ultimo}"
            raise ErrorDeNegocio(f"El contador tiene {maximo} periodos: sobra P{ultimo} ({campo}).", campo=campo)
        esfera = juez.Esfera(digitos, min(cuantos for cuantos in periodos if cuantos >= ultimo))
        juez.comprobar_lectura(s.suministro, contador, lectura, t.metodo, esfera=esfera, campo=campo)


def _exigir_las_dos(s: Proceso, viejo: Contador, retiradas: list[Lectura], nuevas: list[Lectura], sufijo: str) -> None:
    """Under a contract, billing needs where the old meter stopped and where the new one starts."""
    if s.suministro.contratado and not (retiradas and nuevas):
        cual, campo = ("nuevo", f"lectura{sufijo}") if retiradas else ("retirado", f"lectura{sufijo}_retirado")
        raise FaltaDato(
            f"Al cambiar el contador falta la lectura del {cual}, por periodos o en total ({campo}_p1… o {campo}).",
            campo=f"{campo}_p1",
        )
    if retiradas and (faltan := del_registro.carencias_del_aparato(viejo)):
        columnas = ", ".join(f"contador_{columna}" for columna in faltan)
        raise FaltaDato(f"Para informar del contador retirado, complete antes sus datos en el punto ({columnas}).")
