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
from maestras.registro.aplicacion import Medida, es_otro_contador
from maestras.registro.lecturas import comprobar_lectura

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
    actual = punto.contador_en(posicion)
    datos = {columna: campos[campo] for columna in DEL_CONTADOR if (campo := f"contador{sufijo}_{columna}") in campos}
    cambia = es_otro_contador(actual, datos.get("numero"))
    sigue = None if cambia else actual
    nuevas, retiradas = (_tecleadas(tecleado, f"{sufijo}{cual}") for cual in ("", "_retirado"))
    if retiradas and not cambia:
        raise ErrorDeNegocio(f"Hay una lectura del contador retirado, y falta el nuevo (contador{sufijo}_numero).")
    if datos or nuevas:
        _exigir_aparato(sigue, datos, f"contador{sufijo}")
    if sigue and sigue.discriminacion and punto.contrato and punto.contrato.tarifa not in ("", tecleado.tarifa):
        datos.setdefault("discriminacion", tarifas.discriminacion(tecleado.tarifa))
    # Only an alta is taken to fit a meter that the register lacks.
    montado = cambia or campos.get(f"contador{sufijo}_montado", "N" if punto.contratado else "S") == "S"
    if nuevas:
        nuevo = Contador(posicion=posicion, desde=tecleado.fecha if montado else None, **datos)
        _comprobar(s, t, tecleado, nuevas, sigue or nuevo, datos)
    guardadas = []
    if actual or (posicion == PRINCIPAL and not (datos and montado)):
        guardadas = del_registro.lecturas_del_dia(punto, actual, tecleado.fecha, s.identificador)
    if actual and cambia:
        _comprobar(s, t, tecleado, retiradas, actual, {})
        retiradas, guardadas = _completadas(retiradas, guardadas), []
        _exigir_las_dos(s, actual, retiradas, nuevas, sufijo)
    return Medida(
        contador=datos, montado=montado, lecturas=_completadas(nuevas, guardadas), lecturas_del_retirado=retiradas
    )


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
        raise FaltaDato(f"Para informar del contador y de sus lecturas falta: {', '.join(faltan)}.")


def _comprobar(
    s: Proceso, t: Tramite, tecleado: Tecleado, lecturas: list[Lectura], contador: Contador, datos: Mapping[str, Any]
) -> None:
    vigente = s.suministro.contrato
    posibles = [tecleado.tarifa, *([vigente.tarifa] if vigente and vigente.tarifa else [])]
    propia = datos.get("discriminacion") if vigente is None or vigente.tarifa == tecleado.tarifa else ""
    discriminaciones = [propia] if propia else [contador.discriminacion, *map(tarifas.discriminacion, posibles)]
    periodos = max(tarifas.PERIODOS[una] for una in discriminaciones if una)
    for lectura in lecturas:
        if len(lectura.periodos) > periodos:
            nombre = next(nombre for nombre, magnitud in MAGNITUDES.items() if magnitud == lectura.magnitud)
            raise ErrorDeNegocio(f"El contador tiene {periodos} periodos: sobra {nombre}_p{len(lectura.periodos)}.")
        comprobar_lectura(s.suministro, contador, lectura, t.metodo)


def _exigir_las_dos(s: Proceso, viejo: Contador, retiradas: list[Lectura], nuevas: list[Lectura], sufijo: str) -> None:
    """Under a contract, billing needs where the old meter stopped and where the new one starts."""
    if s.suministro.contratado and not (retiradas and nuevas):
        cual, campo = ("nuevo", f"lectura{sufijo}") if retiradas else ("retirado", f"lectura{sufijo}_retirado")
        raise FaltaDato(f"Al cambiar el contador falta la lectura del {cual} ({campo}_p1…, o su total en {campo}).")
    if retiradas and (faltan := del_registro.carencias_del_aparato(viejo)):
        columnas = ", ".join(f"contador_{columna}" for columna in faltan)
        raise FaltaDato(f"Para informar del contador retirado, complete antes sus datos en el punto: {columnas}.")
