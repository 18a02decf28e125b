"""What a request changes in the register, and the steps in which the writer makes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from maestras.herramientas.borrador import Borrador
from maestras.models import Agente, Autoconsumo, Contador, Contrato, Lectura, Producto, PuntoSuministro
from maestras.models.medida import PRINCIPAL
from maestras.registro import hallazgos
from maestras.registro.escritor import Columnas, Escritor, Origen, en_blanco
from maestras.registro.movimientos import Cargo, columnas_de_lectura


class NuevoContrato(NamedTuple):
    """It takes over from the one in force, if any, with its holder, terms, products and self-consumption."""

    comercializador: Agente
    codigo: str


@dataclass(slots=True, kw_only=True)
class Medida:
    """What was learnt of a meter. Readings are saved rows, or new ones with no point or meter yet."""

    # Columns of Contador. Another number is a newly fitted meter, which inherits nothing.
    contador: Columnas = field(default_factory=dict)
    # Whether a meter that the register did not have was fitted now, or was already there.
    montado: bool = False
    # Whether it replaces the one in place even if that has no number to tell them apart.
    sustituye: bool = False
    lecturas: Sequence[Lectura] = ()
    # Or of the same meter, before it is set to another tariff's periods.
    lecturas_del_retirado: Sequence[Lectura] = ()
    # The meter that `lecturas` are of, if the point is left with none. It is taken away now, unless it already was.
    levantado: Contador | None = None
    lectura_corregida: int | None = None


@dataclass(slots=True, kw_only=True)
class Efecto:
    """What a request changes. In the columns, None leaves a field alone: `vaciar` lists those to empty."""

    fecha: date
    punto: Columnas = field(default_factory=dict)
    # For the contract in force, if it was loaded with none. It takes it before anything else changes.
    codigo_si_falta: str = ""
    nuevo_contrato: NuevoContrato | None = None
    fin_del_contrato: bool = False
    # A new holder inherits nothing personal from the last.
    nuevo_titular: bool = False
    contrato: Columnas = field(default_factory=dict)
    vaciar: Sequence[str] = ()
    # Those in force that end the day before, and those that are added.
    productos_que_terminan: Sequence[Producto] = ()
    productos: Sequence[Producto] = ()
    # If given, they replace the contract's.
    autoconsumos: Sequence[Autoconsumo] | None = None
    medida: Medida = field(default_factory=Medida)
    # Of the meters other than the main one, by their position.
    otras_medidas: Mapping[int, Medida] = field(default_factory=dict)
    derechos: Sequence[Cargo] = ()

    def con(self, medida: Medida, del_punto: Columnas) -> "Efecto":
        """With what is known only on the day."""
        self.medida, self.punto = medida, {**self.punto, **del_punto}
        return self


class Aplicado(NamedTuple):
    """What a message may need besides the register as it now stands."""

    contrato_anterior: Contrato | None
    contador_retirado: Contador | None
    contador_montado: bool


def cambia_de_contador(punto: PuntoSuministro, numero: str | None) -> bool:
    return es_otro_contador(punto.contador, numero)


def es_otro_contador(contador: Contador | None, numero: str | None) -> bool:
    """A number that has only lost or gained leading zeros is the same meter's."""
    actual = contador.numero if contador else ""
    return bool(actual and numero and actual.lstrip("0").upper() != numero.lstrip("0").upper())


def aplicar(borrador: Borrador, punto: PuntoSuministro, efecto: Efecto, origen: Origen) -> Aplicado:
    """Change the objects in memory, so that messages can be written from them. `borrador` writes or undoes it."""
    escritor, anterior = Escritor(borrador, punto, origen, efecto.fecha), punto.contrato
    escritor.editar(punto, _conocidas(efecto.punto))
    if efecto.punto.get("resultado_inspeccion"):
        hallazgos.tras_una_inspeccion(borrador, punto)
    if anterior and not anterior.codigo and efecto.codigo_si_falta:
        escritor.editar(anterior, {"codigo": efecto.codigo_si_falta})
    _cambiar_el_contrato(escritor, efecto)
    retirado, montado = _anotar_la_medida(escritor, efecto.medida, PRINCIPAL)
    for posicion, medida in efecto.otras_medidas.items():
        _anotar_la_medida(escritor, medida, posicion)
    escritor.cerrar(lecturas=_para_facturar(efecto))
    return Aplicado(anterior, retirado, montado)


def _cambiar_el_contrato(escritor: Escritor, efecto: Efecto) -> None:
    if nuevo := efecto.nuevo_contrato:
        escritor.empezar_contrato(efecto.fecha, *nuevo, sin_productos=efecto.productos_que_terminan)
    elif efecto.fin_del_contrato:
        escritor.terminar_contrato(efecto.fecha)
    if escritor.punto.contrato is None:
        return
    columnas = en_blanco(Contrato, efecto.vaciar) | _conocidas(efecto.contrato)
    escritor.editar_contrato(columnas, nuevo_titular=efecto.nuevo_titular)
    escritor.cambiar_productos(efecto.productos_que_terminan, efecto.productos)
    escritor.igualar_productos(efecto.punto, nuevos=efecto.productos)
    if efecto.autoconsumos is not None:
        escritor.poner_autoconsumos(efecto.autoconsumos)


def anotar_lectura(borrador: Borrador, punto: PuntoSuministro, contador: Contador | None, lectura: Lectura) -> None:
    """Keep a reading, unless it is one that the register already has."""
    if lectura.punto_id is None:
        lectura.punto_id = punto.pk
        lectura.contador = contador
        borrador.editar(punto, lecturas_nuevas=(*punto.lecturas_nuevas, borrador.anadir(lectura)))


def _anotar_la_medida(escritor: Escritor, medida: Medida, posicion: int) -> tuple[Contador | None, bool]:
    punto, retirado, montado = escritor.punto, None, False
    if datos := _conocidas(medida.contador):
        contador = punto.contador_del(escritor.fecha, posicion)
        if contador and not (medida.sustituye or es_otro_contador(contador, datos.get("numero"))):
            escritor.editar(contador, datos | {"numero": contador.numero or datos.get("numero", "")})
        else:
            retirado, montado = contador, medida.montado or contador is not None
            escritor.montar_contador(datos | {"desde": escritor.fecha if montado else None}, posicion)
    puesto = medida.levantado or punto.contador_del(escritor.fecha, posicion)
    if medida.levantado and medida.levantado.hasta is None:
        escritor.levantar_contador(medida.levantado)
    anterior = retirado if montado else puesto
    for de_quien, lecturas in ((anterior, medida.lecturas_del_retirado), (puesto, medida.lecturas)):
        for lectura in lecturas:
            anotar_lectura(escritor.borrador, punto, de_quien, lectura)
            escritor.borrador.editar(lectura, solicitud=lectura.solicitud or escritor.origen.solicitud)
    return retirado, montado


def _para_facturar(efecto: Efecto) -> dict[str, Any] | None:
    """The movement's columns for what was read or charged. None if nothing was."""
    medida, derechos = efecto.medida, [uno._asdict() for uno in efecto.derechos]
    otras = _conocidas({"lectura_corregida": medida.lectura_corregida, "derechos": derechos or None})
    return _consumo(medida) | otras if medida.lecturas or medida.lecturas_del_retirado or otras else None


def _consumo(medida: Medida) -> dict[str, Any]:
    columnas: dict[str, Any] = {}
    for sufijo, lecturas in (("_retirado", medida.lecturas_del_retirado), ("", medida.lecturas)):
        if lectura := next((una for una in lecturas if una.magnitud == Lectura.Magnitud.CONSUMO), None):
            columnas |= columnas_de_lectura(lectura, sufijo) | {"tipo_lectura": lectura.tipo}
    return columnas


def _conocidas(columnas: Columnas) -> dict[str, Any]:
    return {campo: valor for campo, valor in columnas.items() if valor is not None}
