"""C1 and C2: an electricity supply point changes retailer, and in C2 also its holder or its terms."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.db.models import Q

from atr.flujos import reglas as comunes
from atr.flujos.cambio import Cambio
from atr.flujos.cese import Cese
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.flujos.revision import PeticionDeAnular
from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.procesos.electricidad import concurrencia, consumidor, del_registro, reglas, reglas_de_modificacion
from atr.procesos.electricidad.carencias import carencias
from atr.procesos.electricidad.en_vigor import SobreUnContrato
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA
from atr.procesos.electricidad.pedido import TRASPASO
from atr.procesos.electricidad.reglas import con_contrato
from maestras.registro.aplicacion import Efecto

# RD 88/2026 art. 18.2: 24 hours, which run on working days.
HABILES_SIN_CAMPO, HABILES_CON_CAMPO = 1, 5
AVISO_DE_BONO = "El titular tiene el bono social, y el comercializador pidió no asumirlo en ese caso."
_AL_SALIENTE = (
    "AceptacionCambiodeComercializadorSaliente",
    "RechazoCambiodeComercializadorSaliente",
    "ActivacionComercializadorSaliente",
    "AceptacionAnulacion",
)


@con_contrato
@regla("Si el titular tiene el bono social, el comercializador lo asume")
def asume_el_bono(s: "CambioElectrico", t: Tramite) -> Veredicto:
    return None if s.cambia_de_titular else s.acepta_el_bono or not del_registro.tiene_bono_social(s.contrato)


@con_contrato
@regla("El punto no está cortado por la distribuidora")
def sin_cortar(s: "CambioElectrico", t: Tramite) -> Veredicto:
    return not s.suministro.cortado


@con_contrato
@regla("Si el punto está suspendido por impago, el comercializador lo asume")
def asume_el_impago(s: "CambioElectrico", t: Tramite) -> Veredicto:
    return s.acepta_impagos or not s.suministro.suspendido


@regla("No ha salido ya la cuadrilla de una baja")
def sin_baja_en_campo(s: "CambioElectrico", t: Tramite) -> Veredicto:
    bajas = (otra for otra in t.en_curso(s) if isinstance(otra, Cese) and not otra.solo_suspende)
    return not any(baja.trabajos_iniciados for baja in bajas)


DEL_CAMBIO = (
    ("70", comunes.emisor_activo),
    ("01", comunes.cups_conocido),
    ("02", reglas.contrato_en_vigor),
    ("11", con_contrato(comunes.emisor_no_es_el_vigente)),
    ("36", reglas.cliente_valido),
    ("03", reglas.documento_del_titular),
    *COMPROBACIONES_DE_FECHA,
    *concurrencia.comprobaciones("C1", "C1 N"),
    ("C3", reglas.emisor_con_garantias),
    ("D1", asume_el_bono),
    ("A2", sin_cortar),
    ("B7", asume_el_impago),
    ("B9", sin_baja_en_campo),
)


class CambioElectrico(SobreUnContrato, Cambio):
    AVISA_AL_CONSUMIDOR = True
    NOMBRES_DE_PASOS = {
        "06": "Activación, al saliente",
        "10": "Anulación, al saliente",
        "11": "Aceptación, al saliente",
        "12": "Rechazo en campo, al saliente",
    }

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return self.pedido.cambia_de_titular

    @property
    def acepta_impagos(self) -> bool:
        return bool(self.pedido.solicitud["ContratacionIncondicionalPS"] == "S")

    @property
    def fila_de_concurrencia(self) -> str:
        return self.CODIGO if self.acepta_impagos else f"{self.CODIGO} N"

    @property
    def acepta_el_bono(self) -> bool:
        return bool(self.pedido.solicitud["ContratacionIncondicionalBS"] == "S")

    @property
    def debe_reconectar(self) -> bool:
        return self.punto is not None and self.punto.suspendido

    def limite_ordinario(self, t: Tramite, *, con_campo: bool) -> date:
        return t.calendario.sumar_habiles(self.fecha_recepcion, HABILES_CON_CAMPO if con_campo else HABILES_SIN_CAMPO)

    def con_reconexion(self, t: Tramite, prevision: Prevision) -> Prevision:
        return prevision.no_antes_de(self.dia_de_campo(t), "", "hay que reconectar el punto")

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        con_bono = bool(self.vigente and self.vigente.bono_social)
        self.avisar_si(t, AVISO_DE_BONO, con_bono and not (self.acepta_el_bono or self.cambia_de_titular))

    def _al_saliente(self, t: Tramite, paso: str, esquema: str, datos: Datos) -> None:
        self.escribir_a(t, self.comercializador_saliente(t), paso, esquema, datos)

    # 02 and 11

    def datos_de_aceptacion(self, t: Tramite) -> Datos:
        return {
            "PotenciaActual": max(self.contrato.vatios, default=None),
            "FechaUltimaLecturaFirme": del_registro.ultima_lectura_real(self.suministro, t.hoy),
            "BonoSocial": self.bono(None),
        }

    def enviar_aceptacion(self, t: Tramite) -> None:
        super().enviar_aceptacion(t)
        bono = del_registro.tiene_bono_social(self.contrato)
        aviso = {"FechaActivacionPrevista": self.fecha_prevista, "IndBonoSocial": bono}
        self._al_saliente(t, "11", "AceptacionCambiodeComercializadorSaliente", aviso)
        consumidor.avisar_de_la_aceptacion(self, t)

    # 04 and 12

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        super().enviar_rechazo_en_campo(t, motivo, texto, tipo_cierre)
        self._al_saliente(t, "12", "RechazoCambiodeComercializadorSaliente", {"FechaRechazo": t.hoy})

    # 05 and 06

    def efecto(self, fecha: date, campos: Mapping[str, Any]) -> Efecto:
        efecto = super().efecto(fecha, campos)
        efecto.contrato = {**efecto.contrato, "bono_social": bool(self.pedido.bono_social)}
        # A new holder's own contract takes the request's code, so the last must have another.
        efecto.codigo_si_falta = f"9{self.codigo}" if self.pedido.clase_administrativa == TRASPASO else self.codigo
        return efecto

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        anterior, reconecta = self.contrato, self.debe_reconectar
        hecha = self.activar_el_contrato(t, fecha, datos, del_registro.LO_GANA)
        fin = {"FechaActivacion": fecha - timedelta(days=1), "IndBonoSocial": del_registro.tiene_bono_social(anterior)}
        notificacion = {
            "DatosNotificacion": fin,
            "Contrato": del_registro.identificacion(anterior),
            "PuntosDeMedida": del_registro.puntos_de_medida(hecha, anterior, del_registro.LO_PIERDE),
        }
        self._al_saliente(t, "06", "ActivacionComercializadorSaliente", notificacion)
        return frases(f"Contrato {self.contrato.codigo}", cobrar_la_reconexion(t, self, fecha) if reconecta else "")

    # 10

    def notificar_anulacion(self, t: Tramite, anulacion: PeticionDeAnular) -> None:
        # Until it is accepted, neither the outgoing retailer nor the consumer has heard of it.
        if self.fecha_aceptacion:
            self._al_saliente(t, "10", "AceptacionAnulacion", {"FechaAceptacion": t.hoy})
            consumidor.avisar_de_la_anulacion(self, t)


@registrar
class CambioElectricoSinCambios(CambioElectrico):
    CODIGO, TITULO = "C1", "Cambio de comercializador de electricidad"
    MENSAJE = "CambiodeComercializadorSinCambios/C1/01"
    ACEPTACION = "AceptacionCambiodeComercializadorSinCambios"
    ACTIVACION = "ActivacionCambiodeComercializadorSinCambios"
    ENVIA = (ACEPTACION, "Rechazo", ACTIVACION, *_AL_SALIENTE)
    SIN_PASOS = ("abrir_incidencia", "cerrar_incidencia", "caducar_incidencia")
    COMPROBACIONES = DEL_CAMBIO

    class Meta(MetaProceso):
        pass

    @classmethod
    def puntos_incompletos(cls) -> dict[str, Q]:
        """C2 and M1 need no more than it does."""
        return carencias()


@registrar
class CambioElectricoConCambios(CambioElectrico):
    CODIGO, TITULO = "C2", "Cambio de comercializador de electricidad con modificación"
    MENSAJE, SEGUIMIENTO = "CambiodeComercializadorConCambios/C2/01", "ContestacionIncidencia/C2/13"
    ACEPTACION = "AceptacionCambiodeComercializadorConCambios"
    ACTIVACION = "ActivacionCambiodeComercializadorConCambios"
    ENVIA = (ACEPTACION, "Rechazo", "IncidenciasATRDistribuidor", ACTIVACION, *_AL_SALIENTE)
    COMPROBACIONES = (*DEL_CAMBIO, *reglas_de_modificacion.COMPROBACIONES)

    class Meta(MetaProceso):
        pass
