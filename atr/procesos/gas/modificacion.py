"""A1_05: the current retailer changes a gas contract's holder, toll, capacity or data."""

from datetime import date, timedelta
from typing import Any

from atr.flujos import reglas, suministro
from atr.flujos.campo import TRAS_ACEPTAR
from atr.formatos.datos import Datos
from atr.models import Estado
from atr.nucleo.acciones import frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import al_registro, concurrencia, del_registro, medida, titular
from atr.procesos.gas.al_registro import Columnas
from atr.procesos.gas.cambio import PLAZO_CUANTO_ANTES, prever_un_cambio
from atr.procesos.gas.mensajes import COMPROBACIONES_DE_FECHA, REALIZADA, DeGasConCampo, resultado
from maestras.herramientas.errores import ErrorDeNegocio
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
    TITULAR: [(campo,) for campo in titular.MINIMOS],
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
# Circular 2/2025, art. 21.5.
PLAZO_PARA_LA_CAPACIDAD = timedelta(days=5)
SIN_CONTRATO = "R34"
AVISO_DE_DIRECCION = (
    "Pide cambiar la dirección del punto, y el mensaje no la trae: corríjala en el punto antes de aceptar."
)


@regla("Trae los campos que pide su motivo")
def trae_sus_campos(s: "Modificacion", t: Tramite) -> Veredicto:
    grupos = [grupo for cambio in s.cambia for grupo in NECESARIOS[cambio] if not any(map(s.datos.get, grupo))]
    return titular.faltan(s, [" o ".join(grupo[:3]) for grupo in grupos[:4]])


@regla("Una corrección cambia el documento o el nombre, no los dos")
def corrige_una_cosa(s: "Modificacion", t: Tramite) -> Veredicto:
    if CORRECCION not in s.cambia:
        return None
    distintas = set(al_registro.distintas(al_registro.identidad(s.datos, "new"), s.contrato))
    return not (distintas.intersection(_DEL_DOCUMENTO) and distintas.intersection(_DEL_NOMBRE))


@regla("El nuevo peaje no es el actual")
def es_otro_peaje(s: "Modificacion", t: Tramite) -> Veredicto:
    return s.datos["newtolltype"] != s.suministro.peaje if PEAJE in s.cambia else None


@regla("El nuevo caudal no es el actual")
def es_otro_caudal(s: "Modificacion", t: Tramite) -> Veredicto:
    caudal = s.cambios_del_punto().get("caudal_diario")
    return None if caudal is None else caudal != s.suministro.caudal_diario


@regla("Con telemedida, el punto queda con caudal diario")
def con_caudal_diario(s: "Modificacion", t: Tramite) -> Veredicto:
    if not (s.suministro.telemedida and (PEAJE in s.cambia or CAPACIDAD in s.cambia)):
        return None
    return bool(s.cambios_del_punto().get("caudal_diario") or s.suministro.caudal_diario)


@regla("Algo cambia")
def cambia_algo(s: "Modificacion", t: Tramite) -> Veredicto:
    if DIRECCION in s.cambia:
        return None
    del_punto = al_registro.distintas(s.cambios_del_punto(), s.suministro)
    return bool(del_punto or al_registro.distintas(s.cambios_del_contrato(), s.contrato))


@registrar
class Modificacion(DeGasConCampo):
    CODIGO, NUMERO, TITULO = "A1_05", "05", "Modificación de contrato"
    MENSAJE, SEGUIMIENTO = "A105", "A2605"
    ENVIA = ("A205", "A2505", "A305", "A405")
    EXCLUSIVA = ACTIVA_SOLA = True
    CAMPO_DE_FECHA = "reqtransferdate"
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "updatereason", "motivo_modificacion"
    SIN_PASOS = ("reprogramar",)
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R34", reglas.contrato_en_vigor),
        ("R40", reglas.emisor_es_el_vigente),
        ("R12", reglas.documento_del_titular),
        ("R38", reglas.sin_otra),
        ("R46", concurrencia.sin_cambio_en_curso),
        ("R36", concurrencia.sin_baja_en_curso),
        *COMPROBACIONES_DE_FECHA,
        ("R61", trae_sus_campos),
        ("R64", titular.nuevo_documento_valido),
        ("R19", titular.es_otro_titular),
        ("S17", corrige_una_cosa),
        ("R24", es_otro_peaje),
        ("R26", es_otro_caudal),
        ("R62", con_caudal_diario),
        ("S27", cambia_algo),
    )

    class Meta(MetaProceso):
        pass

    # What it changes

    @property
    def cambia(self) -> tuple[str, ...]:
        return MOTIVOS[self.tipo]

    @property
    def cambia_de_titular(self) -> bool:
        return TITULAR in self.cambia

    @property
    def nuevo_titular(self) -> Datos:
        return self.datos if self.cambia_de_titular or CORRECCION in self.cambia else {}

    def _pedido_para_el_punto(self) -> dict[str, Columnas]:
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

    def _domicilio_pedido(self) -> Columnas:
        dado = al_registro.direccion(self.datos, "new", "owner")
        return al_registro.domicilio(dado, self.suministro.direccion) if any(dado) else {}

    def cambios_del_punto(self) -> Columnas:
        pedido = self._pedido_para_el_punto()
        return {columna: valor for cambio in self.cambia for columna, valor in pedido.get(cambio, {}).items()}

    def cambios_del_contrato(self) -> Columnas:
        """Contacts and classification go with any reason, and a new holder brings their own address."""
        columnas = al_registro.contacto(self.datos, "new") | al_registro.clasificacion(self.datos, "new")
        columnas |= al_registro.identidad(self.nuevo_titular, "new")
        if self.cambia_de_titular:
            columnas["titular_nacionalidad"] = al_registro.nacionalidad_del_nuevo(self.nuevo_titular)
        elif not columnas["titular_nacionalidad"]:
            columnas["titular_nacionalidad"] = al_registro.nacionalidad(self.datos, self.contrato)
        return columnas | (self._domicilio_pedido() if self.cambia_de_titular or DOMICILIO in self.cambia else {})

    def _sin_aplicar(self) -> str:
        pedido, punto, contrato = self._pedido_para_el_punto(), self.suministro, self.contrato
        ajenos = [c for c in pedido if c not in self.cambia and al_registro.distintas(pedido[c], punto)]
        if not self.nuevo_titular and al_registro.distintas(al_registro.identidad(self.datos, "new"), contrato):
            ajenos.append(TITULAR)
        if not {TITULAR, DOMICILIO}.intersection(self.cambia) and al_registro.distintas(
            self._domicilio_pedido(), contrato
        ):
            ajenos.append(DOMICILIO)
        return al_registro.sin_aplicar(ajenos)

    # A1 and A2

    def preparar(self, t: Tramite) -> None:
        titular.nombrar(self, self.nuevo_titular)

    def necesita_revision(self, t: Tramite) -> bool:
        return bool({PEAJE, CAPACIDAD, DIRECCION}.intersection(self.cambia)) or super().necesita_revision(t)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        self.avisar_si(t, AVISO_DE_DIRECCION, DIRECCION in self.cambia and not self.fecha_aceptacion)

    def limite_para_responder(self, t: Tramite) -> date:
        limite = super().limite_para_responder(t)
        return min(limite, self.fecha_recepcion + PLAZO_PARA_LA_CAPACIDAD) if CAPACIDAD in self.cambia else limite

    def prever(self, t: Tramite) -> Prevision:
        return prever_un_cambio(self, t)

    def limite_legal(self, t: Tramite) -> date:
        return self.fecha_recepcion + PLAZO_CUANTO_ANTES

    def limite_para_activar(self, t: Tramite) -> date:
        return self.fecha_comprometida or self.limite_legal(t)

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.anotar_las_partes(t)
        detalle = super().responder_con_aceptacion(t, fecha)
        return frases(detalle, self.guardar_la_lectura_del_cliente(t), self._sin_aplicar())

    def enviar_aceptacion(self, t: Tramite) -> None:
        acceso = del_registro.del_acceso(self.suministro, **self.cambios_del_punto())
        self.responder(t, "A2", self.aceptacion(t), acceso, extrainfo=self._sin_aplicar())

    # A3

    def fecha_de_activacion(self, hoy: date) -> date:
        return self.dia_prometido(hoy)

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        suministro.exigir_contrato(self.suministro)
        if not self.es_su_punto:
            raise ErrorDeNegocio("El punto ya no es del comercializador que lo pidió: rechace la solicitud en campo.")
        suministro.exigir_titular(self.contrato, self.titular_documento)

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        toma = medida.tomar(self, t, fecha, datos)
        otro_contrato = self.cambia_de_titular and self.datos.get("surrogacy") != "S"
        codigo = del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
        efecto = Efecto(
            fecha=fecha,
            punto=self.cambios_del_punto() | medida.inspeccion(self, t, datos),
            nuevo_contrato=NuevoContrato(self.agente, codigo) if otro_contrato else None,
            nuevo_titular=self.cambia_de_titular,
            contrato=self.cambios_del_contrato(),
            medida=toma.medida(),
        )
        aplicado = t.aplicar(self, efecto)
        punto, contrato = self.suministro, self.contrato
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            del_registro.del_punto(punto),
            del_registro.del_contrato(contrato),
            del_registro.del_titular(contrato),
            del_registro.del_domicilio(contrato, punto),
            toma.en_mensaje(self, "A305", aplicado),
            transfereffectivedate=fecha,
            extrainfo=toma.advertencia,
        )
        return frases(str(toma), f"Cambia: {', '.join(self.cambia)}")

    # When another request ends the contract first

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        if otra.estado != Estado.ACTIVADA or self.es_su_punto:
            super().al_avanzar_otra(t, otra)
            return
        motivo = Motivo(self.POR_CONCURRENCIA if self.suministro.contratado else SIN_CONTRATO)
        cerrar = self.rechazar_por_concurrencia if self.estado == Estado.RECIBIDA else self.cerrar_por_concurrencia
        cerrar(t, otra, motivo)

    @transicion("Rechazada por concurrencia", de=Estado.RECIBIDA, a=Estado.RECHAZADA)
    def rechazar_por_concurrencia(self, t: Tramite, otra: Proceso, motivo: Motivo) -> str:
        return f"{self.responder_con_rechazo(t, [motivo])} Se ha activado {otra}."

    @transicion("Cerrada por concurrencia", de=TRAS_ACEPTAR, a=Estado.RECHAZADA_EN_CAMPO)
    def cerrar_por_concurrencia(self, t: Tramite, otra: Proceso, motivo: Motivo) -> str:
        return f"{self.dar_por_no_realizada(t, motivo)} Se ha activado {otra}."
