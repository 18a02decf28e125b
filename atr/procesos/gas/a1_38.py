"""A1_38: a gas supply point without a contract gets one."""

from dataclasses import replace
from datetime import date, time
from typing import Any

from atr.flujos import activacion, agenda, alta, derechos, reglas_de_fecha
from atr.flujos import reglas as comunes
from atr.flujos.activacion import TRAS_ACEPTAR, Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import Prevision, dia
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import Entra, Habiles, Plazos, Reacciones, Sale, aviso, sin_avisar_a_nadie
from atr.nucleo.vigencia import Antes, Avisa, Exige, Impide, comercializador_activo
from atr.procesos.gas.comun import (
    al_registro,
    del_registro,
    formularios,
    inspecciones,
    medida,
    mensajes,
    peajes,
    pedido,
    productos,
    reglas,
)
from atr.procesos.gas.comun.al_registro import Columnas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.mensajes import REALIZADA, con_etiqueta, resultado
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import documento_valido
from maestras.models import Direccion, EstadoPunto
from maestras.models.derechos import ALTA
from maestras.models.puntos import DEFECTOS_MENORES
from maestras.registro.aplicacion import Efecto, NuevoContrato

POR_INFRAESTRUCTURA = "17"


class Pedido(pedido.Pedido):
    CAMPO_DE_FECHA = "reqactivationdate"

    @property
    def nombre(self) -> tuple[str, str, str]:
        return self.datos.get("firstname", ""), self.datos["familyname1"], self.datos.get("familyname2", "")

    @property
    def direccion_del_punto(self) -> Direccion:
        return al_registro.direccion(self.datos).sin_relleno()


class PonerEnServicio(derechos.ConDerechos, formularios.ActivarGas):
    estima = False
    hora = formularios.campo_de_hora(
        "Hora de la puesta en servicio", "En blanco, la de ahora. Hace falta si fue otro día."
    )
    field_order = ["lectura", "fecha", "hora"]

    @staticmethod
    def trabajo(s: Proceso) -> derechos.Trabajo:
        return derechos.Trabajo(ALTA, _acceso(s)["peaje"] or "")

    def adaptar(self) -> None:
        super().adaptar()
        self.fields["lectura"].help_text = ""
        if "contador_propiedad" in self.fields and self.solicitud.punto and self.solicitud.punto.contador is None:
            self.fields["contador_propiedad"].initial = self.solicitud.datos["counterproperty"]
        ayudas = {
            "fecha_inspeccion": "la de la puesta en servicio",
            "resultado_inspeccion": "correcta, o con los defectos que marque",
        }
        for nombre in ayudas.keys() & self.fields.keys():
            self.fields[nombre].help_text = f"En blanco, {ayudas[nombre]}."


# Checks


@regla("El punto no está en servicio con otro comercializador")
def sin_servicio(s: ConCampo, t: Tramite) -> Veredicto:
    return not s.suministro.contratado


@regla("El punto es contratable, o sus obras tienen fecha de fin")
def contratable(s: ConCampo, t: Tramite) -> Veredicto:
    punto = s.suministro
    return punto.fecha_fin_infraestructura is not None if punto.en_obras else punto.estado != EstadoPunto.NO_CONTRATABLE


@regla("El documento del titular es válido")
def titular_valido(s: ConCampo, t: Tramite) -> Veredicto:
    return documento_valido(s.datos["documenttype"], s.datos["documentnum"])


@regla("Con telemedida, trae el caudal diario")
def con_caudal_diario(s: ConCampo, t: Tramite) -> Veredicto:
    if s.datos["telemetering"] != "S":
        return None
    caudales = (s.datos.get("reqqd"), *(pedido["productqd"] for pedido in productos.pedidos(s)))
    return any(map(al_registro.decimal, caudales))


# Dates, and the works of an SCR or GLP point


def a_los_6_habiles_de_aceptarla(s: ConCampo, t: Tramite) -> date:
    return t.calendario.sumar_habiles(s.fecha_aceptacion or t.hoy, 6)


def _fin_de_obras(s: ConCampo) -> date | None:
    return s.suministro.fecha_fin_infraestructura if s.suministro.en_obras else None


def _disponible(s: ConCampo) -> bool:
    return s.suministro.en_obras or alta.esta_libre(s.suministro)


def tras_las_obras(s: ConCampo, t: Tramite, prevision: Prevision) -> Prevision:
    if (fin := _fin_de_obras(s)) is None or fin <= t.hoy:
        return prevision
    fija = replace(prevision, adelantable=False)
    return fija.no_antes_de(fin, POR_INFRAESTRUCTURA, "hay que esperar al fin de las obras")


def contar_con_las_obras(s: ConCampo) -> None:
    s.obras_hasta = fin = _fin_de_obras(s)
    s.fecha_comprometida = max(filter(None, (s.fecha_comprometida, fin)), default=None)
    s.espera_obras |= fin is not None


def seguir_las_obras(s: ConCampo, t: Tramite) -> None:
    """If the point stops being contractable, or its works lose their date, the alta keeps its own."""
    if s.estado not in TRAS_ACEPTAR or (fin := _fin_de_obras(s)) == s.obras_hasta or not _disponible(s):
        return
    if fin is None and s.suministro.en_obras:
        return
    if fin is None and t.hoy >= (s.fecha_prevista or t.hoy):
        s.obras_hasta = None
        return
    prevision = tras_las_obras(s, t, agenda.prever(s, t))
    if prevision.fecha < t.hoy:
        prevision = replace(prevision, fecha=t.hoy, porque="las obras ya no la retrasan")
    s.replantear(t, prevision, "Ha cambiado el fin de las obras")


def obras_terminadas(s: ConCampo, t: Tramite, fecha: date) -> str | None:
    if s.suministro.en_obras and (_fin_de_obras(s) or date.max) > fecha:
        return "Las obras del punto no han terminado: revise su estado y su fecha de fin."
    return None


@aviso("Las obras del punto se han quedado sin fecha de fin (fecha_fin_infraestructura).")
def obras_sin_fecha(s: ConCampo, t: Tramite) -> bool:
    return s.punto is not None and s.punto.en_obras and _fin_de_obras(s) is None


# Steps


def nombrar_al_titular(s: ConCampo, t: Tramite) -> None:
    s.nombrar(s.datos["documentnum"], *s.pedido.nombre)


def _acceso(s: Proceso) -> Columnas:
    """The point's columns that it asks for. What it gives only in its indefinite product counts too."""
    datos, del_producto = s.datos, productos.acceso_pedido(s)
    de_productos = (uno["producttolltype"] for uno in productos.pedidos(s))
    return {
        "peaje": datos.get("tolltype") or next(de_productos, s.suministro.peaje) or None,
        "caudal_diario": al_registro.decimal(datos.get("reqqd")) or del_producto.get("caudal_diario"),
        "consumo_anual": al_registro.entero(datos.get("reqestimatedqa")) or del_producto.get("consumo_anual"),
        "caudal_horario": al_registro.entero(datos.get("reqqh")),
        "presion_salida": al_registro.decimal(datos.get("reqoutgoingpressure")),
    }


def aceptacion(s: ConCampo, t: Tramite) -> None:
    pedidos = productos.planear(s, s.fecha_prevista or t.hoy, None)
    productos.prometer(s, pedidos)
    acceso = del_registro.del_acceso(s.suministro, **_acceso(s))
    s.enviar(t, "A2", mensajes.aceptada(s, t), acceso, productos.en_mensaje(pedidos))


def puesta_en_servicio(s: ConCampo, t: Tramite, fecha: date, hora: time | None = None, **datos: Any) -> str:
    if hora is None and fecha < t.hoy:
        raise FaltaDato(f"Falta la hora de la puesta en servicio del {dia(fecha)} (hora).", campo="hora")
    punto = s.suministro
    otra_direccion = not punto.direccion.es_compatible_con(pedido.pedido_de(s).direccion_del_punto)
    lo_hallado = DEFECTOS_MENORES if "defectos" in datos else medida.INSPECCION_CORRECTA
    inspeccion = medida.inspeccion(s, t, datos, fecha_inspeccion=fecha, resultado_inspeccion=lo_hallado)
    cobro = derechos.cobrar(s, t, PonerEnServicio.trabajo(s), fecha, datos)
    with productos.en_sus_fechas(s, fecha, datos) as retraso:
        toma = medida.tomar(s, t, fecha, datos, estimar=False)
    efecto = efecto_previsto(s, t, fecha).con(toma.medida(montado=True), inspeccion)
    aplicado = t.aplicar(s, replace(efecto, derechos=cobro.cargos))
    s.visitas += 1
    s.enviar(
        t,
        "A3",
        resultado(t, REALIZADA),
        con_etiqueta(t, "activationtype", "activacion_gas", mensajes.PUESTA_EN_SERVICIO),
        del_registro.del_punto(punto),
        del_registro.de_la_direccion(punto),
        del_registro.del_titular(s.contrato),
        del_registro.del_contrato(s.contrato),
        toma.en_mensaje(s, "A3", aplicado),
        productos.en_mensaje(s.contrato.productos_en(fecha)),
        mensajes.de_los_derechos(cobro),
        interventiondate=fecha,
        interventionhour=hora or t.ahora.time(),
        visitnumber=s.visitas,
        extrainfo=toma.advertencia,
    )
    return frases(
        str(toma),
        f"Contador: {punto.contador.numero if punto.contador else ''}",
        "La solicitud da otra dirección para el punto, y se conserva la del registro" if otra_direccion else "",
        retraso,
        str(cobro),
    )


def efecto_previsto(s: ConCampo, t: Tramite, fecha: date) -> Efecto:
    datos, pedidos = s.datos, productos.planear(s, fecha, None)
    direccion = s.suministro.direccion.completada_con(pedido.pedido_de(s).direccion_del_punto)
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
        punto=del_punto | direccion.columnas() | _acceso(s),
        nuevo_contrato=NuevoContrato(
            s.comercializador, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, s.codigo)
        ),
        contrato=del_titular | al_registro.domicilio(al_registro.direccion(datos, sufijo="owner"), direccion),
        productos=pedidos,
    )


@registrar
class A1_38(ConCampo):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_38", "Alta de gas", FORMATO, Pedido
    EXCLUSIVA = ANTES_Y_DESPUES = True
    FORMULARIOS = {"activar": PonerEnServicio}

    MENSAJES = {
        "A1": Entra("A138", "Solicitud"),
        "A2": Sale("A238", "Respuesta"),
        "A25": Sale("A2538", "Información al comercializador"),
        "A26": Entra("A2638", "Información del comercializador"),
        "A3": Sale("A338", "Activación o cierre"),
        "A4": Sale("A438", "Rechazo en campo"),
    }
    PASOS = Pasos(
        recibir=(nombrar_al_titular,),
        aceptar=aceptacion,  # A2
        rechazar=mensajes.rechazo,  # A2
        anular=sin_avisar_a_nadie,
        abrir_incidencia=mensajes.informacion,  # A25
        comunicar=mensajes.comunicacion,  # A25
        avisar_de_la_fecha=mensajes.nueva_fecha,  # A25
        reprogramar=True,
        rechazar_en_campo=mensajes.rechazo_en_campo,  # A4
        activar=puesta_en_servicio,  # A3
        cerrar_sin_contrato=False,
    )
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R43", comunes.emisor_no_es_el_vigente),
        ("R51", sin_servicio),
        ("R04", contratable),
        TABLA.comprobacion("R35", "A1_38"),  # Its retailer has another alta in progress.
        TABLA.comprobacion("R44", "A1_38"),  # Another retailer has.
        ("R64", titular_valido),
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("S19", productos.un_solo_indefinido),
        ("S20", productos.un_solo_peaje),
        ("R62", con_caudal_diario),
    )
    REVISIONES = (peajes.peaje_lejos_del_consumo(_acceso),)
    FECHAS = Fechas(
        prever=alta.tras_el_trabajo_de_campo(a_los_6_habiles_de_aceptarla),
        ajustar=tras_las_obras,
        al_fijar=(alta.prometer_solo_la_pedida, contar_con_las_obras),
    )
    PLAZOS = Plazos(
        responder=Habiles(6),
        activar=alta.o_la_prometida_si_es_posterior(a_los_6_habiles_de_aceptarla),
        tope_del_personal=alta.o_la_prometida_si_es_posterior(a_los_6_habiles_de_aceptarla),
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Impide(comercializador_activo),
        Impide(alta.sin_contrato),
        Impide(alta.contratable, si=lambda s: not s.suministro.en_obras),
        Exige(Antes.DE_ACTIVAR, obras_terminadas),
        Avisa(alta.obras_retrasadas),
        Avisa(reglas.en_otro_lugar),
        Avisa(inspecciones.abre_con_defectos),
    )
    AVISOS = (
        activacion.deja_de_ser_esencial,
        obras_sin_fecha,
    )
    REACCIONES = Reacciones(al_cambiar_el_punto=seguir_las_obras)

    class Meta(MetaProceso):
        pass

    efecto_previsto = efecto_previsto
