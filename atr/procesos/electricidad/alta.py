"""A3: an electricity supply point without a contract gets one."""

from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from atr.flujos import reglas, suministro
from atr.flujos.alta import Alta
from atr.formatos import datos as formato
from atr.formatos.datos import VALOR, Datos, primero, todos
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.fechas import FechaPedida, Modo
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad.medida import ActivarElectricidad, anotar_aparato
from atr.procesos.electricidad.mensajes import COMPROBACIONES_DE_FECHA, DeElectricidadConCampo
from maestras.herramientas.errores import FaltaDato
from maestras.herramientas.valores import documento, documento_valido
from maestras.models import EstadoPunto

HABILES_EN_BAJA_TENSION = 5
PLAZO_EN_ALTA_TENSION = timedelta(days=15)
CONTRATOS_TEMPORALES = ("02", "03", "09")
# Table 17. The electric vehicle tariffs follow their family.
TARIFA_20TD = "018"
TARIFAS_30TD = ("019", "024", "027")
TOPE_DE_20TD = 15_000
# Table 64: the voltages over 1 kV, and the code that says nothing.
ALTA_TENSION = frozenset(str(codigo) for codigo in range(15, 45))
TENSION_OBSOLETA = "99"
TRAS_ACTUACION_EN_CAMPO = "C0"
NO_ESENCIAL = "00"
_TIPOS_DE_DOCUMENTO = {"NI": "01", "PS": "03", "NE": "04", "NV": "07", "OT": "08"}


@regla("El punto no tiene un contrato en vigor")
def sin_contrato(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return not s.punto.contratado if s.punto else None


@regla("La instalación está disponible")
def instalacion_disponible(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return not (s.punto.en_obras or s.punto.estado == EstadoPunto.NO_CONTRATABLE) if s.punto else None


@regla("El NIF o NIE del cliente es válido")
def cliente_valido(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    cliente = s.datos["Cliente"]["IdCliente"]
    return documento_valido(cliente["TipoIdentificador"], cliente["Identificador"])


@regla("Un contrato temporal trae su fecha de fin")
def temporal_con_fin(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    contrato = s.datos["Contrato"]
    return "FechaFinalizacion" in contrato if contrato["TipoContratoATR"] in CONTRATOS_TEMPORALES else None


@regla("Las potencias no bajan de un periodo al siguiente")
def potencias_crecientes(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return None if s.tarifa == TARIFA_20TD else all(una <= otra for una, otra in pairwise(s.potencias))


@regla("La tarifa corresponde a la tensión")
def tarifa_de_su_tension(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return s.es_alta_tension != (s.tarifa in (TARIFA_20TD, *TARIFAS_30TD)) if s.punto else None


@regla("La tarifa corresponde a las potencias")
def tarifa_de_sus_potencias(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    if s.tarifa == TARIFA_20TD:
        return max(s.potencias) <= TOPE_DE_20TD
    return max(s.potencias) > TOPE_DE_20TD if s.tarifa in TARIFAS_30TD else None


def _cabe_la_potencia(s: "AltaElectricidad", *, alta_tension: bool) -> Veredicto:
    if s.punto is None or s.punto.potencia_maxima is None or s.es_alta_tension != alta_tension:
        return None
    return max(s.potencias) <= s.punto.potencia_maxima


@regla("En baja tensión, la potencia no supera la máxima del punto")
def potencia_en_baja(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=False)


@regla("En alta tensión, la potencia no supera la máxima del punto")
def potencia_en_alta(s: "AltaElectricidad", t: Tramite) -> Veredicto:
    return _cabe_la_potencia(s, alta_tension=True)


@registrar
class AltaElectricidad(DeElectricidadConCampo, Alta):
    CODIGO, TITULO = "A3", "Alta de electricidad"
    MENSAJE, SEGUIMIENTO = "Alta/A3/01", "ContestacionIncidencia/A3/13"
    ENVIA = ("AceptacionAlta", "Rechazo", "IncidenciasATRDistribuidor", "ActivacionAlta")
    CAMPO_DE_FECHA = "FechaPrevistaAccion"
    FORMULARIOS = {"activar": ActivarElectricidad}
    COMPROBACIONES = (
        ("70", reglas.emisor_activo),
        ("01", reglas.cups_conocido),
        ("21", sin_contrato),
        ("37", reglas.sin_otra),
        ("20", instalacion_disponible),
        ("36", cliente_valido),
        *COMPROBACIONES_DE_FECHA,
        ("08", temporal_con_fin),
        ("15", potencias_crecientes),
        ("17", tarifa_de_su_tension),
        ("52", tarifa_de_sus_potencias),
        ("14", potencia_en_baja),
        ("A9", potencia_en_alta),
    )

    class Meta(MetaProceso):
        pass

    @property
    def condiciones(self) -> Datos:
        return dict(self.datos["Contrato"]["CondicionesContractuales"])

    @property
    def tarifa(self) -> str:
        return str(self.condiciones["TarifaATR"])

    @property
    def potencias(self) -> list[int]:
        """In watts, by period."""
        leidas = todos(self.condiciones, "PotenciasContratadas/Potencia")
        return [int(potencia[VALOR]) for potencia in sorted(leidas, key=lambda potencia: int(potencia["@Periodo"]))]

    @property
    def es_alta_tension(self) -> bool:
        if self.suministro.tension in ("", TENSION_OBSOLETA):
            raise FaltaDato("No consta la tensión del punto (tension).")
        return self.suministro.tension in ALTA_TENSION

    @property
    def fecha_pedida(self) -> FechaPedida:
        solicitud = self.datos["DatosSolicitud"]
        if solicitud["IndActivacion"] != "F":
            return FechaPedida(Modo.CUANTO_ANTES)
        return FechaPedida(Modo.FECHA_FIJA, formato.fecha(solicitud.get(self.CAMPO_DE_FECHA)))

    def limite_ordinario(self, t: Tramite, aceptacion: date) -> date:
        if self.alta_tension:
            return aceptacion + PLAZO_EN_ALTA_TENSION
        return t.calendario.sumar_habiles(aceptacion, HABILES_EN_BAJA_TENSION)

    # 01

    def recibir(self, t: Tramite) -> None:
        titular = self._titular()
        apellidos = titular["titular_apellido1"], titular["titular_apellido2"]
        self.nombrar(titular["titular_documento"], titular["titular_nombre"], *apellidos)
        super().recibir(t)

    def _titular(self) -> dict[str, Any]:
        cliente = self.datos["Cliente"]
        nombre = cliente["Nombre"]
        return {
            "titular_documento": documento(cliente["IdCliente"]["Identificador"]),
            "titular_tipo_documento": _TIPOS_DE_DOCUMENTO[cliente["IdCliente"]["TipoIdentificador"]],
            "titular_nombre": nombre.get("NombreDePila"),
            "titular_apellido1": nombre.get("PrimerApellido") or nombre["RazonSocial"],
            "titular_apellido2": nombre.get("SegundoApellido"),
            "telefono": primero(cliente, "Telefono/Numero"),
        }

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

    def hacer_efectiva(self, t: Tramite, fecha: date, tecnologia_generador: str = "", **datos: Any) -> str:
        punto, pedido = self.suministro, self.datos["DatosSolicitud"]
        esencial = pedido.get("IndEsencial", NO_ESENCIAL)
        suministro.actualizar_punto(punto, estado=EstadoPunto.EN_SERVICIO)
        suministro.empezar_contrato(
            punto,
            self.agente,
            fecha,
            self.codigo,
            cnae=pedido["CNAE"],
            esencial=esencial,
            tarifa=self.tarifa,
            potencias=" / ".join(map(str, self.potencias)),
            **self._titular(),
        )
        activacion = {
            "Fecha": fecha,
            "IndEsencial": esencial,
            "FechaUltimoMovimientoIndEsencial": pedido.get("FechaUltimoMovimientoIndEsencial", fecha),
        }
        medida = {
            "CodPM": f"{self.cups}1P",
            "TipoMovimiento": "A",
            "TipoPM": self._del_punto(t, "tipo_punto_medida"),
            "ModoLectura": self._del_punto(t, "modo_lectura"),
            "Funcion": "P",
            "FechaVigor": fecha,
            "FechaAlta": fecha,
            "Aparatos": anotar_aparato(punto, fecha, datos),
        }
        mensaje = {
            "DatosActivacion": activacion,
            "Contrato": self._contrato(t, tecnologia_generador),
            "PuntosDeMedida": {"PuntoDeMedida": medida},
        }
        self.responder(t, "05", "ActivacionAlta", mensaje)
        return f"Contrato {self.codigo}"

    def _contrato(self, t: Tramite, tecnologia: str) -> Datos:
        """The request's contract goes back wherever the schema has a place for it."""
        pedido = self.datos["Contrato"]
        condiciones = self.condiciones | {
            "PeriodicidadFacturacion": self._del_punto(t, "periodicidad_facturacion"),
            "TipodeTelegestion": self._del_punto(t, "telegestion"),
            "TensionDelSuministro": self.suministro.tension,
        }
        contrato = pedido | {"IdContrato": {"CodContrato": self.codigo}, "CondicionesContractuales": condiciones}
        if autoconsumo := pedido.get("Autoconsumo"):
            # A generator needs its technology, which no request carries: without staff's, it is left out.
            contrato["Autoconsumo"] = autoconsumo | {
                "DatosCAU": [
                    cau | {"DatosInstGen": [uno | {"TecGenerador": tecnologia} for uno in todos(cau, "DatosInstGen")]}
                    for cau in todos(autoconsumo, "DatosCAU")
                ]
            }
        return dict(contrato)

    def _del_punto(self, t: Tramite, campo: str) -> str:
        return str(getattr(self.suministro, campo) or getattr(t.distribuidora, campo))
