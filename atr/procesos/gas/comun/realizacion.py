"""A work order that has been done: its form, what it does to the point, and its A3."""

from dataclasses import replace
from datetime import date, time
from typing import Any

from atr.flujos import derechos
from atr.flujos.cese import Cese
from atr.formatos import datos as formato
from atr.formatos.datos import Datos
from atr.formatos.escritura import exigir_bloque
from atr.models import Estado
from atr.nucleo.acciones import frases
from atr.nucleo.proceso import Tramite
from atr.procesos.gas.comun import formularios, inspecciones, medida, mensajes, operaciones
from atr.procesos.gas.comun.mensajes import REALIZADA, con_etiqueta, resultado
from atr.procesos.gas.comun.operaciones import CORTE, REAPERTURAS_POR_PAGO
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import Efecto, es_otro_contador

OPERACION_REALIZADA = "002"
CON_SERVICIO, SIN_SERVICIO = "00", "99"


class RealizarActuacion(derechos.ConDerechos, formularios.ActivarGas):
    estima = False
    hora = formularios.campo_de_hora("Hora de realización")
    field_order = ["lectura", "fecha", "hora"]

    @staticmethod
    def trabajo(s: Cese) -> derechos.Trabajo | None:
        """A reopening is free if it finds nothing of its own to open, so no two are charged for one closure."""
        punto = s.suministro
        if (s.acredita_el_pago and not punto.suspendido) or (s.tipo in operaciones.REAPERTURAS and not punto.cortado):
            return None
        return derechos.Trabajo(s.tipo, punto.peaje)

    def adaptar(self) -> None:
        self.fields["lectura"].help_text = ""
        self.fields["fecha"].label = "Fecha de realización"
        if self.solicitud.tipo in (operaciones.CAMBIO_DE_CONTADOR, operaciones.INSPECCION):
            self.plegados = None
        if self.solicitud.estado == Estado.PARALIZADA:
            self.fields["fecha"].help_text = "Solo si se cortó antes de saber del cambio de comercializador."


def realizar(s: Cese, t: Tramite, fecha: date, hora: time | None = None, **datos: Any) -> str:
    punto = s.suministro
    tenia_suministro = punto.con_suministro
    toma, inspeccion = _tomar(s, t, fecha, datos), _inspeccion(s, t, fecha, datos)
    reabierto = s.tipo in operaciones.CIERRES and operaciones.se_abrio_despues(punto, fecha)
    superada = reabierto or operaciones.se_cerro_despues(s.tipo, punto, fecha)
    cambios = ({} if superada else operaciones.cambios_del_punto(s.tipo, punto)) | inspeccion
    es_cambio = s.tipo == operaciones.CAMBIO_DE_CONTADOR
    cobro = derechos.cobrar(s, t, RealizarActuacion.trabajo(s), fecha, datos)
    medido = toma.medida(montado=es_cambio or medida.el_levantado(punto, fecha) is not None)
    aplicado = t.aplicar(s, Efecto(fecha=fecha, punto=cambios, medida=medido, derechos=cobro.cargos))
    contadores = toma.en_mensaje(s, "A3", aplicado)
    perdida = _lectura_que_se_pierde(s, toma, contadores, tecleada="lectura" in datos)
    levantado = toma.del_retirado or (toma.lectura if s.tipo == operaciones.LEVANTAMIENTO else None)
    en_la_oficina = s.tipo in operaciones.ADMINISTRATIVAS or (s.acredita_el_pago and not s.reconecta)
    en_campo = s.trabajos_iniciados or not en_la_oficina
    if not _era_su_punto(s, fecha):
        contadores, levantado = {}, None
    s.visitas += en_campo
    s.enviar(
        t,
        "A3",
        resultado(t, REALIZADA),
        mensajes.tipo_de_activacion(t, en_campo=en_campo, da_servicio=punto.con_suministro and not tenia_suministro),
        con_etiqueta(t, "closingtype", "cierre_gas", OPERACION_REALIZADA),
        con_etiqueta(t, "resultinspection", "resultado_inspeccion", datos.get("resultado_inspeccion", "")),
        situacion(s, t, s.tipo),
        contadores,
        mensajes.de_los_derechos(cobro),
        counterchange=es_cambio or aplicado.contador_montado,
        removallecture=levantado and levantado.valor,
        interventiondate=fecha,
        interventionhour=hora,
        visitnumber=s.visitas,
        extrainfo=toma.advertencia,
    )
    queda = f"El punto queda «{punto.get_estado_display()}»{', y sin contador' if toma.levantado else ''}"
    peligro = inspecciones.recordar_que_se_reabrio(s, t, fecha) if reabierto else ""
    return frases(str(toma), perdida, queda, peligro, str(cobro))


def _lectura_que_se_pierde(s: Cese, toma: medida.Toma, contadores: Datos, *, tecleada: bool) -> str:
    """The order waits for what its meter lacks, unless it takes the supply away or gives it back."""
    contador = (toma.levantado or s.suministro.contador_del(toma.lectura.fecha)) if toma.lectura else None
    if tecleada or (contador and contador.numero):
        try:
            exigir_bloque("A344", "counterlist", contadores)
        except FaltaDato:
            if tecleada or s.tipo not in (CORTE, *REAPERTURAS_POR_PAGO, *operaciones.CIERRES, *operaciones.REAPERTURAS):
                raise
            return "El mensaje va sin esa lectura, porque faltan datos del contador"
    return ""


def _era_su_punto(s: Cese, fecha: date) -> bool:
    """Another retailer's meter and readings are not told of."""
    contrato = s.suministro.contrato
    return contrato is None or mensajes.es_su_punto(s) or fecha < (contrato.desde or date.min)


def _tomar(s: Cese, t: Tramite, fecha: date, datos: Datos) -> medida.Toma:
    puesto, numero = s.suministro.contador_del(fecha), datos.get("contador_numero")
    es_el_de_antes = puesto and puesto.numero and not es_otro_contador(puesto, numero)
    if s.tipo == operaciones.CAMBIO_DE_CONTADOR and (es_el_de_antes or not numero):
        raise FaltaDato("Falta el número del contador nuevo (contador_numero), que no puede ser el del que se retira.")
    if s.tipo == operaciones.LECTURA_FACILITADA and "readingvalue" in s.datos and "lectura" not in datos:
        leida_el = formato.fecha(s.datos.get("readingdate")) or s.fecha_recepcion
        medida.del_cliente(s, t, leida_el, confirmada=bool(datos.get("confirmar")))
    toma = medida.tomar(s, t, fecha, datos, estimar=False, opcional=True)
    se_levanta = s.tipo == operaciones.LEVANTAMIENTO and puesto and puesto.hasta is None and not toma.es_otro
    # Typed late, after the reopening, it would take away the meter that is now in use.
    if se_levanta and not operaciones.se_abrio_despues(s.suministro, fecha):
        return replace(toma, levantado=puesto)
    return toma


def _inspeccion(s: Cese, t: Tramite, fecha: date, datos: Datos) -> Datos:
    la_hay = s.tipo == operaciones.INSPECCION or "resultado_inspeccion" in datos
    return medida.inspeccion(s, t, datos, **({"fecha_inspeccion": fecha} if la_hay else {}))


def situacion(s: Cese, t: Tramite, realizada: str = "") -> Datos:
    punto = s.suministro
    suministro = con_etiqueta(t, "supplystatus", "situacion_suministro", operaciones.situacion(punto, realizada))
    servicio = CON_SERVICIO if punto.con_suministro else SIN_SERVICIO
    return suministro | con_etiqueta(t, "servicestatus", "situacion_servicio", servicio)
