"""A1_38: a gas supply point without a contract gets one."""

from dataclasses import replace
from datetime import date, time
from typing import Any

from atr.flujos import reglas
from atr.flujos.alta import Alta
from atr.flujos.campo import TRAS_ACEPTAR
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import al_registro, del_registro, formularios, medida, productos
from atr.procesos.gas.al_registro import Columnas
from atr.procesos.gas.mensajes import (
    COMPROBACIONES_DE_FECHA,
    PUESTA_EN_SERVICIO,
    REALIZADA,
    DeGasConCampo,
    con_etiqueta,
    resultado,
)
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.valores import documento_valido
from maestras.models import EstadoPunto, Producto
from maestras.registro.aplicacion import Efecto, NuevoContrato

HABILES_PARA_ACTIVAR = 6
POR_INFRAESTRUCTURA = "17"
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


@regla("Con telemedida, trae el caudal diario")
def con_caudal_diario(s: "AltaGas", t: Tramite) -> Veredicto:
    if s.datos["telemetering"] != "S":
        return None
    caudales = (s.datos.get("reqqd"), *(pedido["productqd"] for pedido in productos.pedidos(s)))
    return any(map(al_registro.decimal, caudales))


class ActivarAltaGas(formularios.ActivarGas):
    estima, recortable = False, True
    hora = formularios.campo_de_hora(
        "Hora de la puesta en servicio", "En blanco, la de ahora. Hace falta si fue otro día."
    )
    field_order = ["lectura", "fecha", "hora"]

    def adaptar(self) -> None:
        super().adaptar()
        self.fields["lectura"].help_text = ""
        ayudas = {"fecha_inspeccion": "la de la puesta en servicio", "resultado_inspeccion": "correcta"}
        for nombre in ayudas.keys() & self.fields.keys():
            self.fields[nombre].help_text = f"En blanco, {ayudas[nombre]}."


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
        ("S19", productos.un_solo_indefinido),
        ("S20", productos.un_solo_peaje),
        ("R62", con_caudal_diario),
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
        self.obras_hasta = self.fin_de_obras
        self.espera_obras |= self.fin_de_obras is not None
        return detalle

    @property
    def punto_disponible(self) -> bool:
        return self.suministro.en_obras or super().punto_disponible

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        sin_fecha = self.punto is not None and self.punto.en_obras and self.fin_de_obras is None
        self.avisar_si(t, AVISO_SIN_FIN_DE_OBRAS, sin_fecha)

    def seguir_las_obras(self, t: Tramite) -> None:
        """If the point stops being contractable, or its works lose their date, the alta keeps its own."""
        if self.estado not in TRAS_ACEPTAR or self.fin_de_obras == self.obras_hasta or not self.punto_disponible:
            return
        if self.suministro.en_obras and self.fin_de_obras is None:
            return
        if self.fin_de_obras is None and t.hoy >= (self.fecha_prevista or t.hoy):
            self.obras_hasta = None
            return
        prevision = self.ajustar(t, self.prever(t))
        if prevision.fecha < t.hoy:
            prevision = replace(prevision, fecha=t.hoy, porque="las obras ya no la retrasan")
        self.replantear(t, prevision, "Ha cambiado el fin de las obras")

    # A2

    @property
    def peaje(self) -> str:
        de_productos = (pedido["producttolltype"] for pedido in productos.pedidos(self))
        return str(self.datos.get("tolltype") or next(de_productos, self.suministro.peaje))

    def _acceso(self, pedidos: list[Producto]) -> Columnas:
        """The point's columns that it asks for. What it gives only in its indefinite product counts too."""
        datos, del_producto = self.datos, productos.del_indefinido(pedidos)
        return {
            "peaje": self.peaje or None,
            "caudal_diario": al_registro.decimal(datos.get("reqqd")) or del_producto.get("caudal_diario"),
            "consumo_anual": al_registro.entero(datos.get("reqestimatedqa")) or del_producto.get("consumo_anual"),
            "caudal_horario": al_registro.entero(datos.get("reqqh")),
            "presion_salida": al_registro.decimal(datos.get("reqoutgoingpressure")),
        }

    def enviar_aceptacion(self, t: Tramite) -> None:
        pedidos = productos.planear(self, self.fecha_prevista or t.hoy, None)
        acceso = del_registro.del_acceso(self.suministro, **self._acceso(pedidos))
        self.responder(t, "A2", self.aceptacion(t), acceso, productos.en_mensaje(pedidos))

    # A3

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        if self.suministro.en_obras and not (self.fin_de_obras and self.fin_de_obras <= fecha):
            raise ErrorDeNegocio("Las obras del punto no han terminado: revise su estado y su fecha de fin.")

    def hacer_efectiva(self, t: Tramite, fecha: date, hora: time | None = None, **datos: Any) -> str:
        if hora is None and fecha < t.hoy:
            raise FaltaDato(f"Falta la hora de la puesta en servicio del {dia(fecha)} (hora).")
        punto, toma = self.suministro, medida.tomar(self, t, fecha, datos, estimar=False)
        otra_direccion = not punto.direccion.es_compatible_con(al_registro.direccion(self.datos))
        inspeccion = medida.inspeccion(
            self, t, datos, fecha_inspeccion=fecha, resultado_inspeccion=medida.INSPECCION_CORRECTA
        )
        aplicado = t.aplicar(self, self._efecto(t, fecha, toma, inspeccion))
        self.visitas += 1
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            con_etiqueta(t, "activationtype", "activacion_gas", PUESTA_EN_SERVICIO),
            del_registro.del_punto(punto),
            del_registro.de_la_direccion(punto),
            del_registro.del_titular(self.contrato),
            del_registro.del_contrato(self.contrato),
            toma.en_mensaje(self, "A338", aplicado),
            productos.en_mensaje(self.contrato.productos_en(fecha)),
            interventiondate=fecha,
            interventionhour=hora or t.ahora.time(),
            visitnumber=self.visitas,
            extrainfo=toma.advertencia,
        )
        return frases(
            str(toma),
            f"Contador: {punto.contador.numero if punto.contador else ''}",
            "La solicitud da otra dirección para el punto, y se conserva la del registro" if otra_direccion else "",
        )

    def _efecto(self, t: Tramite, fecha: date, toma: medida.Toma, inspeccion: Columnas) -> Efecto:
        datos, pedidos = self.datos, productos.planear(self, fecha, None)
        # The point's address is the distributor's: the request only completes it.
        direccion = self.suministro.direccion.completada_con(al_registro.direccion(datos))
        del_punto = {
            "estado": EstadoPunto.EN_SERVICIO.value,
            "uso": datos["gasusetype"],
            "telemedida": al_registro.booleano(datos["telemetering"]),
            "metodo_facturacion": datos.get("factmethod"),
            "gasinera": datos["gasstationtype"],
        }
        del_titular = al_registro.identidad(datos) | al_registro.contacto(datos) | al_registro.clasificacion(datos)
        return Efecto(
            fecha=fecha,
            punto=del_punto | direccion.columnas() | self._acceso(pedidos) | inspeccion,
            nuevo_contrato=NuevoContrato(
                self.agente, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
            ),
            contrato=del_titular | al_registro.domicilio(al_registro.direccion(datos, sufijo="owner"), direccion),
            productos=pedidos,
            medida=toma.medida(montado=True),
        )
