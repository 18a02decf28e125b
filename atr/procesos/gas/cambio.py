"""A gas supply point changes retailer: alone (A1_02), with a new holder or flow (A1_41), or with products (A1_42)."""

from datetime import UTC, date, timedelta
from decimal import Decimal
from typing import Any

from atr.flujos import reglas
from atr.flujos.cambio import Cambio, documento_del_titular
from atr.flujos.campo import TRAS_ACEPTAR
from atr.flujos.reconexion import cobrar_la_reconexion
from atr.flujos.revision import PeticionDeAnular
from atr.formatos.datos import Datos, primero
from atr.nucleo import fechas, permisos
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Motivo, Veredicto, regla
from atr.nucleo.fechas import Prevision
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas import al_registro, concurrencia, del_registro, formularios, medida, productos, titular
from atr.procesos.gas.al_registro import Columnas
from atr.procesos.gas.mensajes import (
    ACEPTADA,
    COMPROBACIONES_DE_FECHA,
    NO_REALIZADA,
    REALIZADA,
    DeGasConCampo,
    resultado,
    tipo_de_activacion,
)
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import EstadoPunto
from maestras.registro.aplicacion import Efecto, NuevoContrato

PLAZO_CUANTO_ANTES = timedelta(days=21)
# RD 1434/2002, art. 57.4.
PLAZO_DE_RECONEXION = timedelta(hours=48)
POR_REAPERTURA = "15"
# A1_41's other `updatereason`s.
MAS_CAUDAL, TITULAR_Y_CAUDAL = "02", "03"
AVISO_SIN_DOCUMENTO = "No trae el documento del titular, y no se ha podido comprobar que sea él quien lo pide."


def prever_un_cambio(s: DeGasConCampo, t: Tramite) -> Prevision:
    cuanto_antes = Prevision(t.calendario.sumar_habiles(t.hoy, 1), "cuanto antes", cuanto_antes=True, adelantable=True)
    return fechas.segun_el_modo(s.fecha_pedida, t.hoy, s.suministro.proxima_lectura, cuanto_antes)


@regla("El punto tiene un solo comercializador")
def sin_varios_comercializadores(s: "CambioDeGas", t: Tramite) -> Veredicto:
    return not s.suministro.multicomercializador


@regla("El punto no está cortado por motivos técnicos")
def sin_cortar(s: "CambioDeGas", t: Tramite) -> Veredicto:
    return not s.suministro.cortado


DEL_PUNTO = (
    ("R77", reglas.emisor_activo),
    ("R29", reglas.cups_conocido),
    ("R34", reglas.contrato_en_vigor),
    ("R43", reglas.emisor_no_es_el_vigente),
    ("S07", sin_varios_comercializadores),
)
DE_OTROS_CAMBIOS_Y_FECHA = (("R37", reglas.sin_otra_propia), ("R46", reglas.sin_otra_ajena), *COMPROBACIONES_DE_FECHA)
DE_CORTES = (
    ("R92", sin_cortar),
    ("S18", concurrencia.sin_suspension),
    ("R45", concurrencia.sin_baja_por_impago),
    ("R80", concurrencia.sin_corte),
)


class CambioDeGas(DeGasConCampo, Cambio):
    """All that the three share. Each says only what else it changes."""

    CAMPO_DE_FECHA = "reqtransferdate"

    class Meta(MetaProceso):
        pass

    @property
    def nuevo_titular(self) -> Datos:
        return {}

    def cambios_del_punto(self) -> Columnas:
        return {}

    def cambios_del_titular(self) -> Columnas:
        """Of a new holder."""
        nuevo = self.nuevo_titular
        identidad = al_registro.identidad(nuevo, "new") | {
            "titular_nacionalidad": al_registro.nacionalidad_del_nuevo(nuevo)
        }
        return identidad | al_registro.contacto(nuevo, "new")

    def sin_aplicar(self) -> list[str]:
        """The fields that it brings, and that would need another process or reason."""
        return []

    @property
    def acepta_impagos(self) -> bool:
        return bool(self.datos["disconnectedserviceaccepted"] == "S")

    # A1

    def preparar(self, t: Tramite) -> None:
        titular.nombrar(self, self.nuevo_titular)

    # Dates

    def prever(self, t: Tramite) -> Prevision:
        return prever_un_cambio(self, t)

    def con_reconexion(self, t: Tramite, prevision: Prevision) -> Prevision:
        # Real hours, also across a change of clocks.
        reconexion = (t.ahora.astimezone(UTC) + PLAZO_DE_RECONEXION).astimezone(t.ahora.tzinfo).date()
        primero_posible = t.calendario.primer_habil_desde(reconexion)
        return prevision.no_antes_de(primero_posible, POR_REAPERTURA, "reconectar el punto lleva 48 horas")

    def limite_legal(self, t: Tramite) -> date:
        return self.fecha_recepcion + PLAZO_CUANTO_ANTES

    def limite_para_activar(self, t: Tramite) -> date:
        return self.fecha_comprometida or self.limite_legal(t)

    # A2 and A2S

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        detalle = super().responder_con_aceptacion(t, fecha)
        return frases(detalle, self.guardar_la_lectura_del_cliente(t), al_registro.sin_aplicar(self.sin_aplicar()))

    def anotar_las_partes(self, t: Tramite) -> None:
        super().anotar_las_partes(t)
        self.titular_nacionalidad = al_registro.nacionalidad(self.datos, self.contrato) or ""

    def _completar_la_nacionalidad(self) -> None:
        """An earlier release accepted without it, and no message to the outgoing retailer can do without."""
        contrato = self.suministro.contrato
        if not self.titular_nacionalidad and contrato and contrato.titular_documento == self.titular_documento:
            self.titular_nacionalidad = al_registro.nacionalidad(self.datos, contrato) or ""

    def enviar_aceptacion(self, t: Tramite) -> None:
        fecha, punto, contrato = self.fecha_prevista or t.hoy, self.suministro, self.contrato
        nuevos = productos.planear(self, fecha, contrato)
        sustituidos = productos.sustituidos(contrato, nuevos, fecha)
        heredados = [uno for uno in contrato.productos_en(fecha) if uno not in sustituidos]
        cambios = self.cambios_del_punto() | productos.del_indefinido(nuevos)
        self.responder(
            t,
            "A2",
            self.aceptacion(t),
            del_registro.del_acceso(punto, **cambios),
            del_registro.del_consumo(punto) | {"reqqd": cambios.get("caudal_diario") or punto.caudal_diario},
            productos.en_mensaje([*heredados, *nuevos], cambios),
            extrainfo=al_registro.sin_aplicar(self.sin_aplicar()),
        )
        self._al_saliente(t, "A2S", {"foreseentransferdate": self.fecha_prevista})

    def _al_saliente(self, t: Tramite, paso: str, *partes: Datos, numero: str = "") -> None:
        """It gets its own customer's document: never the incoming retailer, the new holder or staff's text."""
        self._completar_la_nacionalidad()
        saliente = self.comercializador_saliente(t)
        self.notificar(t, saliente, paso, del_registro.del_documento(self), *partes, numero=numero)

    # A4 and A4S

    def enviar_rechazo_en_campo(self, t: Tramite, motivo: Motivo, texto: str, tipo_cierre: str) -> None:
        super().enviar_rechazo_en_campo(t, motivo, texto, tipo_cierre)
        contrato = self.suministro.contrato
        suyo = contrato if contrato and contrato.comercializador_id == self.saliente_id else None
        causa = self.causa(t, Motivo(motivo.codigo))
        self._al_saliente(t, "A4S", resultado(t, NO_REALIZADA), causa, {"previousatrcode": del_registro.atrcode(suyo)})

    # A2S of an A1_03

    def notificar_anulacion(self, t: Tramite, anulacion: PeticionDeAnular) -> None:
        if self.fecha_aceptacion:
            self._al_saliente(t, "A2S", resultado(t, ACEPTADA), {"annulmentreason": anulacion.tipo}, numero="03")

    # A3 and A3S

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        self._completar_la_nacionalidad()
        punto = self.suministro
        reconexion = cobrar_la_reconexion(t, self, fecha) if punto.suspendido else ""
        toma = medida.tomar(self, t, fecha, datos)
        aplicado = t.aplicar(self, self._efecto(t, fecha, toma, medida.inspeccion(self, t, datos)))
        contrato = self.contrato
        en_campo = bool(reconexion or self.trabajos_iniciados)
        self.visitas += en_campo
        self.responder(
            t,
            "A3",
            resultado(t, REALIZADA),
            del_registro.del_punto(punto),
            del_registro.del_contrato(contrato),
            del_registro.del_titular(contrato),
            del_registro.del_domicilio(contrato, punto),
            productos.en_mensaje(contrato.productos_en(fecha)),
            toma.en_mensaje(self, self.esquema_de("A3"), aplicado),
            tipo_de_activacion(t, en_campo=en_campo, da_servicio=bool(reconexion)),
            transfereffectivedate=fecha,
            interventiondate=fecha if en_campo else None,
            visitnumber=self.visitas,
        )
        self._al_saliente(
            t,
            "A3S",
            toma.en_mensaje(self, self.esquema_de("A3S"), aplicado, al_saliente=True),
            {"transfereffectivedate": fecha, "previousatrcode": del_registro.atrcode(aplicado.contrato_anterior)},
        )
        return frases(str(toma), "Cambia el titular" if self.cambia_de_titular else "", reconexion)

    def _efecto(self, t: Tramite, fecha: date, toma: medida.Toma, inspeccion: Columnas) -> Efecto:
        nuevos = productos.planear(self, fecha, self.contrato)
        del_punto = self.cambios_del_punto() | productos.del_indefinido(nuevos) | inspeccion
        persona = {
            "titular_tipo_persona": self.datos.get("titulartype"),
            "titular_nacionalidad": al_registro.nacionalidad(self.datos, self.contrato),
        }
        return Efecto(
            fecha=fecha,
            punto=del_punto | {"estado": EstadoPunto.EN_SERVICIO.value},
            nuevo_contrato=NuevoContrato(
                self.agente, del_registro.codigo_de_contrato(t.distribuidora.codigo_gas, self.codigo)
            ),
            nuevo_titular=self.cambia_de_titular,
            contrato=al_registro.clasificacion(self.datos)
            | (self.cambios_del_titular() if self.cambia_de_titular else persona),
            productos_que_terminan=productos.sustituidos(self.contrato, nuevos, fecha),
            productos=nuevos,
            medida=toma.medida(),
        )


@registrar
class CambioSimple(CambioDeGas):
    CODIGO, NUMERO, TITULO = "A1_02", "02", "Cambio de comercializador simple"
    MENSAJE = "A102"
    ENVIA = ("A202", "A2S02", "A302", "A3S02", "A402", "A4S02", "A2S03")
    # It has no A25 or A26.
    SIN_PASOS = ("comunicar", "abrir_incidencia")
    COMPROBACIONES = (*DEL_PUNTO, ("R12", documento_del_titular), *DE_OTROS_CAMBIOS_Y_FECHA, *DE_CORTES)

    class Meta(MetaProceso):
        pass

    def sin_aplicar(self) -> list[str]:
        vigentes = del_registro.del_consumo(self.suministro)
        return [c for c in ("reqqd", "reqestimatedqa") if c in self.datos and Decimal(self.datos[c]) != vigentes[c]]


@regla(documento_del_titular.titulo)
def documento_si_lo_trae(s: "CambioConModificacion", t: Tramite) -> Veredicto:
    return documento_del_titular.evaluar(s, t) if "documentnum" in s.datos else None


@regla("Si el documento del nuevo titular no es español, trae su nacionalidad")
def trae_nacionalidad(s: "CambioConModificacion", t: Tramite) -> Veredicto:
    """A141 may leave it out, but neither A341 nor A441 could then be sent."""
    if not s.cambia_de_titular:
        return None
    return titular.faltan(s, [] if al_registro.nacionalidad_del_nuevo(s.datos) else ["newnationality"])


@regla("El aumento de caudal trae el nuevo caudal")
def trae_nuevo_caudal(s: "CambioConModificacion", t: Tramite) -> Veredicto:
    return titular.faltan(s, [] if "newreqqd" in s.datos else ["newreqqd"]) if s.cambia_de_caudal else None


@regla("El nuevo caudal no es el actual")
def es_otro_caudal(s: "CambioConModificacion", t: Tramite) -> Veredicto:
    return Decimal(s.datos["newreqqd"]) != s.suministro.caudal_diario if s.cambia_de_caudal else None


@regla("El nuevo caudal es mayor que el actual")
def es_mas_caudal(s: "CambioConModificacion", t: Tramite) -> Veredicto:
    return Decimal(s.datos["newreqqd"]) > (s.suministro.caudal_diario or 0) if s.cambia_de_caudal else None


SIN_NACIONALIDAD = Condicion(
    lambda s: s.cambia_de_titular and not al_registro.nacionalidad_del_nuevo(s.nuevo_titular),
    "no le falta la nacionalidad del nuevo titular",
)


@registrar
class CambioConModificacion(CambioDeGas):
    CODIGO, NUMERO, TITULO = "A1_41", "41", "Cambio de comercializador con modificación"
    MENSAJE, SEGUIMIENTO = "A141", "A2641"
    ENVIA = ("A241", "A2S41", "A2541", "A341", "A3S41", "A441", "A4S41", "A2S03")
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "updatereason", "motivo_modificacion"
    COMPROBACIONES = (
        *DEL_PUNTO,
        ("R12", documento_si_lo_trae),
        *DE_OTROS_CAMBIOS_Y_FECHA,
        ("R61", titular.trae_nuevo_titular),
        ("R64", titular.nuevo_documento_valido),
        ("R19", titular.es_otro_titular),
        ("R61", trae_nacionalidad),
        ("R61", trae_nuevo_caudal),
        ("R26", es_otro_caudal),
        ("S12", es_mas_caudal),
        *DE_CORTES,
    )

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return self.tipo in (titular.CAMBIO_DE_TITULAR, TITULAR_Y_CAUDAL)

    @property
    def cambia_de_caudal(self) -> bool:
        return self.tipo in (MAS_CAUDAL, TITULAR_Y_CAUDAL)

    @property
    def nuevo_titular(self) -> Datos:
        anotada = {"newnationality": self.expediente["nacionalidad"]} if "nacionalidad" in self.expediente else {}
        return self.datos | anotada if self.cambia_de_titular else {}

    @transicion(
        "Nacionalidad anotada",
        de=TRAS_ACEPTAR,
        si=[SIN_NACIONALIDAD],
        accion=Accion(
            "Anotar la nacionalidad",
            permisos.ACTIVAR,
            formularios.AnotarNacionalidad,
            "La solicitud no trae la del nuevo titular, y sin ella no se puede activar: pídala al comercializador.",
        ),
    )
    def anotar_nacionalidad(self, t: Tramite, *, nacionalidad: str) -> str:
        """For one that an earlier release accepted without it."""
        self.recordar(nacionalidad=nacionalidad)
        return t.codigos.rotulo("nacionalidad", nacionalidad)

    def necesita_revision(self, t: Tramite) -> bool:
        """Staff know whether the network has the capacity."""
        return self.cambia_de_caudal or super().necesita_revision(t)

    def revisar_avisos(self, t: Tramite) -> None:
        super().revisar_avisos(t)
        sin_identificar = not (self.cambia_de_titular or "documentnum" in self.datos or self.fecha_aceptacion)
        self.avisar_si(t, AVISO_SIN_DOCUMENTO, sin_identificar)

    def cambios_del_punto(self) -> Columnas:
        return {"caudal_diario": Decimal(self.datos["newreqqd"])} if self.cambia_de_caudal else {}

    def cambios_del_titular(self) -> Columnas:
        domicilio = al_registro.direccion(self.datos, "new", "owner")
        return super().cambios_del_titular() | al_registro.domicilio(domicilio, self.suministro.direccion)

    def sin_aplicar(self) -> list[str]:
        return [
            campo
            for campo in self.datos
            if campo.startswith("new")
            and not (self.cambia_de_caudal if campo == "newreqqd" else self.cambia_de_titular)
        ]

    def tras_el_rechazo(self, t: Tramite) -> Datos:
        """A441 needs a document, and A141 need not bring the current holder's."""
        campos = ("nationality", "documenttype", "documentnum")
        if all(campo in self.datos for campo in campos):
            return {}
        if self.cambia_de_titular:
            del_nuevo = {campo: self.datos.get(f"new{campo}") for campo in campos}
            return del_nuevo | {"nationality": al_registro.nacionalidad_del_nuevo(self.nuevo_titular)}
        return del_registro.del_documento(self)


@registrar
class CambioGas(CambioDeGas):
    CODIGO, NUMERO, TITULO = "A1_42", "42", "Cambio de comercializador"
    MENSAJE, SEGUIMIENTO = "A142", "A2642"
    ENVIA = ("A242", "A2S42", "A2542", "A342", "A3S42", "A442", "A4S42", "A2S03")
    COMPROBACIONES = (
        *DEL_PUNTO,
        ("R12", documento_del_titular),
        ("R61", titular.trae_nuevo_titular),
        ("R64", titular.nuevo_documento_valido),
        *DE_OTROS_CAMBIOS_Y_FECHA,
        ("S19", productos.un_solo_indefinido),
        ("S20", productos.un_solo_peaje),
        *DE_CORTES,
    )

    class Meta(MetaProceso):
        pass

    @property
    def cambia_de_titular(self) -> bool:
        return self.datos.get("updatereason") == titular.CAMBIO_DE_TITULAR

    @property
    def nuevo_titular(self) -> Datos:
        return (self.cambia_de_titular and primero(self.datos, "newowner/newclient")) or {}

    def cambios_del_punto(self) -> Columnas:
        if not self.cambia_de_titular:
            return {}
        dada = al_registro.direccion_en_bloque(self.datos["newowner"].get("addressPS"))
        return self.suministro.direccion.completada_con(dada).columnas()

    def cambios_del_titular(self) -> Columnas:
        bloque = self.datos["newowner"]
        en_otra = bloque["typefiscaladdress"] == del_registro.EN_OTRA_DIRECCION
        domicilio = al_registro.direccion_en_bloque(bloque.get("address") if en_otra else None)
        habitual = {"vivienda_habitual": al_registro.booleano(bloque.get("newregularaddress"))}
        return super().cambios_del_titular() | habitual | al_registro.domicilio(domicilio, self.suministro.direccion)

    def sin_aplicar(self) -> list[str]:
        return ["newowner"] if "newowner" in self.datos and not self.cambia_de_titular else []

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        if productos.un_solo_peaje.evaluar(self, t) is False:
            raise ErrorDeNegocio(
                f"El peaje del punto es ahora {self.suministro.peaje}, y no el de los productos que pide: "
                "rechace el cambio en campo con S20."
            )
