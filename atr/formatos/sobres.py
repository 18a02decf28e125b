"""The two envelopes. Gas has a heading and many records; electricity has a header and one body."""

from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo

from atr.formatos.datos import Datos, huella, momento

GAS, ELECTRICIDAD = "gas", "electricidad"
RAIZ_GAS = "sctdapplication"
ESPACIO_GAS = "http://localhost/sctd/"
ESPACIO_ELECTRICIDAD = "http://localhost/elegibilidad"


@dataclass(frozen=True)
class Tipo:
    """What a document says that it is."""

    sector: str
    esquema: str
    proceso: str
    paso: str

    @property
    def clave(self) -> str:
        """Electricity's schemas serve several processes and steps; each of gas's serves one."""
        return self.esquema if self.sector == GAS else f"{self.esquema}/{self.proceso}/{self.paso}"


@dataclass(frozen=True)
class Registro:
    """One request or follow-up, with what its envelope says about it."""

    tipo: Tipo
    emisor: str
    destinatario: str
    cabecera: Datos
    referencia: str
    secuencia: str
    cups: str
    datos: Datos
    linea: int
    # Of `datos`: it tells a resend.
    huella: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "huella", huella(self.datos))

    def fecha_de_cabecera(self, zona: tzinfo) -> date:
        return self.momento_de_cabecera(zona).date()

    def momento_de_cabecera(self, zona: tzinfo) -> datetime:
        if self.tipo.sector == GAS:
            return momento(self.cabecera["communicationsdate"], self.cabecera["communicationshour"], zona)
        dia, _, hora = self.cabecera["FechaSolicitud"].partition("T")
        return momento(dia, hora, zona)


def registro_de_gas(tipo: Tipo, cabecera: Datos, datos: Datos, linea: int) -> Registro:
    return Registro(
        tipo=tipo,
        emisor=cabecera["dispatchingcompany"].zfill(4),
        destinatario=cabecera["destinycompany"].zfill(4),
        cabecera=cabecera,
        referencia=datos.get("comreferencenum", ""),
        secuencia="",
        cups=datos.get("cups", ""),
        datos=datos,
        linea=linea,
    )


def registro_de_electricidad(tipo: Tipo, cabecera: Datos, datos: Datos, linea: int) -> Registro:
    return Registro(
        tipo=tipo,
        emisor=cabecera["CodigoREEEmpresaEmisora"],
        destinatario=cabecera["CodigoREEEmpresaDestino"],
        cabecera=cabecera,
        referencia=cabecera["CodigoDeSolicitud"],
        secuencia=cabecera["SecuencialDeSolicitud"],
        cups=cabecera.get("CUPS", "")[:20],
        # The whole CUPS is part of the content: answers echo it, and resends are compared on it.
        datos={"CUPS": cabecera.get("CUPS", ""), **datos},
        linea=linea,
    )


def cabecera_de_gas(*, emisor: str, destinatario: str, proceso: str, paso: str, ahora: datetime) -> Datos:
    return {
        "dispatchingcode": "GML",
        "dispatchingcompany": emisor,
        "destinycompany": destinatario,
        "communicationsdate": ahora.date(),
        "communicationshour": ahora.time(),
        "processcode": proceso,
        "messagetype": paso,
    }


def cabecera_de_electricidad(
    *,
    emisor: str,
    destinatario: str,
    proceso: str,
    paso: str,
    ahora: datetime,
    referencia: str,
    secuencia: str,
    cups: str,
) -> Datos:
    return {
        "CodigoREEEmpresaEmisora": emisor,
        "CodigoREEEmpresaDestino": destinatario,
        "CodigoDelProceso": proceso,
        "CodigoDePaso": paso,
        "CodigoDeSolicitud": referencia,
        "SecuencialDeSolicitud": secuencia,
        "FechaSolicitud": ahora.replace(tzinfo=None).isoformat(timespec="seconds"),
        "CUPS": cups,
    }
