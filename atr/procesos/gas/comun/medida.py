"""The meter and the reading of a gas activation: those that staff type, or else the register's."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from atr.formatos.datos import Datos
from atr.formatos.escritura import exigir_bloque
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas.comun import corrector, defectos, inspecciones
from atr.procesos.gas.comun.del_registro import del_contador
from atr.procesos.gas.comun.operaciones import CAMBIO_DE_CONTADOR
from atr.procesos.gas.comun.pedido import pedida_el
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Contador, Lectura, PuntoSuministro
from maestras.models.medida import PRINCIPAL
from maestras.registro.aplicacion import Aplicado, Medida, anotar_lectura, es_otro_contador
from maestras.registro.contadores import Parque, comprobar_contador
from maestras.registro.juez import Esfera, LecturaInverosimil, comprobar_forma, comprobar_lectura
from maestras.registro.lecturas import FaltaLectura, lectura_del_dia
from maestras.registro.vecinas import del_dia, en_torno

# `readingtype` for a telemetered, a smart and an analogue meter.
CODIGOS = {"estimada": "ABC", "real": "DEF", "cliente": "GHI"}
_TIPOS = {codigo: tipo for tipo, codigos in CODIGOS.items() for codigo in codigos}
INSPECCION_CORRECTA = "01"


@dataclass(frozen=True, slots=True)
class Toma:
    lectura: Lectura | None
    del_retirado: Lectura | None
    contador: dict[str, Any]
    corregida: corrector.Corregida
    es_otro: bool = False
    # The meter that the reading is of, if the point is left with none.
    levantado: Contador | None = None

    def medida(self, *, montado: bool = False) -> Medida:
        return Medida(
            contador=self.contador,
            montado=montado,
            sustituye=self.es_otro,
            lecturas=[self.lectura] if self.lectura else [],
            lecturas_del_retirado=[self.del_retirado] if self.del_retirado else [],
            levantado=self.levantado,
            lectura_corregida=self.corregida.lectura,
        )

    def en_mensaje(self, s: Proceso, paso: str, aplicado: Aplicado, *, al_saliente: bool = False) -> Datos:
        """After a change of meter there are two. Each retailer gets first the one that it bills by."""
        if self.lectura is None:
            return self.corregida.en_mensaje
        contadores = [del_contador(self.levantado or s.suministro.contador_del(self.lectura.fecha), self.lectura.valor)]
        if self.del_retirado and aplicado.contador_retirado and aplicado.contador_retirado.numero:
            contadores.append(del_contador(aplicado.contador_retirado, self.del_retirado.valor))
            # Beside a complete one, the other would be left out in silence.
            for bloque, cual in zip(contadores, ("nuevo", "retirado, que se completa en el punto"), strict=True):
                try:
                    exigir_bloque(s.MENSAJES[paso].esquema, "counterlist", {"counterlist": {"counter": bloque}})
                except FaltaDato as falta:
                    raise FaltaDato(f"{falta} Es del contador {cual}.") from None
        codigo = self.lectura.codigo or CODIGOS[self.lectura.tipo][0 if s.suministro.telemedida else 2]
        lista = {"counter": contadores[::-1] if al_saliente else contadores}
        return {"readingtype": codigo, "counterlist": lista} | self.corregida.en_mensaje

    @property
    def advertencia(self) -> str:
        """For the free text of a message that has no field for the reading's type."""
        return "La lectura es estimada." if self.lectura and self.lectura.tipo == Lectura.Tipo.ESTIMADA else ""

    def __str__(self) -> str:
        if self.lectura is None:
            return ""
        tipo = "" if self.lectura.tipo == Lectura.Tipo.REAL else f" ({Lectura.Tipo(self.lectura.tipo).label.lower()})"
        retirado = f". Lectura del contador retirado: {self.del_retirado.valor:.0f}" if self.del_retirado else ""
        corregida = self.corregida.en_historial and f". {self.corregida.en_historial}"
        return f"Lectura: {self.lectura.valor:.0f}{tipo}{retirado}{corregida}"


def tomar(s: Proceso, t: Tramite, fecha: date, datos: Datos, *, estimar: bool = True, opcional: bool = False) -> Toma:
    """`datos` are the fields of `ActivarGas`."""
    punto = s.suministro
    contador = {campo.removeprefix("contador_"): v for campo, v in datos.items() if campo.startswith("contador_")}
    comprobar_contador(t.tabla(Parque), punto, fecha, PRINCIPAL, contador)
    actual, confirmada = punto.contador_del(fecha), bool(datos.get("confirmar"))
    sustituye = es_otro_contador(actual, contador.get("numero"))
    # The order says so, even if the register does not know the old one's number.
    es_otro = sustituye or s.tipo == CAMBIO_DE_CONTADOR
    del_retirado, corregida = None, corrector.leer(s, datos.get("lectura_corregida"))
    if not (contador or "lectura_retirado" in datos) and (levantado := el_levantado(punto, fecha)):
        ultima_suya = _del_levantado(s, t, levantado, datos, opcional=opcional)
        return Toma(ultima_suya, None, {}, corregida, levantado=levantado)
    if "lectura_retirado" in datos:
        if not es_otro:
            texto = "Hay una lectura del contador retirado, y falta el número del nuevo (contador_numero)."
            raise ErrorDeNegocio(texto, campo="contador_numero")
        ultima = _nueva(fecha, datos["lectura_retirado"], "", confirmada)
        del_retirado = _juzgada(t, punto, ultima, campo="lectura_retirado")
    elif sustituye and (del_retirado := _guardada(punto, actual, fecha)) is None:
        raise FaltaDato(
            f"El contador {contador['numero']} no es el del punto: si lo sustituye, "
            "falta la última lectura del que se retira (lectura_retirado).",
            campo="lectura_retirado",
        )
    if "lectura" in datos:
        lectura = _nueva(fecha, datos["lectura"], datos.get("tipo_lectura", ""), confirmada)
        if es_otro or (contador and actual is None and (not punto.contratado or el_levantado(punto, fecha))):
            comprobar_forma(punto.sector, lectura, Esfera(contador.get("digitos")))
        else:
            lectura = _juzgada(t, punto, lectura, digitos=contador.get("digitos"))
        return Toma(lectura, del_retirado, contador, corregida, es_otro)
    if es_otro:
        raise FaltaLectura("Falta la primera lectura del contador nuevo (lectura).")
    del_registro = _del_registro(t, punto, fecha) if estimar else _guardada(punto, actual, fecha)
    if not (del_registro or opcional):
        raise FaltaLectura(f"Falta la lectura del contador del {dia(fecha)} (lectura).")
    if del_registro and "digitos" in contador:
        comprobar_forma(punto.sector, del_registro, Esfera(contador["digitos"]), "contador_digitos")
    return Toma(del_registro, None, contador, corregida)


def el_levantado(punto: PuntoSuministro, fecha: date) -> Contador | None:
    """The meter that was taken from a point that kept its contract, until another takes its place."""
    if not punto.contratado or punto.contador or punto.contador_del(fecha):
        return None
    retirados = [uno for uno in punto.todos_los_contadores if uno.hasta and uno.hasta <= fecha]
    return max(retirados, key=attrgetter("hasta"), default=None)


def _del_levantado(s: Proceso, t: Tramite, contador: Contador, datos: Datos, *, opcional: bool) -> Lectura | None:
    """No gas has passed since, so its last reading serves a baja or a change of contract on any later day."""
    assert contador.hasta
    cuando = f"El contador {contador.numero} se levantó el {dia(contador.hasta)}"
    if "lectura" not in datos:
        if not opcional and (guardada := _guardada(s.suministro, contador, contador.hasta)):
            return guardada
        if not opcional:
            raise FaltaLectura(f"{cuando}, y falta su última lectura (lectura).")
        return None
    if s.reconecta:
        raise FaltaDato(f"{cuando}: indique el que se instala, aunque sea el mismo (contador_numero).")
    ultima = _nueva(contador.hasta, datos["lectura"], datos.get("tipo_lectura", ""), bool(datos.get("confirmar")))
    return _juzgada(t, s.suministro, ultima, contador=contador)


def del_cliente(s: Proceso, t: Tramite, fecha: date, *, confirmada: bool = False) -> Lectura:
    """Judge the `readingvalue` of a request, and keep it."""
    valor = Decimal(s.datos["readingvalue"])
    if valor < 0 or fecha > t.hoy:
        raise ErrorDeNegocio(f"La lectura que trae la solicitud ({valor}, del {dia(fecha)}) es negativa o futura.")
    lectura = _juzgada(t, s.suministro, _nueva(fecha, int(valor), Lectura.Tipo.CLIENTE.value, confirmada))
    anotar_lectura(t.borrador, s.suministro, s.suministro.contador_del(fecha), lectura)
    return lectura


def guardar_la_del_cliente(s: Proceso, t: Tramite) -> str:
    """The one that the request brings, as of the day on which it was made. Return its line for the history."""
    if "readingvalue" not in s.datos:
        return ""
    try:
        lectura = del_cliente(s, t, min(pedida_el(s, t.distribuidora.zona).date(), s.fecha_recepcion))
    except ErrorDeNegocio as error:
        return (
            f"No se guarda la lectura del cliente. {error.motivo if isinstance(error, LecturaInverosimil) else error}"
        )
    return f"Se guarda la lectura del cliente: {lectura.valor:.0f}"


def inspeccion(s: Proceso, t: Tramite, datos: Datos, **por_defecto: Any) -> dict[str, Any]:
    """The point's columns for the inspection that staff give, if any."""
    nombres = ("fecha_inspeccion", "resultado_inspeccion")
    columnas = por_defecto | {campo: datos[campo] for campo in nombres if campo in datos}
    hallados = defectos.leer(t, datos.get(defectos.CAMPO, ()))
    inspecciones.exigir_que_casen(s, hallados, columnas.get("resultado_inspeccion", ""))
    if not columnas:
        return {}
    inspecciones.exigir_que_se_pueda_anotar(s, t, columnas.get("resultado_inspeccion", ""))
    for campo in nombres:
        if campo not in columnas:
            raise FaltaDato(f"Una inspección se anota con su fecha y su resultado: falta uno ({campo}).", campo=campo)
    fecha, ultima = columnas["fecha_inspeccion"], s.suministro.fecha_inspeccion
    if fecha > t.hoy:
        raise ErrorDeNegocio(f"La fecha de la inspección ({dia(fecha)}) no puede ser futura (fecha_inspeccion).")
    if ultima and fecha < ultima <= t.hoy:
        if "fecha_inspeccion" in datos:
            raise ErrorDeNegocio(f"El punto ya tiene una inspección posterior, del {dia(ultima)} (fecha_inspeccion).")
        return {}
    return columnas


def _del_registro(t: Tramite, punto: PuntoSuministro, fecha: date) -> Lectura:
    try:
        return lectura_del_dia(punto, fecha, t.metodo)
    except FaltaLectura as falta:
        raise FaltaLectura(f"{falta} Anótela (lectura).", falta.codigo) from None


def _guardada(punto: PuntoSuministro, contador: Contador | None, fecha: date) -> Lectura | None:
    """That day's real reading, or else the customer's."""
    suyas = [una for una in del_dia(punto, contador, fecha) if una.valor is not None]
    por_tipo = {una.tipo: una for una in suyas}
    return por_tipo.get(Lectura.Tipo.REAL) or por_tipo.get(Lectura.Tipo.CLIENTE)


def _nueva(fecha: date, valor: int, tipo: str, confirmada: bool) -> Lectura:
    """`tipo` is a `readingtype`, one of the register's types, or blank for a real one."""
    return nueva_fila(
        Lectura,
        fecha=fecha,
        valor=Decimal(valor),
        tipo=_TIPOS.get(tipo) or tipo or Lectura.Tipo.REAL.value,
        codigo=tipo if tipo in _TIPOS else "",
        confirmada=confirmada,
    )


def _juzgada(
    t: Tramite,
    punto: PuntoSuministro,
    nueva: Lectura,
    *,
    digitos: int | None = None,
    campo: str = "lectura",
    contador: Contador | None = None,
) -> Lectura:
    """By default, of the meter of its day. If the register already has that very reading, it is that one."""
    contador = contador or punto.contador_del(nueva.fecha)
    iguales = [
        una for una in en_torno(punto, contador, nueva.fecha) if (una.fecha, una.tipo) == (nueva.fecha, nueva.tipo)
    ]
    if iguales and not digitos and iguales[-1].valor == nueva.valor and nueva.codigo in ("", iguales[-1].codigo):
        return iguales[-1]
    comprobar_lectura(punto, contador, nueva, t.metodo, esfera=Esfera(digitos) if digitos else None, campo=campo)
    return nueva
