"""What one row does to its supply point, contract, meter and self-consumption. It writes to a draft only."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any, TypeVar

from django.db import models

from maestras.auditoria import anotable
from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import claves_de_nombre, mismo_documento
from maestras.importacion.comun import causa_de
from maestras.importacion.filas import FilaDePunto
from maestras.models import Autoconsumo, Contador, Contrato, EstadoPunto, PuntoSuministro, Sector
from maestras.models.contratos import PERSONALES, POTENCIAS
from maestras.registro.aplicacion import cambia_de_contador
from maestras.registro.columnas import completar_titular, fallo_en_las_potencias
from maestras.registro.tabla_de_puntos import GRUPOS, columna_de, es_lo_guardado

M = TypeVar("M", bound=models.Model)

# A blank cell leaves these alone: they say which contract or meter it is.
_IDENTIFICAN = ("comercializador", "titular_documento", "codigo", "desde")
# Without their leading zeros, they are the same value.
_CON_CEROS = frozenset(
    ["municipio", "titular_municipio", "titular_documento", "codigo", "red", "numero", "precinto", "piso", "puerta"]
)
# An absent column leaves its field alone, so a new meter starts as the old one in all that is not its own.
_DEL_MODELO = ("modelo", "tipo", "propiedad", "presion", "marca", "equipo", "discriminacion")
_NOMBRE = ("titular_nombre", "titular_apellido1", "titular_apellido2")
_DEL_DOCUMENTO = ("titular_documento", "titular_tipo_documento", "titular_nacionalidad")


def _rechazo(columna: str, causa: str) -> ErrorDeNegocio:
    return ErrorDeNegocio(causa_de({columna: causa}))


@cache
def _vacios(modelo: type[models.Model]) -> dict[str, Any]:
    en_blanco = modelo()
    return {campo: getattr(en_blanco, campo) for campo in GRUPOS[modelo].values()}


def _con_datos(datos: Mapping[str, Any]) -> bool:
    return any(valor not in (None, "") for valor in datos.values())


def _copia(fila: M, **columnas: Any) -> M:
    propias = {campo.attname: getattr(fila, campo.attname) for campo in fila._meta.concrete_fields}
    return nueva_fila(type(fila), **propias | columnas | {"id": None})


def _para_guardar(datos: Mapping[str, Any]) -> dict[str, Any]:
    columnas = dict(datos)
    if "comercializador" in columnas:
        agente = columnas.pop("comercializador")
        columnas["comercializador_id"] = agente and agente.pk
    return columnas


class Edicion:
    """A row that is refused raises `ErrorDeNegocio`, and the caller takes its changes back."""

    def __init__(self, borrador: Borrador, fila: FilaDePunto, hoy: date) -> None:
        self._borrador, self._fila, self._hoy = borrador, fila, hoy
        # {column: [before, after]}
        self.cambios: dict[str, list[Any]] = {}
        self.contrato_terminado: Contrato | None = None
        self.contador_retirado: Contador | None = None
        self.autoconsumo_quitado: Autoconsumo | None = None
        self.avisos: list[str] = []

    def crear(self, pk: int | None) -> PuntoSuministro:
        fila = self._fila
        punto = nueva_fila(PuntoSuministro, id=pk, **fila.punto)
        self._comprobar_el_impago(punto)
        if punto.contratado:
            completar_titular(fila.contrato, punto.sector)
            self._comprobar_el_inicio(fila.contrato.get("desde"), "contrato_desde")
            self._anadir_autoconsumo(punto, self._abrir_contrato(punto, fila.contrato))
        else:
            self._avisar_del_contrato_de_mas()
        if _con_datos(fila.contador):
            self._comprobar_el_inicio(fila.contador.get("desde"), "contador_desde")
            self._borrador.anadir(nueva_fila(Contador, punto_id=pk, **fila.contador))
        return punto

    def modificar(self, punto: PuntoSuministro) -> None:
        datos = self._conservando(punto, self._fila.punto)
        if datos["sector"] != punto.sector:
            raise _rechazo("sector", f"«{datos['sector']}» no vale, porque {punto.cups} es un punto de {punto.sector}.")
        if datos["estado"] != punto.estado:
            # Closing a point does not pay its debt.
            datos.setdefault("con_impago", datos["estado"] == EstadoPunto.CORTADO and punto.suspendido)
        self._editar(punto, datos)
        if self.cambios.keys() & {"estado", "con_impago"}:
            self._comprobar_el_impago(punto)
        self._modificar_contrato(punto)
        self._modificar_contador(punto)

    def _comprobar_el_impago(self, punto: PuntoSuministro) -> None:
        if punto.con_impago and not punto.cortado:
            raise _rechazo("con_impago", "«S» solo vale con el estado «cortado».")

    def _comprobar_el_inicio(self, desde: date | None, columna: str) -> None:
        if desde and desde > self._hoy:
            raise _rechazo(columna, f"«{desde:%d/%m/%Y}» es una fecha futura.")

    # The contract

    def _modificar_contrato(self, punto: PuntoSuministro) -> None:
        actual = punto.contrato
        if not punto.contratado:
            self._avisar_del_contrato_de_mas()
            if actual:
                self._terminar_contrato(actual, self._hoy)
            return
        datos = {campo: valor for campo, valor in self._fila.contrato.items() if valor or campo not in _IDENTIFICAN}
        datos = self._conservando(actual, datos) if actual else datos
        if actual is None or datos.get("desde") != actual.desde:
            self._comprobar_el_inicio(datos.get("desde"), "contrato_desde")
            self._descartar_un_inicio_solapado(punto, datos)
        if actual is None:
            completar_titular(datos, punto.sector)
            datos.setdefault("desde", self._hoy)
            self._comparar(Contrato(), datos)
            contrato = self._abrir_contrato(punto, datos)
        else:
            contrato = self._continuar_contrato(punto, actual, datos)
        self._modificar_autoconsumo(punto, contrato, actual)

    def _continuar_contrato(self, punto: PuntoSuministro, actual: Contrato, datos: dict[str, Any]) -> Contrato:
        # Filling in what was unknown is not a change.
        documento, agente = datos.get("titular_documento"), datos.get("comercializador")
        otro_titular = bool(actual.titular_documento and documento)
        otro_titular = otro_titular and not mismo_documento(actual.titular_documento, documento or "")
        otro_agente = bool(actual.comercializador_id and agente and agente.pk != actual.comercializador_id)
        nuevos = {campo: getattr(actual, campo) for campo in _vacios(Contrato)}
        if otro_titular:
            nuevos |= {campo: _vacios(Contrato)[campo] for campo in PERSONALES}
        if otro_titular or (otro_agente and punto.sector == Sector.GAS):
            nuevos["codigo"] = ""
        nuevos |= datos
        if any(nuevos[campo] != getattr(actual, campo) for campo in _DEL_DOCUMENTO):
            completar_titular(nuevos, punto.sector)
        if not (otro_titular or otro_agente):
            if cambiados := self._editar(actual, nuevos):
                self._borrador.editar(actual, **_claves(nuevos))
            if not set(cambiados).isdisjoint(("tarifa", *POTENCIAS)):
                _comprobar_las_potencias(actual)
            return actual
        # A date that is not later than the old contract's is still the old contract's.
        dada = datos.get("desde")
        inicio = dada if dada and (actual.desde is None or dada > actual.desde) else self._hoy
        nuevos["desde"] = self._terminar_contrato(actual, inicio)
        self._comparar(actual, nuevos)
        nuevo = self._abrir_contrato(punto, nuevos)
        for producto in actual.productos_en(nuevos["desde"]):
            self._borrador.anadir(_copia(producto)).contrato = nuevo
        return nuevo

    def _descartar_un_inicio_solapado(self, punto: PuntoSuministro, datos: dict[str, Any]) -> None:
        if datos.get("desde") and any(uno.hasta and datos["desde"] < uno.hasta for uno in punto.contratos_terminados):
            del datos["desde"]
            self.avisos.append("Puntos cuyo «contrato_desde» no se carga, por ser anterior al fin de otro contrato")

    def _abrir_contrato(self, punto: PuntoSuministro, datos: dict[str, Any]) -> Contrato:
        contrato = nueva_fila(Contrato, punto_id=punto.pk, **_para_guardar(datos), **_claves(datos))
        _comprobar_las_potencias(contrato)
        return self._borrador.anadir(contrato)

    def _terminar_contrato(self, contrato: Contrato, dia: date) -> date:
        self.contrato_terminado = contrato
        return self._terminar(contrato, dia, "fin_del_contrato")

    def _avisar_del_contrato_de_mas(self) -> None:
        if _con_datos(self._fila.contrato) or _con_datos(self._fila.autoconsumo):
            self.avisos.append("Puntos sin suministro cuyos datos de contrato no se cargan")

    # The self-consumption

    def _modificar_autoconsumo(self, punto: PuntoSuministro, contrato: Contrato, anterior: Contrato | None) -> None:
        if anterior is contrato and not self._fila.autoconsumo:
            return
        suyos = anterior.todos_los_autoconsumos if anterior else []
        datos = self._conservando(suyos[0], self._fila.autoconsumo) if suyos else self._fila.autoconsumo
        if not suyos:
            self._comparar(Autoconsumo(), datos)
            self._anadir_autoconsumo(punto, contrato)
            return
        if len(suyos) > 1 and (distintos := self._comparar(suyos[0], datos)):
            causa = "el punto tiene varios autoconsumos o generadores, que solo se cambian en la administración."
            raise _rechazo(columna_de(Autoconsumo, distintos[0]), causa)
        if datos.get("cau") == "" and not _con_datos(datos):
            self._comparar(suyos[0], datos)
            self.autoconsumo_quitado = suyos[0] if anterior is contrato else None
            return
        if anterior is not contrato:
            suyos = [self._borrador.anadir(_copia(uno)) for uno in suyos]
            for uno in suyos:
                uno.contrato = contrato
        if self._editar(suyos[0], datos):
            _comprobar_el_autoconsumo(punto, suyos[0])

    def _anadir_autoconsumo(self, punto: PuntoSuministro, contrato: Contrato) -> None:
        if _con_datos(self._fila.autoconsumo):
            autoconsumo = nueva_fila(Autoconsumo, **self._fila.autoconsumo)
            _comprobar_el_autoconsumo(punto, autoconsumo)
            self._borrador.anadir(autoconsumo).contrato = contrato

    # The meter

    def _modificar_contador(self, punto: PuntoSuministro) -> None:
        if not self._fila.contador:
            return
        actual = punto.contador
        datos = {c: valor for c, valor in self._fila.contador.items() if valor or c not in ("numero", "desde")}
        if actual is None or datos.get("desde") != actual.desde:
            self._comprobar_el_inicio(datos.get("desde"), "contador_desde")
        if actual and not cambia_de_contador(punto, datos.get("numero")):
            self._editar(actual, self._conservando(actual, datos))
        elif actual:
            dada = datos.get("desde")
            inicio = dada if dada and (actual.desde is None or dada > actual.desde) else self._hoy
            self.contador_retirado = actual
            datos["desde"] = self._terminar(actual, inicio, "contador_hasta")
            self._comparar(actual, datos)
            heredado = {campo: getattr(actual, campo) for campo in _DEL_MODELO}
            self._borrador.anadir(nueva_fila(Contador, punto_id=punto.pk, **heredado | datos))
        elif _con_datos(datos):
            self._comparar(Contador(), datos)
            self._borrador.anadir(nueva_fila(Contador, punto_id=punto.pk, **datos))

    # Rows

    def _conservando(self, objeto: models.Model, datos: Mapping[str, Any]) -> dict[str, Any]:
        """`datos`, with the stored value wherever the cell is that value, or that value without its zeros."""
        conservados = dict(datos)
        for campo, valor in datos.items():
            if (guardado := getattr(objeto, campo)) != valor and guardado not in (None, ""):
                celda = self._fila.celdas.get(columna_de(type(objeto), campo), "")
                sin_ceros = campo in _CON_CEROS and valor and guardado.lstrip("0") == valor.lstrip("0")
                if (sin_ceros and len(valor) < len(guardado)) or es_lo_guardado(celda, guardado):
                    conservados[campo] = guardado
        return conservados

    def _terminar(self, objeto: Contrato | Contador, dia: date, nombre: str) -> date:
        fin = max(dia, objeto.desde or dia)
        self._borrador.editar(objeto, hasta=fin)
        self.cambios[nombre] = [None, anotable(fin)]
        return fin

    def _comparar(self, objeto: models.Model, datos: Mapping[str, Any]) -> list[str]:
        """Note, for the log, the fields in which `datos` differ from the object, and return them."""
        distintos = [campo for campo, valor in datos.items() if getattr(objeto, campo) != valor]
        for campo in distintos:
            self.cambios[columna_de(type(objeto), campo)] = [anotable(getattr(objeto, campo)), anotable(datos[campo])]
        return distintos

    def _editar(self, objeto: models.Model, datos: Mapping[str, Any]) -> list[str]:
        if campos := self._comparar(objeto, datos):
            self._borrador.editar(objeto, **_para_guardar({campo: datos[campo] for campo in campos}))
        return campos


def _claves(datos: Mapping[str, Any]) -> dict[str, str]:
    por_nombre, por_apellidos = claves_de_nombre(*map(datos.get, _NOMBRE))
    return {"clave_nombre": por_nombre, "clave_apellidos": por_apellidos}


def _comprobar_las_potencias(contrato: Contrato) -> None:
    if fallo := fallo_en_las_potencias(vars(contrato)):
        raise _rechazo(*fallo)


def _comprobar_el_autoconsumo(punto: PuntoSuministro, autoconsumo: Autoconsumo) -> None:
    if punto.sector != Sector.ELECTRICIDAD:
        raise _rechazo("autoconsumo_cau", "un punto de gas no tiene autoconsumo.")
    if faltan := [campo for campo in ("cau", "tipo", "subseccion") if not getattr(autoconsumo, campo)]:
        raise ErrorDeNegocio(causa_de({f"autoconsumo_{campo}": "hace falta en un autoconsumo." for campo in faltan}))
