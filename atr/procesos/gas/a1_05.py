"""A1_05: the current retailer changes a gas contract's holder, toll, capacity or data."""

from datetime import date
from typing import Any, cast

from atr.flujos import activacion, cambio, prioridad, reglas_de_fecha, suministro
from atr.flujos import reglas as comunes
from atr.flujos.activacion import Fechas
from atr.flujos.campo import ConCampo, Pasos
from atr.formatos.datos import Datos
from atr.nucleo.acciones import frases
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Tramite, anotar_las_partes
from atr.nucleo.tablas import (
    Entra,
    Habiles,
    Naturales,
    Plazos,
    Revision,
    Sale,
    aviso,
    fecha_prometida_o,
    sin_avisar_a_nadie,
)
from atr.nucleo.vigencia import Antes, Avisa, Cierra, Exige, Impide, comercializador_activo
from atr.procesos.gas.comun import al_registro, del_registro, inspecciones, medida, mensajes, pedido, reglas
from atr.procesos.gas.comun import cambio as de_gas
from atr.procesos.gas.comun.al_registro import Columnas
from atr.procesos.gas.comun.concurrencia import TABLA
from atr.procesos.gas.comun.formato import FORMATO
from atr.procesos.gas.comun.mensajes import REALIZADA, resultado
from maestras.models import PuntoSuministro
from maestras.registro.aplicacion import Efecto, NuevoContrato

TITULAR, DOMICILIO, PEAJE, CAPACIDAD = "titular", "domicilio", "peaje", "capacidad"
CORRECCION, CAE, DIRECCION, METODO, GASINERA, PROTECCION = (
    "corrección",
    "cae",
    "dirección",
    "método",
    "gasinera",
    "protección",
)
# What each `updatereason` changes.
MOTIVOS = {
    "01": (TITULAR,),
    "04": (CORRECCION,),
    "09": (CAE,),
    "10": (DOMICILIO,),
    "11": (PEAJE,),
    "12": (TITULAR, PEAJE),
    "13": (CAPACIDAD,),
    "14": (TITULAR, CAPACIDAD),
    "15": (PEAJE, CAPACIDAD),
    "16": (TITULAR, PEAJE, CAPACIDAD),
    "17": (TITULAR, DOMICILIO),
    "18": (PEAJE, DOMICILIO),
    "19": (TITULAR, DOMICILIO, PEAJE),
    "20": (CAPACIDAD, DOMICILIO),
    "21": (TITULAR, DOMICILIO, CAPACIDAD),
    "22": (PEAJE, DOMICILIO, CAPACIDAD),
    "23": (TITULAR, DOMICILIO, PEAJE, CAPACIDAD),
    "24": (DIRECCION,),
    "26": (METODO,),
    "27": (GASINERA,),
    "28": (PROTECCION,),
}
_DEL_DOCUMENTO = ("titular_documento", "titular_tipo_documento")
_DEL_NOMBRE = ("titular_nombre", "titular_apellido1", "titular_apellido2")
_DEL_CLIENTE = (
    "newdocumentnum",
    "newdocumenttype",
    "newnationality",
    "newfirstname",
    "newfamilyname1",
    "newfamilyname2",
)
# Each change needs one field of each of its groups.
NECESARIOS: dict[str, list[tuple[str, ...]]] = {
    TITULAR: [(campo,) for campo in reglas.MINIMOS_DEL_TITULAR],
    DOMICILIO: [("newprovinceowner",), ("newcityowner",), ("newzipcodeowner",), ("newstreetowner",)],
    PEAJE: [("newtolltype",)],
    CAPACIDAD: [("newreqqd", "newreqestimatedqa")],
    CORRECCION: [(*_DEL_CLIENTE, "newtitulartype", "newregularaddress", "newtelephone", "newfax", "newemail")],
    CAE: [("newcaecode",)],
    DIRECCION: [],
    METODO: [("newfactmethod",)],
    GASINERA: [("gasstationtype",)],
    PROTECCION: [("newprotectedtype", "newessentialtype", "newcnae")],
}


class Pedido(pedido.Pedido):
    @property
    def cambia(self) -> tuple[str, ...]:
        return MOTIVOS[self.datos["updatereason"]]

    @property
    def cambia_de_titular(self) -> bool:
        return TITULAR in self.cambia

    @property
    def nuevo_titular(self) -> Datos:
        return self.datos if self.cambia_de_titular or CORRECCION in self.cambia else {}

    def por_motivo(self) -> dict[str, Columnas]:
        datos = self.datos
        return {
            PEAJE: {"peaje": datos.get("newtolltype")},
            CAPACIDAD: {
                "caudal_diario": al_registro.decimal(datos.get("newreqqd")),
                "consumo_anual": al_registro.entero(datos.get("newreqestimatedqa")),
            },
            CAE: {"cae": datos.get("newcaecode")},
            METODO: {"metodo_facturacion": datos.get("newfactmethod")},
            GASINERA: {"gasinera": datos.get("gasstationtype")},
        }

    def del_punto(self, punto: PuntoSuministro) -> Columnas:
        pedidos = self.por_motivo()
        return {columna: valor for uno in self.cambia for columna, valor in pedidos.get(uno, {}).items()}

    def domicilio(self, punto: PuntoSuministro) -> Columnas:
        dado, contrato = al_registro.direccion(self.datos, "new", "owner"), punto.contrato
        if not any(dado):
            return {}
        # Another code for the same town is no change.
        if (actual := contrato and contrato.domicilio) and actual.municipio and actual.es_compatible_con(dado):
            dado = dado._replace(municipio=actual.municipio)
        return al_registro.domicilio(dado, punto.direccion)

    def sin_aplicar(self, punto: PuntoSuministro) -> list[str]:
        pedidos, contrato = self.por_motivo(), punto.contrato
        ajenos = [uno for uno in pedidos if uno not in self.cambia and al_registro.distintas(pedidos[uno], punto)]
        if not self.nuevo_titular and al_registro.distintas(al_registro.identidad(self.datos, "new"), contrato):
            ajenos.append(TITULAR)
        if not {TITULAR, DOMICILIO} & {*self.cambia} and al_registro.distintas(self.domicilio(punto), contrato):
            ajenos.append(DOMICILIO)
        return ajenos


def _pedido(s: ConCampo) -> Pedido:
    return cast(Pedido, s.pedido)


def _del_punto(s: ConCampo) -> Columnas:
    return _pedido(s).del_punto(s.suministro)


def _del_contrato(s: ConCampo) -> Columnas:
    """Contacts and classification go with any reason, and a new holder brings their own address."""
    dado = _pedido(s)
    columnas = al_registro.contacto(s.datos, "new") | al_registro.clasificacion(s.datos, "new")
    columnas |= al_registro.identidad(dado.nuevo_titular, "new")
    if dado.cambia_de_titular:
        columnas["titular_nacionalidad"] = al_registro.nacionalidad_del_nuevo(dado.nuevo_titular)
    elif not columnas["titular_nacionalidad"]:
        columnas["titular_nacionalidad"] = al_registro.nacionalidad(s.datos, s.contrato)
    return columnas | (dado.domicilio(s.suministro) if {TITULAR, DOMICILIO} & {*dado.cambia} else {})


# Checks


@regla("Trae los campos que pide su motivo")
def trae_sus_campos(s: ConCampo, t: Tramite) -> Veredicto:
    # Filler would erase the holder's address.
    datos = s.datos | {"newstreetowner": al_registro.direccion(s.datos, "new", "owner").sin_relleno().calle}
    grupos = [grupo for uno in _pedido(s).cambia for grupo in NECESARIOS[uno] if not any(map(datos.get, grupo))]
    return reglas.faltan(s, [" o ".join(grupo[:3]) for grupo in grupos[:4]])


@regla("Una corrección cambia el documento o el nombre, no los dos")
def corrige_una_cosa(s: ConCampo, t: Tramite) -> Veredicto:
    if CORRECCION not in _pedido(s).cambia:
        return None
    distintas = set(al_registro.distintas(al_registro.identidad(s.datos, "new"), s.contrato))
    return not (distintas.intersection(_DEL_DOCUMENTO) and distintas.intersection(_DEL_NOMBRE))


@regla("El nuevo peaje no es el actual")
def es_otro_peaje(s: ConCampo, t: Tramite) -> Veredicto:
    return s.datos["newtolltype"] != s.suministro.peaje if PEAJE in _pedido(s).cambia else None


@regla("El nuevo caudal no es el actual")
def es_otro_caudal(s: ConCampo, t: Tramite) -> Veredicto:
    caudal = _del_punto(s).get("caudal_diario")
    return None if caudal is None else caudal != s.suministro.caudal_diario


@regla("Con telemedida, el punto queda con caudal diario")
def con_caudal_diario(s: ConCampo, t: Tramite) -> Veredicto:
    if not (s.suministro.telemedida and (PEAJE in _pedido(s).cambia or CAPACIDAD in _pedido(s).cambia)):
        return None
    return bool(_del_punto(s).get("caudal_diario") or s.suministro.caudal_diario)


@regla("Algo cambia")
def cambia_algo(s: ConCampo, t: Tramite) -> Veredicto:
    if DIRECCION in _pedido(s).cambia:
        return None
    del_punto = al_registro.distintas(_del_punto(s), s.suministro)
    return bool(del_punto or al_registro.distintas(_del_contrato(s), s.contrato))


def cambia_el_acceso_o_la_direccion(s: ConCampo, t: Tramite) -> bool:
    return bool({PEAJE, CAPACIDAD, DIRECCION} & {*_pedido(s).cambia})


@aviso("Pide cambiar la dirección del punto, y el mensaje no la trae: corríjala en el punto antes de aceptar.")
def direccion_por_corregir(s: ConCampo, t: Tramite) -> bool:
    return DIRECCION in _pedido(s).cambia and not s.fecha_aceptacion


def a_los_5_dias_si_cambia_la_capacidad(s: ConCampo, t: Tramite) -> date | None:
    """Circular 2/2025, art. 21.5."""
    return Naturales(5)(s, t) if CAPACIDAD in _pedido(s).cambia else None


# Steps


def aceptacion(s: ConCampo, t: Tramite) -> str:
    acceso = del_registro.del_acceso(s.suministro, **_del_punto(s))
    sin_aplicar = al_registro.sin_aplicar(_pedido(s).sin_aplicar(s.suministro))
    s.enviar(t, "A2", mensajes.aceptada(s, t), acceso, extrainfo=sin_aplicar)
    return frases(medida.guardar_la_del_cliente(s, t), sin_aplicar)


def efecto_previsto(s: ConCampo, t: Tramite, fecha: date) -> Efecto:
    otro_contrato = s.pedido.cambia_de_titular and s.datos.get("surrogacy") != "S"
    codigo = del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, s.codigo)
    return Efecto(
        fecha=fecha,
        punto=_del_punto(s),
        nuevo_contrato=NuevoContrato(s.comercializador, codigo) if otro_contrato else None,
        nuevo_titular=s.pedido.cambia_de_titular,
        contrato=_del_contrato(s),
    )


def modificacion(s: ConCampo, t: Tramite, fecha: date, **datos: Any) -> str:
    toma = medida.tomar(s, t, fecha, datos)
    aplicado = t.aplicar(s, efecto_previsto(s, t, fecha).con(toma.medida(), medida.inspeccion(s, t, datos)))
    punto, contrato = s.suministro, s.contrato
    s.enviar(
        t,
        "A3",
        resultado(t, REALIZADA),
        del_registro.del_punto(punto),
        del_registro.del_contrato(contrato),
        del_registro.del_titular(contrato),
        del_registro.del_domicilio(contrato, punto),
        toma.en_mensaje(s, "A3", aplicado),
        transfereffectivedate=fecha,
        extrainfo=toma.advertencia,
    )
    return frases(str(toma), f"Cambia: {', '.join(_pedido(s).cambia)}")


@registrar
class A1_05(ConCampo):
    CODIGO, TITULO, FORMATO, PEDIDO = "A1_05", "Modificación de contrato", FORMATO, Pedido
    EXCLUSIVA = ANTES_Y_DESPUES = True
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "updatereason", "motivo_modificacion"

    MENSAJES = {
        "A1": Entra("A105", "Solicitud"),
        "A2": Sale("A205", "Respuesta"),
        "A25": Sale("A2505", "Información al comercializador"),
        "A26": Entra("A2605", "Información del comercializador"),
        "A3": Sale("A305", "Activación o cierre"),
        "A4": Sale("A405", "Rechazo en campo"),
    }
    PASOS = Pasos(
        recibir=(de_gas.nombrar_al_nuevo_titular,),
        anotar=(anotar_las_partes,),
        aceptar=aceptacion,  # A2
        rechazar=mensajes.rechazo,  # A2
        anular=sin_avisar_a_nadie,
        abrir_incidencia=mensajes.informacion,  # A25
        comunicar=mensajes.comunicacion,  # A25
        avisar_de_la_fecha=mensajes.nueva_fecha,  # A25
        rechazar_en_campo=mensajes.rechazo_en_campo,  # A4
        activar=modificacion,  # A3
    )
    COMPROBACIONES = (
        ("R77", comunes.emisor_activo),
        ("R29", comunes.cups_conocido),
        ("R34", comunes.contrato_en_vigor),
        ("R40", comunes.emisor_es_el_vigente),
        ("R12", reglas.documento_del_titular),
        TABLA.comprobacion("R38", "A1_05"),  # A modification is in progress.
        TABLA.comprobacion("R46", "A1_05"),  # A switch is.
        TABLA.comprobacion("R36", "A1_05"),  # A baja is.
        ("R07", reglas_de_fecha.trae_la_fecha),
        ("R08", reglas_de_fecha.no_es_retroactiva),
        ("R94", reglas_de_fecha.no_es_lejana),
        ("R61", trae_sus_campos),
        ("R64", reglas.nuevo_documento_valido),
        ("R19", reglas.es_otro_titular),
        ("S17", corrige_una_cosa),
        ("R24", es_otro_peaje),
        ("R26", es_otro_caudal),
        ("R62", con_caudal_diario),
        ("S27", cambia_algo),
    )
    REVISIONES = (Revision(cambia_el_acceso_o_la_direccion),)
    FECHAS = Fechas(prever=de_gas.segun_su_modo, de_activacion=activacion.dia_prometido)
    PLAZOS = Plazos(
        responder=Habiles(6),
        responder_antes=a_los_5_dias_si_cambia_la_capacidad,
        activar=fecha_prometida_o(Naturales(21)),
        tope_del_personal=Naturales(21),
    )
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Cierra(suministro.con_contrato, "R34"),
        Cierra(suministro.sigue_siendo_suyo, "R40", por_otra="R83"),
        Avisa(comercializador_activo),
        Avisa(prioridad.sin_desconectar, si=cambio.cambia_el_titular),
        Impide(suministro.mismo_titular),
        Avisa(inspecciones.defectos_criticos),
    )
    SE_ACTIVA_SOLA_SALVO = (*activacion.EN_CAMPO_O_ANULADA, *activacion.CON_AVISO_O_A_MANO)
    AVISOS = (activacion.deja_de_ser_esencial, reglas.esencial_sin_declarar, direccion_por_corregir)

    class Meta(MetaProceso):
        pass

    efecto_previsto = efecto_previsto
