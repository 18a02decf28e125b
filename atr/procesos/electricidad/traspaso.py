"""T1: a point whose energy contract ends passes to the reference retailer (COR)."""

from datetime import date, timedelta
from typing import Any

from django.db.models import Q

from atr.flujos import prioridad
from atr.flujos.traspaso import TraspasoDeOficio
from atr.formatos.datos import Datos, NoEntra, huella, todos
from atr.formatos.escritura import exigir_bloque
from atr.formatos.sobres import Registro
from atr.models import Estado, Seguimiento
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import autoconsumo, carencias, del_registro, del_titular, fin_del_contrato
from atr.procesos.electricidad.mensajes import DeElectricidad
from maestras.herramientas.errores import FaltaDato
from maestras.registro.aplicacion import NuevoContrato

OFERTA, ACEPTACION, RECHAZO = "SolicitudTraspasoCOR", "AceptacionTraspasoCOR", "RechazoTraspasoCOR"
# Tables 119 and 55.
POR_FIN_DE_CONTRATO, POR_CONCURRENCIA_CON_TRASPASO = "01", "T1"


@registrar
class TraspasoElectrico(DeElectricidad, TraspasoDeOficio):
    CODIGO, TITULO = "T1", "Traspaso a la COR"
    SEGUIMIENTO, OTROS_SEGUIMIENTOS = f"{RECHAZO}/T1/02", (f"{ACEPTACION}/T1/02",)
    ENVIA = (OFERTA, "ActivacionTraspasoCOR", "ActivacionTraspasoCORSaliente", "AceptacionAnulacion")
    POR_IMPAGO = "E4"
    NOMBRES_DE_PASOS = {
        "01": "Oferta a la COR",
        "02": "Respuesta de la COR",
        "06": "Activación, al saliente",
        "10": "Anulación",
    }

    class Meta(MetaProceso):
        pass

    @property
    def esquema(self) -> str:
        return OFERTA

    @property
    def motivo_para_el_cambio(self) -> str:
        return POR_CONCURRENCIA_CON_TRASPASO

    @property
    def protegido(self) -> bool:
        return super().protegido or self.contrato.bono_social is not False

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        return carencias.para_el_traspaso()

    # 01

    def enviar_oferta(self, t: Tramite) -> None:
        baja, punto, contrato = self.baja(t), self.suministro, self.contrato
        # An offer made again goes under the same code, with the next sequence.
        self.datos, self.secuencia = {"CUPS": baja.datos["CUPS"]}, f"{int(self.secuencia or 0) + 1:02d}"
        solicitud = {
            "MotivoTraspaso": POR_FIN_DE_CONTRATO,
            "FechaPrevistaAccion": self.fecha_prevista,
            "CNAE": contrato.cnae,
            "SuspBajaImpagoEnCurso": self._con_deuda(t),
        }
        condiciones = del_registro.terminos_de(contrato) | {
            "FechaFinalizacion": contrato.fecha_finalizacion,
            "RefCatastro": punto.referencia_catastral,
            "RefCatastroFinca": punto.referencia_finca,
            "Autoconsumo": autoconsumo.bloque(contrato),
            "CUPSPrincipal": contrato.cups_principal,
            "PeriodicidadFacturacion": punto.periodicidad_facturacion or t.distribuidora.periodicidad_facturacion,
            "ConsumoAnualEstimado": contrato.consumo_estimado,
            "Contacto": baja.datos.get("Contacto")
            or del_titular.contacto(contrato, todos(baja.datos, "Cliente/Telefono")),
        }
        cliente = del_titular.cliente(contrato)
        if cliente["Direccion"]:
            try:
                exigir_bloque(OFERTA, "Cliente/Direccion", cliente)
            except FaltaDato as falta:
                raise FaltaDato(
                    f"{falta} Es del domicilio del titular, cuyas columnas empiezan por titular_."
                ) from None
        oferta = {
            "DatosSolicitud": solicitud | del_registro.esencialidad(contrato),
            "Contrato": condiciones,
            "Cliente": cliente,
            "DireccionPS": del_titular.direccion(punto.direccion),
        }
        self.responder(t, "01", OFERTA, oferta)

    def _con_deuda(self, t: Tramite) -> bool:
        """A point that is only waiting for its reconnection has none."""
        pagada = any(otra.estado == Estado.POR_RECONECTAR for otra in prioridad.concurrentes(t, self))
        return self.suministro.suspendido and not pagada

    # 02

    @classmethod
    def destino_del_seguimiento(cls, t: Tramite, registro: Registro) -> Proceso:
        for traspaso in t.buscar(proceso=cls.CODIGO, referencia=registro.referencia):
            if traspaso.agente.codigo == registro.emisor:
                contestado = traspaso.seguimientos.filter(huella=huella(registro.datos), esquema=RECHAZO)
                por_impago = any(causa["CodigoMotivo"] == cls.POR_IMPAGO for causa in todos(registro.datos, "Rechazo"))
                # A copy of the last offer's refusal must not release the baja of a point that is on offer again.
                if por_impago and registro.secuencia < traspaso.secuencia and contestado.exists():
                    raise NoEntra(f"Es el rechazo de una oferta anterior de {traspaso}, que ya se recibió.")
                return traspaso
        raise NoEntra(f"No se ha comunicado a {registro.emisor} ningún traspaso con el código «{registro.referencia}».")

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        """A second offer may be refused in the very words of the first."""
        return super().es_seguimiento_nuevo(t, seguimiento) or (
            seguimiento.esquema == RECHAZO and self.abierta and not self.motivo
        )

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        if seguimiento.esquema == RECHAZO:
            self.recibir_rechazo(t, seguimiento.datos)
        else:
            self.recibir_aceptacion(t, "")

    def leer_rechazo(self, respuesta: Datos) -> tuple[str, str]:
        """Of its two reasons at most, the debt is the one that decides."""
        causas = sorted(todos(respuesta, "Rechazo"), key=lambda causa: causa["CodigoMotivo"] != self.POR_IMPAGO)
        return causas[0]["CodigoMotivo"], " ".join(causa["Comentarios"] for causa in causas)

    # 05 and 06

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto, anterior, efecto = self.suministro, self.contrato, fin_del_contrato.efecto(self, fecha)
        efecto.nuevo_contrato = NuevoContrato(self.agente, anterior.codigo or self.codigo)
        hecha, contrato = fin_del_contrato.aplicar(self, t, efecto), self.contrato
        activacion = {"FechaActivacion": fecha, "EnServicio": punto.con_suministro}
        entrada = {
            "DatosActivacion": activacion | del_registro.esencialidad(contrato),
            "Contrato": del_registro.contrato_completo(punto, contrato, t.distribuidora),
            "PuntosDeMedida": del_registro.puntos_de_medida(hecha, contrato, del_registro.LO_GANA),
        }
        self.responder(t, "05", "ActivacionTraspasoCOR", entrada)
        salida = fin_del_contrato.contrato_y_medida(hecha, anterior, del_registro.LO_PIERDE)
        salida["DatosNotificacion"] = {"FechaActivacion": fecha - timedelta(days=1)}
        self.escribir_a(t, self.baja(t).agente, "06", "ActivacionTraspasoCORSaliente", salida)
        return f"Contrato {contrato.codigo}"

    # 10

    def enviar_anulacion(self, t: Tramite, motivo: str) -> str:
        self.responder(t, "10", "AceptacionAnulacion", {"FechaAceptacion": t.hoy})
        return "Su baja ya no sigue adelante."
