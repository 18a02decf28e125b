"""A retailer's messages about the invented points of `datos`, which are named by their number.

Keyword arguments add or replace fields of the record, by their names in the XSD; None removes one.
"""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from atr.demo import datos
from atr.demo import mensajes_electricos as electricos
from atr.formatos.datos import Datos
from atr.formatos.escritura import escribir, reunir
from atr.formatos.sobres import cabecera_de_electricidad, cabecera_de_gas
from maestras.herramientas import reloj

HORA = time(8, 30)


def referencia(numero: int) -> str:
    return f"{numero:012d}"


def producto(tipo: str = "01", peaje: str = "R2", **campos: Any) -> Datos:
    return {"reqtype": "03", "producttype": tipo, "producttolltype": peaje, "productqa": 8000} | campos


def otro_titular(numero: int) -> Datos:
    """The fields that name person `numero` as a new holder."""
    nombre, apellido1, apellido2 = datos.persona(numero)
    cliente = {"newnationality": "ES", "newdocumenttype": "01", "newdocumentnum": datos.nif(numero)}
    cliente |= {"newfirstname": nombre, "newfamilyname1": apellido1, "newfamilyname2": apellido2}
    return cliente | dict.fromkeys(("newtelephone", "newtelephone1"), datos.telefono(numero))


def nuevo_titular(numero: int, **campos: Any) -> Datos:
    """The fields of an A1_42 that also makes person `numero` the holder."""
    cliente = otro_titular(numero) | campos
    return {"updatereason": "01", "newowner": {"newclient": cliente, "typefiscaladdress": "S"}}


def en_un_fichero(esquema: str, *mensajes: bytes) -> bytes:
    return reunir(esquema, mensajes, "UTF-8")


@dataclass(frozen=True)
class Remitente:
    codigo: str
    # The date in its headers. By default, today.
    dia: date | None = None
    destino: str = datos.DISTRIBUIDORA

    def id(self, proceso: str, ref: int) -> str:
        return f"{proceso}/{self.codigo}/{referencia(ref)}"

    def cambio(self, ref: int, punto: int, **campos: Any) -> bytes:
        propios = {"disconnectedserviceaccepted": "S", "productlist": {"product": producto()}}
        return self._gas("A1", "42", ref, punto, _contratacion(punto) | propios | campos)

    def cambio_simple(self, ref: int, punto: int, **campos: Any) -> bytes:
        return self._gas("A1", "02", ref, punto, _contratacion(punto) | {"disconnectedserviceaccepted": "S"} | campos)

    def cambio_con_modificacion(self, ref: int, punto: int, motivo: str = "01", **campos: Any) -> bytes:
        """With reasons 01 and 03, to the holder of the next point."""
        propios = {"disconnectedserviceaccepted": "S", "updatereason": motivo}
        propios |= otro_titular(punto + 1) if motivo != "02" else {}
        return self._gas("A1", "41", ref, punto, _contratacion(punto) | propios | campos)

    def modificacion(self, ref: int, punto: int, motivo: str = "01", **campos: Any) -> bytes:
        """With reason 01, to the holder of the next point."""
        propios = {"updatereason": motivo} | (otro_titular(punto + 1) if motivo == "01" else {})
        return self._gas("A1", "05", ref, punto, _contratacion(punto) | propios | campos)

    def alta_de_gas(self, ref: int, punto: int, **campos: Any) -> bytes:
        nombre, apellido1, apellido2 = datos.persona(punto)
        donde = datos.direccion(punto)
        domicilio = {"province": "provincia", "city": "municipio", "zipcode": "codigo_postal"}
        domicilio |= {"streettype": "tipo_via", "street": "calle", "streetnumber": "numero"}
        propios = {f"{campo}owner": donde[columna] for campo, columna in domicilio.items()}
        propios |= {"province": donde["provincia"], "city": donde["municipio"], "telephone1": datos.telefono(punto)}
        propios |= {"firstname": nombre, "familyname1": apellido1, "familyname2": apellido2}
        propios |= {"gasusetype": "01", "tolltype": "R2", "counterproperty": "02", "gasstationtype": "00"}
        propios |= {"aptransind": "N", "telemetering": "N", "cnae": "9820", "protectedtype": "1", "essentialtype": "0"}
        return self._gas("A1", "38", ref, punto, _contratacion(punto) | propios | campos)

    def baja(self, ref: int, punto: int, motivo: str = "01", **campos: Any) -> bytes:
        propios = {"cancelreason": motivo, "contactphonenumber": datos.telefono(punto)}
        return self._gas("A1", "04", ref, punto, _contratacion(punto) | propios | campos)

    def actuacion(self, ref: int, punto: int, operacion: str = "A10011", **campos: Any) -> bytes:
        return self._gas("A1", "44", ref, punto, {"operationtype": operacion} | campos)

    def anulacion(self, ref: int, punto: int, motivo: str = "037", **campos: Any) -> bytes:
        """A1_03."""
        return self._gas("A1", "03", ref, punto, {"annulmentreason": motivo} | campos)

    def anulacion_por_referencia(self, ref: int, anulada: int, motivo: str = "101", **campos: Any) -> bytes:
        """A1_46."""
        propios = {"comreferencenumdes": referencia(anulada), "annulmentreason": motivo}
        return self._gas("A1", "46", ref, None, propios | campos)

    def respuesta_a_incidencia(self, proceso: str, ref: int, punto: int, respuesta: str = "02", **campos: Any) -> bytes:
        """A26 of process "42", "38", "04" or "44"."""
        return self._gas("A26", proceso, ref, punto, {"stateincidence": respuesta} | campos)

    def respuesta_al_traspaso(self, codigo: str, punto: int, **campos: Any) -> bytes:
        propios = {"reqcode": codigo, "responsedate": self._hoy, "responsehour": HORA, "result": "01"}
        return self._gas("A14", "50", 0, punto, propios | {"comreferencenum": None} | campos)

    def reclamacion(self, ref: int, punto: int, **campos: Any) -> bytes:
        """About a billed reading (subtype 009), with its minimum fields."""
        nombre, apellido1, _ = datos.persona(punto)
        reclamante = {
            "claimerid": {"claimerdocumenttype": "01", "claimerdocumentnum": datos.nif(punto)},
            "claimername": {"claimerfirstname": nombre, "claimerlastname": apellido1},
        }
        propios = {
            "claimertype": "01",
            "claimer": reclamante,
            "claimtype": "02",
            "claimsubtype": "009",
            "claimreferencelist": {"claimreference": {"invoicenumber": f"FG{punto:07d}"}},
            "extrainfo": "El cliente ve en su contador menos metros cúbicos de los que se le han facturado.",
        }
        return self._gas("A1", "48", ref, punto, propios | campos)

    def informacion_de_reclamacion(self, ref: int, clase: str = "02", **campos: Any) -> bytes:
        propios = {"sequential": "01", "informationdate": self._hoy, "informationtype": clase}
        return self._gas("A26", "48", ref, None, propios | {"extrainfo": "Adjuntamos los datos."} | campos)

    def alta_electrica(
        self,
        ref: int,
        punto: int,
        *,
        tarifa: str = "018",
        potencias: tuple[int, ...] = (3450, 3450),
        secuencia: str = "01",
        **bloques: Any,
    ) -> bytes:
        """A dict in `bloques` is merged into the block of that name: `Contrato={"TipoContratoATR": "03"}`."""
        alta = electricos.con_bloques(electricos.alta(punto, tarifa, potencias), bloques)
        return self._electricidad("Alta", "01", ref, punto, secuencia, alta)

    def c1(self, ref: int, punto: int, *, secuencia: str = "01", **bloques: Any) -> bytes:
        cuerpo = electricos.con_bloques(electricos.cambio(punto), bloques)
        return self._electricidad("CambiodeComercializadorSinCambios", "01", ref, punto, secuencia, cuerpo, "C1")

    def c2(self, ref: int, punto: int, clase: str = "", *, secuencia: str = "01", **campos: Any) -> bytes:
        """See `mensajes_electricos.modificacion`."""
        cuerpo = electricos.modificacion(punto, clase, **campos)
        return self._electricidad("CambiodeComercializadorConCambios", "01", ref, punto, secuencia, cuerpo, "C2")

    def m1(self, ref: int, punto: int, clase: str = "", *, secuencia: str = "01", **campos: Any) -> bytes:
        cuerpo = electricos.modificacion(punto, clase, **campos)
        return self._electricidad("ModificacionDeATR", "01", ref, punto, secuencia, cuerpo, "M1")

    def b1(self, ref: int, punto: int, motivo: str = "01", *, secuencia: str = "01", **bloques: Any) -> bytes:
        cuerpo = electricos.con_bloques(electricos.baja(punto, motivo), bloques)
        return self._electricidad("BajaSuspension", "01", ref, punto, secuencia, cuerpo, "B1")

    def respuesta_de_la_cor(self, codigo: str, punto: int, *motivos: str, secuencia: str = "01") -> bytes:
        """To a T1. With no reasons, it accepts."""
        esquema = "RechazoTraspasoCOR" if motivos else "AceptacionTraspasoCOR"
        cuerpo = electricos.respuesta_de_la_cor(self._hoy, motivos)
        return self._electricidad(esquema, "02", int(codigo), punto, secuencia, cuerpo, "T1")

    def w1(self, ref: int, punto: int, *kwh: int, dia: date | str | None = None, **bloques: Any) -> bytes:
        """One value for each period."""
        cuerpo = electricos.autolectura(dia or self._hoy, kwh) | bloques
        return self._electricidad("SolicitudAportacionLectura", "01", ref, punto, "01", cuerpo, "W1")

    def anulacion_electrica(self, ref: int, punto: int, secuencia: str = "01", proceso: str = "A3") -> bytes:
        paso = electricos.PASO_DE_ANULACION[proceso]
        return self._electricidad("AnulacionSolicitud", paso, ref, punto, secuencia, {}, proceso)

    def respuesta_electrica(
        self, ref: int, punto: int, respuesta: str = "02", *, proceso: str = "A3", **campos: Any
    ) -> bytes:
        cuerpo = {"ContestacionIncidencia": respuesta} | campos
        return self._electricidad(
            "ContestacionIncidencia", "16" if proceso == "B1" else "13", ref, punto, "01", cuerpo, proceso
        )

    @property
    def _hoy(self) -> date:
        return self.dia or reloj.hoy()

    def _sobre(self, proceso: str, paso: str) -> dict[str, Any]:
        ahora = datetime.combine(self._hoy, HORA)
        return {"emisor": self.codigo, "destinatario": self.destino, "proceso": proceso, "paso": paso, "ahora": ahora}

    def _gas(self, paso: str, proceso: str, ref: int, punto: int | None, campos: Datos) -> bytes:
        comunes = {"comreferencenum": referencia(ref), "reqdate": self._hoy, "reqhour": HORA}
        registro = comunes | {"cups": None if punto is None else datos.cups(punto)} | campos
        return escribir(paso + proceso, cabecera_de_gas(**self._sobre(proceso, paso)), registro)

    def _electricidad(
        self, esquema: str, paso: str, ref: int, punto: int, secuencia: str, cuerpo: Datos, proceso: str = "A3"
    ) -> bytes:
        cabecera = cabecera_de_electricidad(
            **self._sobre(proceso, paso), referencia=referencia(ref), secuencia=secuencia, cups=f"{datos.cups(punto)}0F"
        )
        return escribir(esquema, cabecera, cuerpo)


def _contratacion(punto: int) -> Datos:
    return {"nationality": "ES", "documenttype": "01", "documentnum": datos.nif(punto), "modeffectdate": "05"}
