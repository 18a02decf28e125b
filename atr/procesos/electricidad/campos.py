"""What becomes of each field of electricity's messages that come in: see `atr.nucleo.inventario`."""

from atr.formatos.datos import Datos
from atr.nucleo.inventario import NoSeAplica, inventariar
from atr.nucleo.proceso import Proceso
from atr.procesos.electricidad.comun import certificado
from atr.procesos.electricidad.comun.pedido import NUEVO_DOCUMENTO, pedido_de
from maestras.herramientas.valores import clave_de_busqueda


def _da_otro_nombre(s: Proceso, datos: Datos) -> bool:
    """Once it has ended, the register may have another holder by now."""
    pedido, contrato = pedido_de(s), s.punto.contrato if s.abierta and s.punto else None
    lo_cambia = pedido.cambia_de_titular or (
        pedido.corrige_al_titular and pedido.clase_administrativa != NUEVO_DOCUMENTO
    )
    if contrato is None or pedido.ES_ALTA or lo_cambia:
        return False
    return clave_de_busqueda(" ".join(pedido.nombre)) != clave_de_busqueda(contrato.titular)


def _conserva_su_maxima(s: Proceso, datos: Datos) -> bool:
    queda = (s.abierta and certificado.nueva_maxima(s)) or (s.punto and s.punto.potencia_maxima)
    return not queda or queda != certificado.Certificado(s).potencia


_DE_TODAS = "IndActivacion Cliente/IdCliente Cliente/Telefono /Comentarios RegistrosDocumento"
_FECHA_SIN_SER_FIJA = NoSeAplica(
    "FechaPrevistaAccion",
    "Trae una fecha, pero no pide la activación a fecha fija: no se tiene en cuenta.",
    si=lambda s, datos: datos["DatosSolicitud"]["IndActivacion"] != "F",
)
_OTRO_NOMBRE = NoSeAplica(
    "Cliente/Nombre",
    "El nombre que trae no es el del titular, y no pide corregirlo: se conserva el del registro.",
    si=_da_otro_nombre,
)

inventariar(
    "Alta CambiodeComercializadorSinCambios CambiodeComercializadorConCambios ModificacionDeATR",
    f"""{_DE_TODAS} TipoModificacion CNAE IndEsencial BonoSocial PeriodicidadFacturacion
    ContratacionIncondicionalPS ContratacionIncondicionalBS SolicitudTension TensionSolicitada
    FechaFinalizacion Contrato/RefCatastro RefCatastroFinca TipoContratoATR CUPSPrincipal ConsumoAnualEstimado
    TarifaATR PotenciasContratadas ModoControlPotencia TipoCUPS CAU TipoAutoconsumo TipoSubseccion Colectivo
    CIL PotInstaladaGen TipoInstalacion EsquemaMedida SSAA UnicoContrato DatosInstGen/RefCatastro UTM
    TitularRepresentanteGen Contrato/Contacto Medida/Contacto Cliente/CorreoElectronico IndicadorTipoDireccion""",
    _FECHA_SIN_SER_FIJA,
    _OTRO_NOMBRE,
    NoSeAplica(
        "TipoSolicitudAdministrativa",
        "Dice qué cambio administrativo pide, pero se presenta como solo técnica: ese cambio no se hace.",
        si=lambda s, datos: not pedido_de(s).es_administrativa,
        detiene=True,
    ),
    NoSeAplica(
        "TipoSolicitudAdministrativa",
        "Relevo no guarda acuerdos de reparto ni documentación de hidrógeno: páselos a facturación.",
        si=lambda s, datos: pedido_de(s).clase_administrativa in ("R", "G"),
    ),
    NoSeAplica(
        "FechaUltimoMovimientoIndEsencial",
        "Trae la fecha de la esencialidad, pero no dice cuál es: se conservan las del registro.",
        salvo=("1900-01-01",),
        si=lambda s, datos: not (pedido_de(s).esencial or pedido_de(s).ES_ALTA),
    ),
    NoSeAplica(
        "TraspasoCartera", "Es parte de un traspaso de cartera: se tramita como cualquier cambio.", salvo=("N",)
    ),
    NoSeAplica(
        "Cliente/Direccion",
        "Dice que el domicilio del titular es el del suministro, y da otra dirección: se conserva la del punto.",
        si=lambda s, datos: bool(s.punto and pedido_de(s).diferencias_con_la_direccion(s.punto)),
    ),
    NoSeAplica(
        "TipoEquipoMedida ModelosAparato",
        "Describe el equipo de medida que quiere. Al registro solo pasa el contador que se anote al activarla.",
    ),
    NoSeAplica(
        "CambioPropiedadElementoEdM",
        "Pide cambiar la propiedad de un contador que el registro no tiene: anótelo, con su propiedad, al activarla.",
        salvo=("N",),
        si=lambda s, datos: bool(s.punto and not s.punto.contador),
    ),
    NoSeAplica(
        "PotenciaInstBT PotenciaInstAT",
        "La potencia de su certificado no pasa a ser la máxima del punto: corríjala en él si procede.",
        si=_conserva_su_maxima,
    ),
    NoSeAplica(
        """CodigoCie FechaEmisionCie FechaCaducidadCie TensionSuministroCIE TipoSuministro SelloElectronico ValidezCIE
        CodigoApm FechaEmisionApm FechaCaducidadApm TensionSuministroAPM NifInstalador CodigoInstalador""",
        "El código, las fechas, la tensión y el instalador del certificado no se comprueban ni pasan al punto.",
    ),
    NoSeAplica("PotenciaNoInterrumpible", "Declara una potencia no interrumpible, que Relevo no guarda.", salvo=("0",)),
)
inventariar(
    "BajaSuspension",
    f"{_DE_TODAS} Motivo Contacto",
    _FECHA_SIN_SER_FIJA,
    _OTRO_NOMBRE,
    NoSeAplica(
        "CorreoElectronico", "El correo que trae no pasa al registro: una baja no cambia los datos del titular."
    ),
    NoSeAplica("IBAN", "Trae una cuenta para devolver la fianza, que Relevo no devuelve: pásela a facturación."),
)
inventariar("ContestacionIncidencia", "ContestacionIncidencia Contacto")
inventariar("AnulacionSolicitud", "")
inventariar("AceptacionTraspasoCOR RechazoTraspasoCOR", "FechaAceptacion FechaRechazo Rechazo RegistrosDocumento")
inventariar("SolicitudAportacionLectura", "FechaLectura TipoDHEdM Integrador TipoCodigoPeriodoDH LecturaPropuesta")
