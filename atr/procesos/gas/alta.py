"""A1_38: a gas supply point without a contract gets one."""

from dataclasses import replace
from datetime import date, time
from decimal import Decimal
from typing import Any

from django import forms

from atr.flujos import reglas, suministro
from atr.flujos.alta import Alta
from atr.flujos.campo import TRAS_ACEPTAR
from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas import formularios, productos
from atr.procesos.gas.mensajes import (
    COMPROBACIONES_DE_FECHA,
    NUEVA_FECHA_PREVISTA,
    REALIZADA,
    DeGasConCampo,
    con_etiqueta,
    resultado,
)
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import documento, documento_valido
from maestras.models import Contrato, EstadoPunto

HABILES_PARA_ACTIVAR = 6
POR_INFRAESTRUCTURA = "17"
PUESTA_EN_SERVICIO = "001"
AVISO_SIN_FIN_DE_OBRAS = "Las obras del punto se han quedado sin fecha de fin (fecha_fin_infraestructura)."


@regla("El punto no está en servicio con otro comercializador")
def sin_servicio(s: "AltaGas", t: Tramite) -> Veredicto:
    return not s.suministro.contratado


@regla("El punto es contratable, o sus obras tienen fecha de fin")
def contratable(s: "AltaGas", t: Tramite) -> Veredicto:
    punto = s.suministro
    return punto.fecha_fin_infraestructura is not None if punto.en_obras else punto.estado != EstadoPunto.NO_CONTRATABLE


@regla("El documento del titular es válido")
def titular_valido(s: "AltaGas", t: Tramite) -> Veredicto:
    return documento_valido(s.datos["documenttype"], s.datos["documentnum"])


class ActivarAltaGas(formularios.ActivarGas):
    hora = forms.TimeField(
        label="Hora de la puesta en servicio",
        required=False,
        help_text="En blanco, la hora a la que se anota.",
        widget=forms.TimeInput({"type": "time"}),
    )
    field_order = ["lectura", "fecha", "hora"]


@registrar
class AltaGas(DeGasConCampo, Alta):
    CODIGO, NUMERO, TITULO = "A1_38", "38", "Alta de gas"
    MENSAJE, SEGUIMIENTO = "A138", "A2638"
    ENVIA = ("A238", "A2538", "A338", "A438")
    CAMPO_DE_FECHA = "reqactivationdate"
    FORMULARIOS = {"activar": ActivarAltaGas}
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R43", reglas.emisor_no_es_el_vigente),
        ("R51", sin_servicio),
        ("R04", contratable),
        ("R35", reglas.sin_otra_propia),
        ("R44", reglas.sin_otra_ajena),
        ("R64", titular_valido),
        *COMPROBACIONES_DE_FECHA,
    )

    class Meta(MetaProceso):
        pass

    def preparar(self, t: Tramite) -> None:
        datos = self.datos
        self.nombrar(datos["documentnum"], datos.get("firstname"), datos["familyname1"], datos.get("familyname2"))

    # Dates

    @property
    def fin_de_obras(self) -> date | None:
        return self.suministro.fecha_fin_infraestructura if self.suministro.en_obras else None

    def limite_ordinario(self, t: Tramite, aceptacion: date) -> date:
        return t.calendario.sumar_habiles(aceptacion, HABILES_PARA_ACTIVAR)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        if self.fin_de_obras is None or self.fin_de_obras <= t.hoy:
            return prevision
        prevision = replace(prevision, adelantable=False)
        return prevision.no_antes_de(self.fin_de_obras, POR_INFRAESTRUCTURA, "hay que esperar al fin de las obras")

    def adoptar(self, prevision: Prevision) -> str:
        detalle = super().adoptar(prevision)
        self.fecha_comprometida = max(filter(None, (self.fecha_comprometida, self.fin_de_obras)), default=None)
        if self.fin_de_obras:
            self.espera_obras = True
        return detalle

    def seguir_las_obras(self, t: Tramite) -> None:
        if self.estado not in TRAS_ACEPTAR:
            return
        if self.suministro.en_obras and self.fin_de_obras is None:
            self.avisar(t, AVISO_SIN_FIN_DE_OBRAS)
            return
        self.retirar_aviso(AVISO_SIN_FIN_DE_OBRAS)
        espera_todavia = self.espera_obras and t.hoy < (self.fecha_prevista or t.hoy)
        if not (self.suministro.en_obras or espera_todavia):
            return
        prevision = self.ajustar(t, self.prever(t))
        if prevision.fecha < t.hoy:
            prevision = replace(prevision, fecha=t.hoy, porque="las obras ya no la retrasan")
        if prevision.fecha == self.fecha_prevista:
            self.adoptar(prevision)
        else:
            self.reprogramar(t, prevision)

    @transicion("Nueva fecha prevista", de=TRAS_ACEPTAR)
    def reprogramar(self, t: Tramite, prevision: Prevision) -> str:
        detalle = self.adoptar(prevision)
        self.informar_del_campo(
            t, NUEVA_FECHA_PREVISTA, f"Nueva fecha prevista: {dia(prevision.fecha)}", prevision.fecha
        )
        return frases("Ha cambiado el fin de las obras", detalle)

    # A2

    @property
    def peaje(self) -> str:
        de_productos = (pedido["producttolltype"] for pedido in productos.pedidos(self))
        return str(self.datos.get("tolltype") or next(de_productos, self.suministro.peaje))

    def enviar_aceptacion(self, t: Tramite) -> None:
        pedidos = productos.planear(self, self.fecha_prevista or t.hoy, None)
        self.responder(t, "A2", self.aceptacion(t), productos.en_mensaje(pedidos), tolltype=self.peaje)

    # A3

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        if self.suministro.en_obras and not (self.fin_de_obras and self.fin_de_obras <= fecha):
            raise ErrorDeNegocio("Las obras del punto no han terminado: revise su estado y su fecha de fin.")

    def hacer_efectiva(self, t: Tramite, fecha: date, hora: time | None = None, **datos: Any) -> str:
        punto = self.suministro
        self._poner_en_servicio()
        contrato = self._contratar(t, fecha)
        self.visitas += 1
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            con_etiqueta(t, "activationtype", "activacion_gas", PUESTA_EN_SERVICIO),
            hechos.del_punto(punto),
            self._direccion(),
            hechos.del_titular(contrato),
            hechos.del_contrato(contrato),
            hechos.anotar_lectura(punto, fecha, **datos),
            productos.en_mensaje(productos.contratar(self, fecha, contrato)),
            interventiondate=fecha,
            interventionhour=hora or t.ahora.time(),
            visitnumber=self.visitas,
            gasstationtype=self.datos["gasstationtype"],
        )
        return f"Lectura: {datos['lectura']}. Contador: {punto.contador.numero if punto.contador else ''}"

    def _poner_en_servicio(self) -> None:
        datos = self.datos
        suministro.actualizar_punto(
            self.suministro,
            estado=EstadoPunto.EN_SERVICIO,
            peaje=self.peaje,
            uso=datos["gasusetype"],
            telemedida=datos["telemetering"] == "S",
            metodo_facturacion=datos.get("factmethod"),
            consumo_anual=int(datos["reqestimatedqa"]) if "reqestimatedqa" in datos else None,
            caudal_diario=Decimal(datos["reqqd"]) if "reqqd" in datos else None,
        )

    def _contratar(self, t: Tramite, fecha: date) -> Contrato:
        datos = self.datos
        return suministro.empezar_contrato(
            self.suministro,
            self.agente,
            fecha,
            hechos.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo),
            titular_documento=documento(datos["documentnum"]),
            titular_tipo_documento=datos["documenttype"],
            titular_nacionalidad=datos["nationality"],
            titular_nombre=datos.get("firstname"),
            titular_apellido1=datos["familyname1"],
            titular_apellido2=datos.get("familyname2"),
            telefono=datos.get("telephone1"),
            cnae=datos["cnae"],
            protegido=datos["protectedtype"],
            esencial=datos["essentialtype"],
        )

    def _direccion(self) -> Datos:
        """The distributor's address for the point, completed by the request's."""
        propia = hechos.de_la_direccion(self.suministro)
        return {campo: valor or self.datos.get(campo) for campo, valor in propia.items()}
