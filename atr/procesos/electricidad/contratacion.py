"""What all requests about an access contract share: how they are read, and how they reach the register."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

from atr.formatos.datos import Datos
from atr.nucleo.fechas import FechaPedida, dia
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.procesos.electricidad import autoconsumo, del_registro, medida, tarifas
from atr.procesos.electricidad.del_registro import Activacion
from atr.procesos.electricidad.formularios import ActivarElectricidad
from atr.procesos.electricidad.mensajes import DeElectricidadConCampo
from atr.procesos.electricidad.pedido import CAMPO_DE_FECHA, CON_BONO, Columnas, Pedido
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Contrato
from maestras.models.contratos import columnas_de_potencia
from maestras.models.medida import PRINCIPAL
from maestras.registro.aplicacion import Efecto

DE_LA_MEDIDA = ("telegestion", "modo_lectura")
AVISO_DE_GENERADOR = (
    "La activación debe llevar la tecnología y el esquema de medida de cada generador: se piden al activar."
)


class Contratacion(DeElectricidadConCampo):
    CAMPO_DE_FECHA = CAMPO_DE_FECHA
    FORMULARIOS = {"activar": ActivarElectricidad}

    class Meta(MetaProceso):
        pass

    @cached_property
    def pedido(self) -> Pedido:
        return Pedido(self.datos)

    @property
    def fecha_pedida(self) -> FechaPedida:
        return self.pedido.fecha

    @property
    def esencial_pedido(self) -> str:
        return self.pedido.esencial

    @property
    def fila_de_concurrencia(self) -> str:
        return self.CODIGO

    @property
    def columna_de_concurrencia(self) -> str:
        return self.CODIGO

    @property
    def vigente(self) -> Contrato | None:
        """The contract that it works on."""
        return self.punto.contrato if self.punto else None

    @property
    def pide_condiciones(self) -> bool:
        """Whether it asks for a tariff, powers or voltage that the point does not have yet."""
        return False

    @property
    def potencias(self) -> list[int]:
        """Those that it leaves in force."""
        return self.pedido.potencias or (self.vigente.vatios if self.vigente else [])

    @property
    def tarifa(self) -> str:
        return self.pedido.tarifa or (self.vigente.tarifa if self.vigente else "")

    @property
    def es_alta_tension(self) -> bool:
        tension = self.pedido.tension or self.suministro.tension
        if tension in ("", tarifas.TENSION_OBSOLETA):
            raise FaltaDato("No consta la tensión del punto (tension).")
        return tension in tarifas.ALTA_TENSION

    def recibir(self, t: Tramite) -> None:
        self.nombrar(self.pedido.documento, *self.pedido.nombre)
        super().recibir(t)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        if autoconsumo.pedidos(self.pedido):
            self.avisar_si(t, AVISO_DE_GENERADOR, bool(self._del_generador()))

    # Activation

    def campos_al_activar(self) -> list[str]:
        """The fields of `ActivarElectricidad` that only some requests need."""
        campos = self._del_generador()
        if self.punto and not all(getattr(self.punto, columna) for columna in DE_LA_MEDIDA):
            tipo = self.punto.tipo_punto_medida or tarifas.tipo_de_punto_de_medida(self.potencias or [0])
            pedidas = ("telegestion",) if tipo == tarifas.TIPO_5 else DE_LA_MEDIDA
            campos += [columna for columna in pedidas if not getattr(self.punto, columna)]
        return campos

    def _del_generador(self) -> list[str]:
        return autoconsumo.por_completar(autoconsumo.resultantes(self.pedido, self.vigente))

    def efecto(self, fecha: date, campos: Mapping[str, Any]) -> Efecto:
        """All that the request says, less the meter. Each process adds what it does to the contract."""
        pedido, punto, vigente = self.pedido, self.suministro, self.vigente
        contrato = pedido.contactos() | pedido.domicilio(punto) | pedido.terminos()
        contrato |= pedido.esencialidad(vigente, fecha) | columnas_de_potencia(pedido.potencias)
        vaciar = [columna for columna, vatios in columnas_de_potencia(self.potencias).items() if vatios is None]
        if vigente and pedido.contrato and vigente.tipo_contrato not in ("", pedido.contrato["TipoContratoATR"]):
            vaciar += ["fecha_finalizacion", "cups_principal"]
        autoconsumos = autoconsumo.resultantes(pedido, vigente)
        autoconsumo.completar(autoconsumos, campos)
        siguen = vigente is not None and autoconsumo.son_iguales(autoconsumos, vigente.todos_los_autoconsumos)
        if not (autoconsumos or siguen):
            contrato["tipo_cups"] = ""
        return Efecto(
            fecha=fecha,
            punto=pedido.del_punto(punto) | self._de_la_instalacion(campos),
            contrato=contrato,
            vaciar=vaciar,
            autoconsumos=None if siguen else autoconsumos,
        )

    def _de_la_instalacion(self, campos: Mapping[str, Any]) -> Columnas:
        columnas = {columna: campos.get(columna) for columna in DE_LA_MEDIDA}
        columnas["tension"] = campos.get("tension") or self.pedido.tension or None
        # A type that only followed the powers goes on following them.
        if self.vigente and self.vigente.vatios:
            seguia = self.suministro.tipo_punto_medida == tarifas.tipo_de_punto_de_medida(self.vigente.vatios)
            columnas["tipo_punto_medida"] = tarifas.tipo_de_punto_de_medida(self.potencias) if seguia else None
        return columnas

    def aplicar(self, t: Tramite, efecto: Efecto, campos: Mapping[str, Any]) -> Activacion:
        """Change the register, with the meters and readings of the day."""
        punto, anterior = self.suministro, self.vigente
        self._comprobar_condiciones(efecto, campos)
        tecleado = medida.Tecleado(campos, efecto.fecha, self.tarifa)
        medidas = {posicion: medida.medida_de(self, t, tecleado, posicion) for posicion in medida.SUFIJOS}
        efecto.medida, efecto.otras_medidas = medidas.pop(PRINCIPAL), medidas
        tarifa, habia = anterior.tarifa if anterior else "", punto.contadores_instalados
        tipo = punto.tipo_punto_medida
        t.aplicar(self, efecto)
        hay = punto.contadores_instalados
        montados = [uno for uno in hay if uno.desde and not any(uno is otro for otro in habia)]
        retirados = [uno for uno in habia if uno.hasta]
        return Activacion(
            self.identificador, punto, t.distribuidora, efecto.fecha, anterior, tarifa, montados, retirados, tipo
        )

    def _comprobar_condiciones(self, efecto: Efecto, campos: Mapping[str, Any]) -> None:
        if (fin := self.pedido.fecha_finalizacion) and fin <= efecto.fecha:
            raise ErrorDeNegocio(f"El contrato pedido terminaba el {dia(fin)}: rechace la solicitud en campo con 08.")
        tension = campos.get("tension")
        if tension and (tension in tarifas.ALTA_TENSION) != tarifas.es_de_alta_tension(self.tarifa):
            raise ErrorDeNegocio("La tarifa no vale para esa tensión: revísela, o rechace la solicitud con 17.")

    def activacion(self, hecha: Activacion, movimiento: str) -> Datos:
        """The body of step 05."""
        contrato, distribuidora = self.contrato, hecha.distribuidora
        return {
            "DatosActivacion": {
                "Fecha": hecha.fecha,
                "BonoSocial": self.bono(contrato),
                **del_registro.esencialidad(contrato),
            },
            "Contrato": del_registro.contrato_completo(hecha.punto, contrato, distribuidora),
            "PuntosDeMedida": del_registro.puntos_de_medida(hecha, contrato, movimiento),
        }

    def bono(self, contrato: Contrato | None) -> str | None:
        """`BonoSocial`. Its "no" means that it is withdrawn, so it only goes back to whoever said it."""
        return self.pedido.solicitud.get("BonoSocial") or (CON_BONO if contrato and contrato.bono_social else None)
