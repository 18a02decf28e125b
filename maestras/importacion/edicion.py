"""What one row asks of the register's writer: for its point, its contract, its meter and its self-consumption."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import models

from maestras.herramientas.borrador import Borrador
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import mismo_documento
from maestras.importacion.comun import causa_de
from maestras.importacion.filas import FilaDePunto
from maestras.models import Autoconsumo, Contador, Contrato, EstadoPunto, PuntoSuministro, Sector
from maestras.models.contratos import POTENCIAS, faltan_del_domicilio
from maestras.registro import censo
from maestras.registro.aplicacion import cambia_de_contador
from maestras.registro.columnas import completar_titular
from maestras.registro.escritor import Escritor, Origen, fin_del_ultimo_contrato
from maestras.registro.fotos import VACIOS, Cambios
from maestras.registro.potencias import duda_en_la_potencia_maxima, duda_en_las_potencias, fallo_en_las_potencias
from maestras.registro.tabla_de_puntos import columna_de, es_lo_guardado

# A blank cell never empties these: they say which contract or meter it is.
_IDENTIFICAN = ("comercializador", "titular_documento", "codigo", "numero", "desde")
# Without their leading zeros, they are the same value.
_CON_CEROS = frozenset(
    ["municipio", "titular_municipio", "titular_documento", "codigo", "red", "numero", "precinto", "piso", "puerta"]
)
_DEL_DOCUMENTO = ("titular_documento", "titular_tipo_documento", "titular_nacionalidad")
_CONTRATO_DE_MAS = "Puntos sin suministro cuyos datos de contrato no se cargan"
_MEDIO_DOMICILIO = "Puntos con el domicilio del titular incompleto, que detendría un traspaso al último recurso"


def crear(borrador: Borrador, fila: FilaDePunto, pk: int | None, hoy: date) -> tuple[PuntoSuministro, list[str]]:
    """A new point, which is no movement, and the notices about its row. The caller inserts the point itself."""
    punto = nueva_fila(PuntoSuministro, id=pk, **fila.punto)
    _comprobar_el_impago(punto)
    _comprobar_la_potencia_maxima(punto.potencia_maxima, fila.contrato)
    if punto.contratado:
        completar_titular(fila.contrato, punto.sector)
        _comprobar_el_inicio(fila.contrato.get("desde"), "contrato_desde", hoy)
        contrato = borrador.anadir(nueva_fila(Contrato, punto_id=pk, **_para_guardar(fila.contrato)))
        _comprobar_las_potencias(contrato, fila)
        borrador.anadir(censo.de_un_punto_nuevo(punto, contrato, hoy))
        if _con_datos(fila.autoconsumo):
            borrador.anadir(_autoconsumo(punto, nueva_fila(Autoconsumo, **fila.autoconsumo))).contrato = contrato
    if _con_datos(fila.contador):
        _comprobar_el_inicio(fila.contador.get("desde"), "contador_desde", hoy)
        borrador.anadir(nueva_fila(Contador, punto_id=pk, **fila.contador))
    a_medias = punto.contratado and faltan_del_domicilio(fila.contrato)
    return punto, _avisos(punto, fila) + ([_MEDIO_DOMICILIO] if a_medias else [])


class Edicion:
    """A row of a point that is already there. It has a draft of its own, which is dropped if the row is refused."""

    def __init__(self, punto: PuntoSuministro, fila: FilaDePunto, origen: Origen, hoy: date) -> None:
        self.punto, self.fila, self._hoy = punto, fila, hoy
        self.borrador = Borrador()
        self._escritor = Escritor(self.borrador, punto, origen, hoy)
        self.cambios: Cambios = {}
        self.otro_titular = self.termina_el_contrato = self.retira_el_contador = False
        # It brings a holder, and no date that shows them to be later than the last.
        self.titular_sin_fecha = False
        self.avisos: list[str] = []

    def aplicar(self) -> None:
        punto = self.punto
        estado, contrato, contador = punto.estado, punto.contrato, punto.contador
        del_punto = self._modificar_el_punto()
        self.avisos += _avisos(punto, self.fila)
        self._modificar_el_contrato()
        if "potencia_maxima" in del_punto:
            _comprobar_la_potencia_maxima(punto.potencia_maxima, vars(punto.contrato) if punto.contrato else {})
        self._escritor.igualar_productos(del_punto)
        self._modificar_el_contador()
        self.termina_el_contrato = contrato is not None and punto.contrato is not contrato
        self.retira_el_contador = contador is not None and punto.contador is not contador
        # A contract or a meter says when it started. Of a cut or a reconnection, only today is known.
        fecha = None
        if punto.contrato and punto.contrato is not contrato and (contrato is None or punto.estado == estado):
            fecha = punto.contrato.desde
        elif punto.contador and self.retira_el_contador and punto.estado == estado:
            fecha = punto.contador.desde
        self.cambios = self._escritor.cerrar(fecha=fecha)

    def _modificar_el_punto(self) -> dict[str, Any]:
        """Return the columns that changed."""
        punto = self.punto
        datos = self._conservando(punto, self.fila.punto)
        if datos["sector"] != punto.sector:
            raise _rechazo("sector", f"«{datos['sector']}» no vale, porque {punto.cups} es un punto de {punto.sector}.")
        if datos["estado"] != punto.estado:
            # Closing a point does not pay its debt.
            datos.setdefault("con_impago", datos["estado"] == EstadoPunto.CORTADO and punto.suspendido)
        self._escritor.editar(punto, distintos := _distintos(punto, datos))
        if distintos.keys() & {"estado", "con_impago"}:
            _comprobar_el_impago(punto)
        return distintos

    def _modificar_el_contrato(self) -> None:
        punto, actual = self.punto, self.punto.contrato
        if not punto.contratado:
            self._escritor.terminar_contrato(_relevo(actual, None, self._hoy))
            return
        datos = self._conservando(actual, _sin_vaciar_la_identidad(self.fila.contrato))
        if datos.get("desde") and datos["desde"] != (actual and actual.desde):
            _comprobar_el_inicio(datos["desde"], "contrato_desde", self._hoy)
            if datos["desde"] < fin_del_ultimo_contrato(punto):
                del datos["desde"]
                self.avisos.append("Puntos cuyo «contrato_desde» no se carga, por ser anterior al fin de otro contrato")
        desde = datos.get("desde")
        es_posterior = desde and desde > ((actual and actual.desde) or date.min)
        contrato = self._contrato_de_la_fila(actual, datos)
        self.titular_sin_fecha = (self.otro_titular or actual is None) and not es_posterior
        condiciones = contrato.tarifa, *(getattr(contrato, campo) for campo in POTENCIAS)
        documento = [getattr(contrato, campo) for campo in _DEL_DOCUMENTO]
        self._escritor.editar_contrato(_para_guardar(datos), nuevo_titular=self.otro_titular)
        if faltan_del_domicilio(vars(contrato)):
            self.avisos.append(_MEDIO_DOMICILIO)
        if documento != [getattr(contrato, campo) for campo in _DEL_DOCUMENTO]:
            completar_titular(completo := {campo: getattr(contrato, campo) for campo in _DEL_DOCUMENTO}, punto.sector)
            self._escritor.editar_contrato(completo)
        if condiciones != (contrato.tarifa, *(getattr(contrato, campo) for campo in POTENCIAS)):
            _comprobar_las_potencias(contrato, self.fila)
        if self.fila.autoconsumo:
            self._modificar_el_autoconsumo(contrato)

    def _contrato_de_la_fila(self, actual: Contrato | None, datos: dict[str, Any]) -> Contrato:
        """Another holder or retailer starts a new one. Filling in what was unknown does not."""
        documento, agente = datos.get("titular_documento"), datos.get("comercializador")
        if actual is None:
            return self._escritor.empezar_contrato(datos.pop("desde", self._hoy), agente, "")
        if actual.titular_documento and documento:
            self.otro_titular = not mismo_documento(actual.titular_documento, documento)
        otro_agente = bool(actual.comercializador_id and agente and agente.pk != actual.comercializador_id)
        if not (self.otro_titular or otro_agente):
            return actual
        codigo = "" if self.otro_titular or self.punto.sector == Sector.GAS else actual.codigo
        inicio = _relevo(actual, datos.pop("desde", None), self._hoy)
        return self._escritor.empezar_contrato(inicio, agente or actual.comercializador, codigo)

    def _modificar_el_autoconsumo(self, contrato: Contrato) -> None:
        if not (suyos := contrato.todos_los_autoconsumos):
            if _con_datos(self.fila.autoconsumo):
                nuevo = nueva_fila(Autoconsumo, **self.fila.autoconsumo)
                self._escritor.poner_autoconsumos([_autoconsumo(self.punto, nuevo)])
            return
        datos = self._conservando(suyos[0], self.fila.autoconsumo)
        if not (distintos := _distintos(suyos[0], datos)):
            return
        if len(suyos) > 1:
            causa = "el punto tiene varios autoconsumos o generadores, que solo se cambian en la administración."
            raise _rechazo(columna_de(Autoconsumo, next(iter(distintos))), causa)
        if datos.get("cau") == "" and not _con_datos(datos):
            self._escritor.poner_autoconsumos([])
        else:
            self._escritor.editar(suyos[0], distintos)
            _autoconsumo(self.punto, suyos[0])

    def _modificar_el_contador(self) -> None:
        actual, datos = self.punto.contador, _sin_vaciar_la_identidad(self.fila.contador)
        if datos.get("desde") != (actual and actual.desde):
            _comprobar_el_inicio(datos.get("desde"), "contador_desde", self._hoy)
        if actual and not cambia_de_contador(self.punto, datos.get("numero")):
            self._escritor.editar(actual, self._conservando(actual, datos))
        elif actual:
            self._escritor.montar_contador(datos | {"desde": _relevo(actual, datos.get("desde"), self._hoy)})
        elif _con_datos(datos):
            self._escritor.montar_contador(datos)

    def _conservando(self, objeto: models.Model | None, datos: Mapping[str, Any]) -> dict[str, Any]:
        """`datos`, with the stored value wherever the cell is that value, or that value without its zeros."""
        conservados = dict(datos)
        for campo, valor in datos.items():
            if objeto and (guardado := getattr(objeto, campo)) != valor and guardado not in VACIOS:
                celda = self.fila.celdas.get(columna_de(type(objeto), campo), "")
                sin_ceros = campo in _CON_CEROS and valor and guardado.lstrip("0") == valor.lstrip("0")
                if (sin_ceros and len(valor) < len(guardado)) or es_lo_guardado(celda, guardado):
                    conservados[campo] = guardado
        return conservados


def _relevo(actual: Contrato | Contador | None, dada: date | None, hoy: date) -> date:
    """The day on which it ends. A date that is not later than its own start is still its own."""
    desde = actual.desde if actual and actual.desde else date.min
    return dada if dada and dada > desde else max(hoy, desde)


def _rechazo(columna: str, causa: str) -> ErrorDeNegocio:
    return ErrorDeNegocio(causa_de({columna: causa}))


def _con_datos(datos: Mapping[str, Any]) -> bool:
    return any(valor not in VACIOS for valor in datos.values())


def _distintos(objeto: models.Model, datos: Mapping[str, Any]) -> dict[str, Any]:
    return {campo: valor for campo, valor in datos.items() if getattr(objeto, campo) != valor}


def _sin_vaciar_la_identidad(datos: Mapping[str, Any]) -> dict[str, Any]:
    return {campo: valor for campo, valor in datos.items() if valor or campo not in _IDENTIFICAN}


def _para_guardar(datos: Mapping[str, Any]) -> dict[str, Any]:
    columnas = dict(datos)
    if "comercializador" in columnas:
        agente = columnas.pop("comercializador")
        columnas["comercializador_id"] = agente and agente.pk
    return columnas


def _avisos(punto: PuntoSuministro, fila: FilaDePunto) -> list[str]:
    sobra = not punto.contratado and (_con_datos(fila.contrato) or _con_datos(fila.autoconsumo))
    return [_CONTRATO_DE_MAS] if sobra else []


def _comprobar_el_impago(punto: PuntoSuministro) -> None:
    if punto.con_impago and not punto.cortado:
        raise _rechazo("con_impago", "«S» solo vale con el estado «cortado».")


def _comprobar_el_inicio(desde: date | None, columna: str, hoy: date) -> None:
    if desde and desde > hoy:
        raise _rechazo(columna, f"«{desde:%d/%m/%Y}» es una fecha futura.")


def _comprobar_las_potencias(contrato: Contrato, fila: FilaDePunto) -> None:
    if fallo := fallo_en_las_potencias(vars(contrato)):
        columna, causa = fallo
        if getattr(contrato, columna) is not None and columna not in fila.contrato:
            causa += " Es la que ya tenía: para quitarla, deje su celda en blanco y cargue la tabla vaciando."
        raise _rechazo(columna, causa)
    if duda := duda_en_las_potencias(vars(contrato)):
        raise _rechazo(*duda)


def _comprobar_la_potencia_maxima(maxima: int | None, contrato: Mapping[str, Any]) -> None:
    if duda := duda_en_la_potencia_maxima(maxima, contrato):
        raise _rechazo("potencia_maxima", duda)


def _autoconsumo(punto: PuntoSuministro, autoconsumo: Autoconsumo) -> Autoconsumo:
    """The same, once it is checked."""
    if punto.sector != Sector.ELECTRICIDAD:
        raise _rechazo("autoconsumo_cau", "un punto de gas no tiene autoconsumo.")
    if faltan := [campo for campo in ("cau", "tipo", "subseccion") if not getattr(autoconsumo, campo)]:
        raise ErrorDeNegocio(causa_de({f"autoconsumo_{campo}": "hace falta en un autoconsumo." for campo in faltan}))
    return autoconsumo
