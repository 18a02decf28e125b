"""A3: an electricity supply point without a contract gets one."""

from datetime import date, timedelta
from typing import Any

from atr.flujos import reglas as comunes
from atr.flujos.alta import Alta
from atr.formatos.datos import Datos
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.procesos.electricidad import concurrencia, del_registro, reglas
from atr.procesos.electricidad.contratacion import Contratacion
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA, TRAS_ACTUACION_EN_CAMPO
from maestras.herramientas.errores import FaltaDato
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import NuevoContrato

HABILES_EN_BAJA_TENSION = 5
PLAZO_EN_ALTA_TENSION = timedelta(days=15)
AVISO_DE_TENSION = "Se pide una tensión que no es la del punto: al activar se pregunta con cuál queda."


@regla("El punto no tiene un contrato en vigor")
def sin_contrato(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return not s.punto.contratado if s.punto else None


@regla("La instalación está disponible")
def instalacion_disponible(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return not (s.punto.en_obras or s.punto.estado == EstadoPunto.NO_CONTRATABLE) if s.punto else None


@registrar
class AltaElectricidad(Contratacion, Alta):
    CODIGO, TITULO = "A3", "Alta de electricidad"
    MENSAJE, SEGUIMIENTO = "Alta/A3/01", "ContestacionIncidencia/A3/13"
    ENVIA = ("AceptacionAlta", "Rechazo", "IncidenciasATRDistribuidor", "ActivacionAlta")
    SIN_PASOS = ("reprogramar",)
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("C3", reglas.emisor_con_garantias),
        ("01", comunes.cups_conocido),
        ("21", sin_contrato),
        *concurrencia.comprobaciones("A3"),
        ("20", instalacion_disponible),
        ("36", reglas.cliente_valido),
        *COMPROBACIONES_DE_FECHA,
        *reglas.DE_LAS_CONDICIONES,
    )

    class Meta(MetaProceso):
        pass

    @property
    def vigente(self) -> None:
        return None

    @property
    def pide_condiciones(self) -> bool:
        return True

    @property
    def condiciones(self) -> Datos:
        return self.pedido.condiciones

    @property
    def pide_otra_tension(self) -> bool:
        if self.pedido.tension:
            return self.punto is not None and self.pedido.tension != self.punto.tension
        return self.pedido.pide_otra_tension

    def limite_ordinario(self, t: Tramite, aceptacion: date) -> date:
        if self.alta_tension:
            return aceptacion + PLAZO_EN_ALTA_TENSION
        return t.calendario.sumar_habiles(aceptacion, HABILES_EN_BAJA_TENSION)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self.avisar_si(t, AVISO_DE_TENSION, self.pide_otra_tension)

    # 02

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.alta_tension = self.es_alta_tension
        return super().responder_con_aceptacion(t, fecha)

    def enviar_aceptacion(self, t: Tramite) -> None:
        contrato = {
            "CondicionesContractuales": self.condiciones,
            "TipoActivacionPrevista": TRAS_ACTUACION_EN_CAMPO,
            "FechaActivacionPrevista": self.fecha_prevista,
        }
        aceptacion = {"FechaAceptacion": t.hoy, "ActuacionCampo": True}
        self.responder(t, "02", "AceptacionAlta", {"DatosAceptacion": aceptacion, "Contrato": contrato})

    # 05

    def campos_al_activar(self) -> list[str]:
        return super().campos_al_activar() + (["tension"] if self.pide_otra_tension else [])

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        punto = self.suministro
        if self.pide_otra_tension and "tension" not in datos:
            raise FaltaDato("Se pide una tensión que no es la del punto: indique con cuál queda (tension).")
        efecto = self.efecto(fecha, datos)
        efecto.nuevo_contrato, efecto.nuevo_titular = NuevoContrato(self.agente, self.codigo), True
        efecto.contrato = {**efecto.contrato, **self.pedido.identidad(), "bono_social": False}
        efecto.punto = {
            **efecto.punto,
            "estado": EstadoPunto.EN_SERVICIO,
            "codigo_pm": del_registro.codigo_del_punto_de_medida(punto),
            "fecha_alta_pm": punto.fecha_alta_pm or fecha,
        }
        hecha = self.aplicar(t, efecto, datos)
        self.responder(t, "05", "ActivacionAlta", self.activacion(hecha, del_registro.LO_GANA))
        return f"Contrato {self.codigo}"
