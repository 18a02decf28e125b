"""What a contracting request says, in the register's terms. None is a fact that it does not give."""

from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import Any, cast

from atr.formatos import datos as formato
from atr.formatos.datos import VALOR, Datos, primero, todos
from atr.nucleo import tablas
from atr.nucleo.fechas import FechaPedida, Modo
from atr.nucleo.proceso import Proceso, Tramite
from maestras.herramientas.valores import clave_de_busqueda, documento, nacionalidad_del_documento
from maestras.models import Contrato, PuntoSuministro
from maestras.models.contratos import TELEFONOS, TELEFONOS_DE_CONTACTO
from maestras.models.direcciones import Direccion
from maestras.tablas.direcciones import es_extranjero

# What messages carry for an essential status whose date nobody knows.
SIN_FECHA = date(1900, 1, 1)
CON_BONO, ESPANA = "1", "34"
# Table 137.
NO_ESENCIAL, ELECTRODEPENDENCIA = "00", "01"
# Table 7.
ADMINISTRATIVA, TECNICA, AMBAS, MINIMO_VITAL = "S", "N", "A", ("M", "B")
# Table 53.
TRASPASO, SUBROGACION, CORRECCION, NUEVO_DOCUMENTO = "T", "S", "C", "D"
PERIODICIDAD, FIN_DEL_CONTRATO = "P", "F"
# Table 108.
MENSUAL, BIMESTRAL = "01", "02"
DEL_NOMBRE = ("titular_nombre", "titular_apellido1", "titular_apellido2")
# The fields of `Direccion`, as messages name them.
EN_LA_DIRECCION = {
    "provincia": "Provincia",
    "municipio": "Municipio",
    "poblacion": "Poblacion",
    "codigo_postal": "CodPostal",
}
EN_LA_VIA = {
    "tipo_via": "TipoVia",
    "calle": "Calle",
    "numero": "NumeroFinca",
    "duplicador": "DuplicadorFinca",
    "escalera": "Escalera",
    "piso": "Piso",
    "puerta": "Puerta",
    "tipo_aclarador": "TipoAclaradorFinca",
    "aclarador": "AclaradorFinca",
}
Columnas = dict[str, Any]


class Pedido(tablas.Pedido):
    """Step 01 of any process but a claim. They share their blocks, and most of these are optional."""

    CAMPO_DE_FECHA = "FechaPrevistaAccion"
    # An alta takes nothing from the point's last contract.
    ES_ALTA = False

    def __init__(self, datos: Datos) -> None:
        self.datos = datos
        self.solicitud: Datos = datos["DatosSolicitud"]
        self.cliente: Datos = datos["Cliente"]
        self.contrato: Datos = datos.get("Contrato") or {}
        self.condiciones: Datos = self.contrato.get("CondicionesContractuales", {})
        self.tarifa: str = self.condiciones.get("TarifaATR", "")
        leidas = todos(self.condiciones, "PotenciasContratadas/Potencia")
        por_periodo = sorted((int(potencia.get("@Periodo", 0)), int(potencia[VALOR])) for potencia in leidas)
        self.periodos = [periodo for periodo, _ in por_periodo]
        self.potencias = [vatios for _, vatios in por_periodo]

    @property
    def fecha(self) -> FechaPedida:
        match self.solicitud["IndActivacion"]:
            case "F":
                return FechaPedida(Modo.FECHA_FIJA, formato.fecha(self.solicitud.get(self.CAMPO_DE_FECHA)))
            case "L":
                return FechaPedida(Modo.CICLO_DE_LECTURA)
        return FechaPedida(Modo.CUANTO_ANTES)

    @property
    def acepta_impagos(self) -> bool:
        return bool(self.solicitud["ContratacionIncondicionalPS"] == "S")

    @property
    def acepta_el_bono(self) -> bool:
        return bool(self.solicitud["ContratacionIncondicionalBS"] == "S")

    # The kind of change

    @property
    def modificacion(self) -> str:
        return str(self.solicitud.get("TipoModificacion", ""))

    @property
    def es_tecnica(self) -> bool:
        return self.modificacion in (TECNICA, AMBAS)

    @property
    def es_administrativa(self) -> bool:
        return self.modificacion in (ADMINISTRATIVA, AMBAS)

    @property
    def clase_administrativa(self) -> str:
        return str(self.solicitud.get("TipoSolicitudAdministrativa", "")) if self.es_administrativa else ""

    @property
    def cambia_de_titular(self) -> bool:
        return self.clase_administrativa in (TRASPASO, SUBROGACION)

    @property
    def corrige_al_titular(self) -> bool:
        return self.clase_administrativa in (CORRECCION, NUEVO_DOCUMENTO)

    # The customer

    @property
    def documento(self) -> str:
        return documento(self.cliente["IdCliente"]["Identificador"], self.tipo_de_documento)

    @property
    def tipo_de_documento(self) -> str:
        return str(self.cliente["IdCliente"]["TipoIdentificador"])

    @property
    def nombre(self) -> tuple[str, str, str]:
        """Given name and surnames. A company's name goes in the first surname."""
        nombre = self.cliente["Nombre"]
        primer_apellido = nombre.get("PrimerApellido") or nombre.get("RazonSocial", "")
        return nombre.get("NombreDePila", ""), primer_apellido, nombre.get("SegundoApellido", "")

    def identidad(self) -> Columnas:
        return dict(zip(DEL_NOMBRE, self.nombre, strict=True)) | {
            "titular_documento": self.documento,
            "titular_tipo_documento": self.tipo_de_documento,
            "titular_nacionalidad": nacionalidad_del_documento(self.documento, self.tipo_de_documento) or None,
        }

    def del_cliente(self, punto: object) -> Columnas:
        return self.identidad() | self.contactos() | self.domicilio()

    def contactos(self) -> Columnas:
        """The holder's own."""
        telefonos = _telefonos(self.cliente, TELEFONOS) if "Telefono" in self.cliente else {}
        return {"correo": self.cliente.get("CorreoElectronico"), **telefonos}

    def domicilio(self) -> Columnas:
        """The holder's own address. It is blank if it is said to be the supply's, whatever its block holds."""
        dada = self.cliente.get("Direccion") or {}
        if self._vive_en_el_suministro:
            dada = {}
        elif not (dada and (_direccion(dada).sin_relleno().calle or dada.get("ApartadoDeCorreos", "").strip("0- "))):
            return {}
        otras = {"titular_pais": dada.get("Pais", ""), "titular_apartado": dada.get("ApartadoDeCorreos", "")}
        # Abroad there is no Spanish province or town to give, and a later offer needs what stands for them.
        propio = _direccion(dada) if es_extranjero(otras["titular_pais"]) else _direccion(dada).como_domicilio()
        return propio.columnas("titular_") | otras

    @property
    def _vive_en_el_suministro(self) -> bool:
        return self.cliente.get("IndicadorTipoDireccion") == "S"

    @property
    def _direccion_del_suministro(self) -> Direccion | None:
        dada = self.cliente.get("Direccion")
        return _direccion(dada).sin_relleno() if dada and self._vive_en_el_suministro else None

    def diferencias_con_la_direccion(self, punto: PuntoSuministro) -> list[str]:
        """The parts in which the address that it gives as the supply's is not the point's."""
        dada = self._direccion_del_suministro
        return dada.diferencias_con(punto.direccion) if dada else []

    # The contract

    @property
    def fecha_finalizacion(self) -> date | None:
        return formato.fecha(self.contrato.get("FechaFinalizacion"))

    @property
    def tension(self) -> str:
        return str(self.solicitud.get("TensionSolicitada", ""))

    @property
    def pide_otra_tension(self) -> bool:
        """It says so, or gives a voltage and does not deny it."""
        return bool(self.solicitud.get("SolicitudTension", "S" if self.tension else "N") == "S")

    @property
    def cambia_la_propiedad_del_equipo(self) -> bool:
        return bool(primero(self.datos, "Medida/CambioPropiedadElementoEdM") == "S")

    @property
    def esencial(self) -> str:
        return str(self.solicitud.get("IndEsencial", ""))

    @property
    def bono_social(self) -> bool | None:
        return self.solicitud["BonoSocial"] == CON_BONO if "BonoSocial" in self.solicitud else None

    def bono_en_la_respuesta(self, contrato: Contrato | None) -> str | None:
        """`BonoSocial`. Its "no" means that it is withdrawn, so it only goes back to whoever said it."""
        return self.solicitud.get("BonoSocial") or (CON_BONO if contrato and contrato.bono_social else None)

    @property
    def periodicidad(self) -> str | None:
        return self.solicitud.get("PeriodicidadFacturacion") or self.contrato.get("PeriodicidadFacturacion")

    def terminos(self) -> Columnas:
        """All but the powers, which a request may give for more periods than there are."""
        consumo = self.contrato.get("ConsumoAnualEstimado")
        return {
            "cnae": self.solicitud.get("CNAE"),
            "titular_tipo_persona": self.cliente["IdCliente"].get("TipoPersona"),
            "tarifa": self.tarifa or None,
            "control_potencia": self.condiciones.get("ModoControlPotencia"),
            "tipo_contrato": self.contrato.get("TipoContratoATR"),
            "fecha_finalizacion": self.fecha_finalizacion,
            "cups_principal": self.contrato.get("CUPSPrincipal"),
            "consumo_estimado": Decimal(consumo) if consumo else None,
            "tipo_cups": primero(self.contrato, "Autoconsumo/DatosSuministro/TipoCUPS"),
        }

    def esencialidad(self, vigente: Contrato | None, fecha: date) -> Columnas:
        """`vigente` is None for an alta. A status that changes with no date of its own changes on `fecha`."""
        dada = formato.fecha(self.solicitud.get("FechaUltimoMovimientoIndEsencial"))
        if vigente is None:
            return {"esencial": self.esencial or NO_ESENCIAL, "fecha_esencial": dada or fecha}
        if not self.esencial:
            return {}
        cambia = vigente.esencial not in ("", self.esencial)
        conocida = None if dada == SIN_FECHA else dada
        return {"esencial": self.esencial, "fecha_esencial": conocida or (fecha if cambia else None)}

    def del_punto(self, punto: PuntoSuministro) -> Columnas:
        columnas: Columnas = {
            "referencia_catastral": self.contrato.get("RefCatastro"),
            "referencia_finca": self.contrato.get("RefCatastroFinca"),
            "periodicidad_facturacion": self.periodicidad,
        }
        if (dada := self._direccion_del_suministro) and dada.es_compatible_con(punto.direccion):
            columnas |= punto.direccion.completada_con(dada).columnas()
        return columnas


def pedido_de(s: Proceso) -> Pedido:
    return cast(Pedido, s.pedido)


def nombrar_al_cliente(s: Proceso, t: Tramite) -> None:
    s.nombrar(pedido_de(s).documento, *pedido_de(s).nombre)


def persona_de_contacto(contacto: Datos, vigente: Contrato | None) -> Columnas:
    """Some messages have no place for an e-mail, so the same person keeps the one that is known."""
    nombre = contacto["PersonaDeContacto"]
    es_la_misma = vigente is not None and clave_de_busqueda(vigente.contacto_nombre) == clave_de_busqueda(nombre)
    correo = contacto.get("CorreoElectronico") or (None if es_la_misma else "")
    return {"contacto_nombre": nombre, "contacto_correo": correo, **_telefonos(contacto, TELEFONOS_DE_CONTACTO)}


def _telefonos(bloque: Datos, columnas: tuple[str, ...]) -> Columnas:
    return dict(zip_longest(columnas, map(_telefono, todos(bloque, "Telefono")), fillvalue=""))


def _telefono(telefono: Datos) -> str:
    prefijo, numero = telefono["PrefijoPais"].lstrip("0"), str(telefono["Numero"])
    return numero if prefijo in ("", ESPANA) else f"+{prefijo} {numero}"


def _direccion(dada: Datos) -> Direccion:
    via = dada.get("Via", {})
    partes = {columna: dada.get(campo, "") for columna, campo in EN_LA_DIRECCION.items()}
    return Direccion(**partes, **{columna: via.get(campo, "") for columna, campo in EN_LA_VIA.items()})
