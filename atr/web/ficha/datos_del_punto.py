"""What the register knows of a supply point, as labelled values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst

from maestras.models import Contador, Contrato, Direccion, Movimiento, PuntoSuministro, Sector
from maestras.models.contratos import DEL_DOMICILIO, DEL_TITULAR, PERSONALES
from maestras.registro.columnas import TABLAS, TABLAS_ABIERTAS, tabla_de
from maestras.registro.presentacion import antes_y_despues, escribir_direccion, rotular
from maestras.registro.tabla_de_puntos import DEL_AUTOCONSUMO, DEL_CONTADOR, DEL_CONTRATO, DEL_PUNTO, columna_de
from maestras.tablas.codigos import Codigos

Pares = list[tuple[str, str]]

_DE_LA_MEDIDA = ("codigo_pm", "fecha_alta_pm", "tipo_punto_medida", "telegestion", "modo_lectura")
# The heading and the address show the others.
_EN_OTRO_SITIO = {"cups", "sector", "estado", "con_impago", *_DE_LA_MEDIDA, *Direccion._fields}
_DEL_PUNTO = ("municipio", "poblacion", *(campo for campo in DEL_PUNTO.values() if campo not in _EN_OTRO_SITIO))
_CONDICIONES_PERSONALES = ("bono_social", "fecha_cambio_potencia")
_DEL_TITULAR = (
    *("titular_documento", "titular_tipo_documento", "titular_nacionalidad", "telefono"),
    *(campo for campo in PERSONALES if campo not in (*DEL_TITULAR, *DEL_DOMICILIO, *_CONDICIONES_PERSONALES)),
    "titular_municipio",
)
_DEL_CONTRATO = (
    "desde",
    *(campo for campo in DEL_CONTRATO.values() if campo not in ("comercializador", "desde", *PERSONALES)),
    *_CONDICIONES_PERSONALES,
)
_DEL_CONTADOR = ("numero", *(campo for campo in DEL_CONTADOR.values() if campo != "numero"))


@dataclass(frozen=True, slots=True)
class DatosDelPunto:
    punto: PuntoSuministro
    codigos: Codigos

    def para_la_pagina(self, contrato: Contrato | None, contadores: Sequence[Contador]) -> dict[str, Any]:
        punto, codigos = self.punto, self.codigos
        tablas = (tabla_de(columna, punto.sector) for columna in (*TABLAS, *TABLAS_ABIERTAS))
        codigos.precargar(*filter(None, tablas), "tipo_producto")
        propios = (campo for campo in _DEL_PUNTO if campo != "multicomercializador" or punto.sector == Sector.GAS)
        datos = {
            "direccion": escribir_direccion(punto.direccion, punto.sector, codigos),
            "datos": self._pares(punto, propios),
            "datos_de_la_medida": self._pares(punto, _DE_LA_MEDIDA),
            "contadores": [(uno, self._pares(uno, _DEL_CONTADOR)) for uno in contadores],
            "contrato": contrato,
        }
        if contrato is None:
            return datos
        return datos | {
            "datos_del_contrato": self._pares(contrato, _DEL_CONTRATO),
            "datos_del_titular": self._pares(contrato, _DEL_TITULAR),
            "domicilio": self._domicilio(contrato),
            "autoconsumos": [self._pares(uno, DEL_AUTOCONSUMO.values()) for uno in contrato.todos_los_autoconsumos],
            "productos": [
                (uno, codigos.rotulo("tipo_producto", uno.tipo), codigos.rotulo("peaje", uno.peaje))
                for uno in contrato.productos.order_by("desde", "pk")
            ],
        }

    def antes_y_despues(self, m: Movimiento) -> list[tuple[str, str, str]]:
        return antes_y_despues(m, self.punto.sector, self.codigos)

    def _domicilio(self, contrato: Contrato) -> str:
        partes = (
            contrato.titular_apartado and f"Apartado de correos {contrato.titular_apartado}",
            contrato.domicilio and escribir_direccion(contrato.domicilio, self.punto.sector, self.codigos),
            contrato.titular_pais,
        )
        return ", ".join(filter(None, partes))

    def _pares(self, fila: Model, nombres: Iterable[str]) -> Pares:
        """(name, value) for the facts that are known."""
        pares = []
        for nombre in nombres:
            if (valor := getattr(fila, nombre)) not in (None, ""):
                campo: Any = fila._meta.get_field(nombre)
                pares.append((str(capfirst(campo.verbose_name)), self._valor(columna_de(type(fila), nombre), valor)))
        return pares

    def _valor(self, columna: str, valor: Any) -> str:
        if columna == "municipio" and (nombre := self.codigos.municipio(self.punto.provincia, valor)):
            return f"{valor} · {nombre}"
        return rotular(columna, valor, self.punto.sector, self.codigos)
