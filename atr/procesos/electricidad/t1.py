"""T1: a point whose energy contract ends passes to the reference retailer (COR)."""

from datetime import date, timedelta
from typing import Any

from django.db.models import Q

from atr.flujos import activacion, prioridad, reconexion, suministro, traspaso
from atr.flujos.traspaso import EL_DE_LA_BAJA, Pasos, Traspaso
from atr.formatos.datos import Datos, NoEntra, huella, todos
from atr.formatos.escritura import exigir_bloque
from atr.formatos.sobres import Registro
from atr.models import Espera, Seguimiento
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import ULTIMO_RECURSO, Entra, Plazos, Sale, fecha_prometida
from atr.nucleo.vigencia import Antes, Avisa, Exige, Impide
from atr.procesos.electricidad.comun import al_registro, autoconsumo, carencias, del_registro, del_titular
from atr.procesos.electricidad.comun.formato import FORMATO
from maestras.herramientas.errores import FaltaDato
from maestras.models.contratos import NO_ESENCIAL
from maestras.registro.aplicacion import NuevoContrato

OFERTA, RECHAZO = "SolicitudTraspasoCOR", "RechazoTraspasoCOR"
# Tables 119, 55 and 27.
POR_FIN_DE_CONTRATO, POR_CONCURRENCIA_CON_TRASPASO, POR_IMPAGO = "01", "T1", "E4"


def oferta_a_la_cor(s: Traspaso, t: Tramite) -> None:
    baja, punto, contrato = s.baja(t), s.suministro, s.contrato
    # An offer made again goes under the same code, with the next sequence.
    s.datos, s.secuencia = {"CUPS": baja.datos["CUPS"]}, f"{int(s.secuencia or 0) + 1:02d}"
    solicitud = {
        "MotivoTraspaso": POR_FIN_DE_CONTRATO,
        "FechaPrevistaAccion": s.fecha_prevista,
        "CNAE": contrato.cnae,
        "SuspBajaImpagoEnCurso": reconexion.con_deuda(s, t),
    }
    condiciones = del_registro.terminos_de(contrato) | {
        "FechaFinalizacion": contrato.fecha_finalizacion,
        "RefCatastro": punto.referencia_catastral,
        "RefCatastroFinca": punto.referencia_finca,
        "Autoconsumo": autoconsumo.bloque(contrato),
        "CUPSPrincipal": contrato.cups_principal,
        "PeriodicidadFacturacion": punto.periodicidad_facturacion or t.distribuidora.periodicidad_facturacion,
        "ConsumoAnualEstimado": contrato.consumo_estimado,
        "Contacto": baja.datos.get("Contacto") or del_titular.contacto(contrato, todos(baja.datos, "Cliente/Telefono")),
    }
    cliente = del_titular.cliente(contrato)
    if cliente["Direccion"]:
        try:
            exigir_bloque(OFERTA, "Cliente/Direccion", cliente)
        except FaltaDato as falta:
            raise FaltaDato(f"{falta} Es del domicilio del titular, cuyas columnas empiezan por titular_.") from None
    oferta = {
        "DatosSolicitud": solicitud | del_registro.esencialidad(contrato),
        "Contrato": condiciones,
        "Cliente": cliente,
        "DireccionPS": del_titular.direccion(punto.direccion),
    }
    s.enviar(t, "01", oferta)


def causa_del_rechazo(respuesta: Datos) -> tuple[str, str]:
    """Of its two reasons at most, the debt is the one that decides."""
    causas = sorted(todos(respuesta, "Rechazo"), key=lambda causa: causa["CodigoMotivo"] != POR_IMPAGO)
    return causas[0]["CodigoMotivo"], " ".join(causa["Comentarios"] for causa in causas)


def activacion_a_los_dos(s: Traspaso, t: Tramite, fecha: date, **datos: Any) -> str:
    anterior, efecto = s.contrato, al_registro.efecto_de_cese(s, fecha)
    efecto.nuevo_contrato = NuevoContrato(s.comercializador, anterior.codigo or s.codigo)
    hecha = al_registro.aplicar_sin_medida(s, t, efecto)
    inicio = {"FechaActivacion": fecha, "EnServicio": s.suministro.con_suministro}
    s.enviar(t, "05", del_registro.contrato_activado(hecha, s.contrato, del_registro.LO_GANA, **inicio))
    fin = {"FechaActivacion": fecha - timedelta(days=1)}
    s.enviar(t, "06", del_registro.contrato_y_medida(hecha, anterior, del_registro.LO_PIERDE), DatosNotificacion=fin)
    return f"Contrato {s.contrato.codigo}"


def retirada(s: Traspaso, t: Tramite, por_su_baja: bool) -> str:
    s.enviar(t, "10", FechaAceptacion=t.hoy)
    return "Su baja ya no sigue adelante."


@registrar
class T1(Traspaso):
    """It is offered when its B1 is accepted, for the day after that baja's, and silence accepts it."""

    CODIGO, TITULO = "T1", "Traspaso a la COR"
    FORMATO, POR_IMPAGO = FORMATO, POR_IMPAGO

    MENSAJES = {
        "01": Sale(OFERTA, "Oferta a la COR", a=ULTIMO_RECURSO),
        "02 rechazo": Entra(RECHAZO, "Respuesta de la COR"),
        "02": Entra("AceptacionTraspasoCOR", "Respuesta de la COR"),
        "05": Sale("ActivacionTraspasoCOR", "Activación", a=ULTIMO_RECURSO),
        "06": Sale("ActivacionTraspasoCORSaliente", "Activación, al saliente", a=EL_DE_LA_BAJA),
        "10": Sale("AceptacionAnulacion", "Anulación", a=ULTIMO_RECURSO),
    }
    PASOS = Pasos(
        ofrecer=oferta_a_la_cor, leer_el_rechazo=causa_del_rechazo, activar=activacion_a_los_dos, retirar=retirada
    )
    PLAZOS = Plazos(activar=fecha_prometida, habiles_para_notificar=1)
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Impide(traspaso.sigue_siendo_el_cur),
        Avisa(prioridad.sin_desconectar),
        Exige(Antes.DE_ACTIVAR, traspaso.sin_rechazar),
        Exige(Antes.DE_ACTIVAR, traspaso.baja_en_pie),
    )
    SE_ACTIVA_SOLA_SALVO = (
        *activacion.EN_CAMPO_O_ANULADA,
        *activacion.CON_AVISO_O_A_MANO,
        (Espera.ANULACION, traspaso.baja_por_anular),
    )

    class Meta(MetaProceso):
        pass

    @property
    def motivo_para_el_cambio(self) -> str:
        return POR_CONCURRENCIA_CON_TRASPASO

    @property
    def protegido(self) -> bool:
        """Essential, or with the bono social. A blank is not a no."""
        contrato = self.suministro.contrato
        return contrato is None or contrato.esencial not in NO_ESENCIAL or contrato.bono_social is not False

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        return carencias.para_el_traspaso()

    # 02

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> Proceso:
        for uno in t.buscar(proceso=cls.CODIGO, referencia=registro.referencia):
            if uno.comercializador.codigo == registro.emisor:
                contestado = uno.seguimientos.filter(huella=huella(registro.datos), esquema=RECHAZO)
                por_impago = any(causa["CodigoMotivo"] == cls.POR_IMPAGO for causa in todos(registro.datos, "Rechazo"))
                # A copy of the last offer's refusal must not release the baja of a point that is on offer again.
                if por_impago and registro.secuencia < uno.secuencia and contestado.exists():
                    raise NoEntra(f"Es el rechazo de una oferta anterior de {uno}, que ya se recibió.")
                return uno
        raise NoEntra(f"No se ha comunicado a {registro.emisor} ningún traspaso con el código «{registro.referencia}».")

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.repite_el_ultimo(seguimiento):
            # A second offer may be refused in the very words of the first.
            return seguimiento.esquema == RECHAZO and self.abierta and not self.motivo
        self.exigir_que_admita_respuesta(t, seguimiento)
        return True

    def es_aceptacion(self, seguimiento: Seguimiento) -> bool:
        return seguimiento.esquema != RECHAZO

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        if seguimiento.esquema == RECHAZO:
            self.recibir_rechazo(t, seguimiento.datos)
        else:
            self.recibir_aceptacion(t, "")
