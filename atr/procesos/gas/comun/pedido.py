"""What a gas request asks for."""

from datetime import datetime
from functools import cached_property
from typing import cast
from zoneinfo import ZoneInfo

from atr.formatos import datos as formato
from atr.formatos.datos import Datos
from atr.nucleo import tablas
from atr.nucleo.fechas import FechaPedida, Modo
from atr.nucleo.proceso import Proceso
from atr.procesos.gas.comun import al_registro
from atr.procesos.gas.comun.al_registro import Columnas
from maestras.models import Direccion, PuntoSuministro

MODOS = {"05": Modo.CUANTO_ANTES, "04": Modo.FECHA_FIJA, "01": Modo.DECENA, "02": Modo.CICLO_DE_LECTURA}
# `updatereason`
CAMBIO_DE_TITULAR = "01"


class Pedido(tablas.Pedido):
    CAMPO_DE_FECHA = "reqtransferdate"

    @cached_property
    def fecha(self) -> FechaPedida:
        modo = MODOS[self.datos["modeffectdate"]]
        fija = formato.fecha(self.datos.get(self.CAMPO_DE_FECHA)) if modo is Modo.FECHA_FIJA else None
        return FechaPedida(modo, fija)

    @property
    def esencial(self) -> str:
        return str(self.datos.get("essentialtype") or self.datos.get("newessentialtype", ""))

    @property
    def acepta_impagos(self) -> bool:
        return bool(self.datos["disconnectedserviceaccepted"] == "S")

    @property
    def nuevo_titular(self) -> Datos:
        """The block with its `new…` fields, or nothing."""
        return {}

    @property
    def nombre(self) -> tuple[str, str, str]:
        nuevo = self.nuevo_titular
        return nuevo.get("newfirstname", ""), nuevo.get("newfamilyname1", ""), nuevo.get("newfamilyname2", "")

    @property
    def direccion_del_punto(self) -> Direccion:
        """As it gives it, less any filler. The point's own is the distributor's, and this can only complete it."""
        return Direccion()

    def del_punto(self, punto: PuntoSuministro) -> Columnas:
        """The point's columns that it changes, besides those that its products do."""
        return {}

    def domicilio(self, punto: PuntoSuministro) -> Columnas:
        """The new holder's."""
        return al_registro.domicilio(al_registro.direccion(self.datos, "new", "owner"), punto.direccion)

    def del_cliente(self, punto: PuntoSuministro) -> Columnas:
        if nuevo := self.nuevo_titular:
            return al_registro.identidad(nuevo, "new") | al_registro.contacto(nuevo, "new") | self.domicilio(punto)
        domicilio = al_registro.domicilio(al_registro.direccion(self.datos, sufijo="owner"), punto.direccion)
        return al_registro.identidad(self.datos) | al_registro.contacto(self.datos) | domicilio

    def sin_aplicar(self, punto: PuntoSuministro) -> list[str]:
        """The fields that it brings, and that would need another process or reason."""
        return []


def pedido_de(s: Proceso) -> Pedido:
    return cast(Pedido, s.pedido)


def pedida_el(s: Proceso, zona: ZoneInfo) -> datetime:
    return formato.momento(s.datos["reqdate"], s.datos["reqhour"], zona)
