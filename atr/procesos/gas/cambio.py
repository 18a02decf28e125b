"""A1_42: a gas supply point changes retailer, and perhaps holder."""

from dataclasses import replace
from datetime import UTC, date, timedelta
from typing import Any

from atr.flujos import prioridad, reglas, suministro
from atr.flujos.cambio import Cambio, documento_del_titular
from atr.flujos.revision import PeticionDeAnular
from atr.formatos.datos import Datos, primero
from atr.nucleo import fechas
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Fallo, Motivo, Veredicto, regla
from atr.nucleo.fechas import Modo, Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import concurrencia, productos
from atr.procesos.gas import del_registro as hechos
from atr.procesos.gas.mensajes import ACEPTADA, COMPROBACIONES_DE_FECHA, DeGasConCampo, resultado
from maestras.herramientas.valores import documento, documento_valido
from maestras.models import EstadoPunto

PLAZO_CUANTO_ANTES = timedelta(days=21)
# RD 1434/2002, art. 57.4.
PLAZO_DE_RECONEXION = timedelta(hours=48)
POR_REAPERTURA = "15"
CAMBIO_DE_TITULAR = "01"


@regla("El punto tiene un solo comercializador")
def sin_varios_comercializadores(s: "CambioGas", t: Tramite) -> Veredicto:
    return not s.suministro.multicomercializador


@regla("El cambio de titular trae al nuevo titular")
def trae_nuevo_titular(s: "CambioGas", t: Tramite) -> Veredicto:
    return (bool(s.nuevo_titular) or Fallo(CAMBIO_DE_TITULAR, "newowner")) if s.cambia_de_titular else None


@regla("El documento del nuevo titular es válido")
def nuevo_documento_valido(s: "CambioGas", t: Tramite) -> Veredicto:
    nuevo = s.nuevo_titular
    return documento_valido(nuevo["newdocumenttype"], nuevo["newdocumentnum"]) if nuevo else None


@regla("Pide un producto indefinido como mucho")
def un_solo_indefinido(s: "CambioGas", t: Tramite) -> Veredicto:
    return sum(pedido["producttype"] == productos.INDEFINIDO for pedido in productos.pedidos(s)) <= 1


@regla("Todos los productos pedidos tienen el mismo peaje")
def un_solo_peaje(s: "CambioGas", t: Tramite) -> Veredicto:
    return len({pedido["producttolltype"] for pedido in productos.pedidos(s)}) == 1


@registrar
class CambioGas(DeGasConCampo, Cambio):
    CODIGO, NUMERO, TITULO = "A1_42", "42", "Cambio de comercializador"
    MENSAJE, SEGUIMIENTO = "A142", "A2642"
    ENVIA = ("A242", "A2S42", "A2542", "A342", "A3S42", "A442", "A4S42", "A2S03")
    CAMPO_DE_FECHA = "reqtransferdate"
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R34", reglas.contrato_en_vigor),
        ("R43", reglas.emisor_no_es_el_vigente),
        ("S07", sin_varios_comercializadores),
        ("R12", documento_del_titular),
        ("R61", trae_nuevo_titular),
        ("R64", nuevo_documento_valido),
        ("R37", reglas.sin_otra_propia),
        ("R46", reglas.sin_otra_ajena),
        *COMPROBACIONES_DE_FECHA,
        ("S19", un_solo_indefinido),
        ("S20", un_solo_peaje),
        ("S18", concurrencia.sin_suspension),
        ("R45", concurrencia.sin_baja_por_impago),
        ("R80", concurrencia.sin_corte),
    )

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return self.datos.get("updatereason") == CAMBIO_DE_TITULAR

    @property
    def nuevo_titular(self) -> Datos:
        return (self.cambia_de_titular and primero(self.datos, "newowner/newclient")) or {}

    # A1

    def preparar(self, t: Tramite) -> None:
        if nuevo := self.nuevo_titular:
            apellidos = nuevo["newfamilyname1"], nuevo.get("newfamilyname2")
            self.nombrar(nuevo["newdocumentnum"], nuevo.get("newfirstname"), *apellidos)

    # Dates

    def prever(self, t: Tramite) -> Prevision:
        pedida = self.fecha_pedida
        cuanto_antes = Prevision(
            t.calendario.sumar_habiles(t.hoy, 1), "cuanto antes", cuanto_antes=True, adelantable=True
        )
        if pedida.modo is Modo.DECENA:
            return Prevision(fechas.primera_decena_desde(t.hoy + timedelta(days=1)), "es el próximo día 1, 11 o 21")
        if pedida.modo is Modo.CICLO_DE_LECTURA:
            return fechas.segun_la_lectura(self.suministro.proxima_lectura, t.hoy, cuanto_antes)
        return fechas.segun_lo_pedido(pedida, t.hoy, cuanto_antes)

    def ajustar(self, t: Tramite, prevision: Prevision) -> Prevision:
        adelantada = prioridad.adelantar_el_cambio(t, self, prevision)
        if not self.suministro.suspendido:
            return adelantada
        # Real hours, also across a change of clocks.
        reconexion = (t.ahora.astimezone(UTC) + PLAZO_DE_RECONEXION).astimezone(t.ahora.tzinfo).date()
        posible = adelantada.no_antes_de(
            t.calendario.primer_habil_desde(reconexion), POR_REAPERTURA, "reconectar el punto lleva 48 horas"
        )
        # If the two rules cancel out, the date has not moved and needs no reason.
        return replace(prevision if posible.fecha == prevision.fecha else posible, adelantable=False)

    def limite_para_activar(self, t: Tramite) -> date:
        return self.fecha_comprometida or self.fecha_recepcion + PLAZO_CUANTO_ANTES

    # A2 and A2S

    def enviar_aceptacion(self, t: Tramite) -> None:
        pedidos = productos.planear(self, self.fecha_prevista or t.hoy, self.contrato)
        punto = {"netsituation": self.suministro.red, "StatusPS": "0" if self.suministro.suspendido else "1"}
        self.responder(t, "A2", self.aceptacion(t), punto, productos.en_mensaje(pedidos))
        self._al_saliente(t, "A2S", {"foreseentransferdate": self.fecha_prevista})

    def _al_saliente(self, t: Tramite, paso: str, datos: Datos, numero: str = "") -> None:
        """It gets its own customer's document: never the incoming retailer, the new holder or staff's text."""
        self.notificar(t, self.comercializador_saliente(t), paso, hechos.del_documento(self), datos, numero=numero)

    # A4 and A4S

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        super().enviar_rechazo_en_campo(t, motivo, texto, tipo_cierre)
        self._al_saliente(t, "A4S", self.causa(t, Motivo(motivo.codigo)))

    # A2S of an A1_03

    def notificar_anulacion(self, t: Tramite, anulacion: PeticionDeAnular) -> None:
        if self.fecha_aceptacion:
            self._al_saliente(t, "A2S", resultado(t, ACEPTADA) | {"annulmentreason": anulacion.tipo}, numero="03")

    # A3 and A3S

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto = self.suministro
        reconexion = self.cobrar_la_reconexion(t, fecha) if punto.suspendido else ""
        if reconexion:
            suministro.actualizar_punto(punto, estado=EstadoPunto.EN_SERVICIO)
        codigo = hechos.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
        contrato = suministro.relevar_contrato(punto, self.agente, fecha, codigo, **self._cambios_del_contrato())
        contratados = productos.contratar(self, fecha, contrato)
        medida = hechos.anotar_lectura(punto, fecha, **datos) | {"transfereffectivedate": fecha}
        tipo = self.nuevo_titular.get("newtitulartype") if self.cambia_de_titular else self.datos.get("titulartype")
        self.responder(
            t,
            "A3",
            hechos.del_punto(punto),
            hechos.del_contrato(contrato),
            hechos.del_documento(contrato),
            productos.en_mensaje(contratados),
            medida,
            titulartype=tipo,
            activationtype="001" if reconexion else None,
        )
        self._al_saliente(t, "A3S", medida)
        return frases(f"Lectura: {datos['lectura']}", "Cambia el titular" if self.cambia_de_titular else "", reconexion)

    def _cambios_del_contrato(self) -> dict[str, Any]:
        cambios = {
            "cnae": self.datos.get("cnae"),
            "protegido": self.datos.get("protectedtype"),
            "esencial": self.datos.get("essentialtype"),
        }
        if nuevo := self.nuevo_titular:
            cambios |= {
                "titular_documento": documento(nuevo["newdocumentnum"]),
                "titular_tipo_documento": nuevo["newdocumenttype"],
                "titular_nacionalidad": nuevo["newnationality"],
                "titular_nombre": nuevo.get("newfirstname", ""),
                "titular_apellido1": nuevo["newfamilyname1"],
                "titular_apellido2": nuevo.get("newfamilyname2", ""),
                "telefono": nuevo["newtelephone1"],
            }
        return cambios
