"""Let the records of a batch in: who may write, what is a resend, and which process takes each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import NamedTuple

from atr.flujos.anulacion import Anulacion, existe
from atr.formatos.datos import NoEntra
from atr.formatos.sobres import Registro, Tipo
from atr.models import Seguimiento, Solicitud
from atr.nucleo.catalogo import proceso_de_mensaje
from atr.nucleo.proceso import Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.en_bloque import entre
from maestras.models import Agente, PuntoSuministro

SIN_PUNTOS = "sin_puntos"
_PASOS_QUE_ENVIA_LA_DISTRIBUIDORA = frozenset(
    ["A2", "A2S", "A25", "A3", "A3S", "A4", "A4S", "A13", "A15", "A15S", "02", "03", "04", "05", "07"]
)


def proceso_de(tipo: Tipo) -> type[Proceso]:
    if modelo := proceso_de_mensaje(tipo.clave):
        return modelo
    nombre = f"Proceso {tipo.proceso} de {tipo.sector}, paso {tipo.paso} ({tipo.esquema})"
    if tipo.paso in _PASOS_QUE_ENVIA_LA_DISTRIBUIDORA:
        raise NoEntra(f"{nombre}: es un mensaje de los que envía la distribuidora, no de los que recibe.")
    raise NoEntra(f"{nombre}: Relevo no tramita este mensaje.")


class _Anterior(NamedTuple):
    pk: int
    secuencia: str
    huella: str


@dataclass(frozen=True, slots=True)
class Admision:
    """A record that may enter. Until `Recepcion.aplicar`, nothing has changed."""

    registro: Registro
    modelo: type[Proceso]
    agente: Agente
    huella: str
    fichero_id: int
    # The ID of the request, if this is a resend to ignore.
    ya_recibido: str = ""
    repetida: bool = False
    seguimiento: Seguimiento | None = None
    # The same annulment, which came before the request that it annuls.
    adelantada: Solicitud | None = None


class Recepcion:
    def __init__(self, t: Tramite, registros: Sequence[Registro], recibido: datetime) -> None:
        self._t = t
        self._recibido = recibido.astimezone(t.distribuidora.zona)
        self._hay_puntos = cache(lambda sector: PuntoSuministro.objects.filter(sector=sector).exists())
        t.cargar_puntos(registro.cups for registro in registros)
        self._anteriores: dict[tuple[str, str, str], list[_Anterior]] = defaultdict(list)
        t.referencias = {registro.referencia for registro in registros}
        conocidas = Solicitud.objects.filter(referencia__in=entre(t.referencias))
        for proceso, emisor, referencia, *resto in conocidas.values_list(
            "proceso", "emisor", "referencia", "pk", "secuencia", "huella"
        ):
            self._anteriores[proceso, emisor, referencia].append(_Anterior._make(resto))

    def fechar(self, recibido: datetime) -> None:
        """When the records that follow were received."""
        self._recibido = recibido.astimezone(self._t.distribuidora.zona)

    def admitir(self, registro: Registro, fichero_id: int) -> Admision:
        """Raises NoEntra, having changed nothing."""
        modelo = proceso_de(registro.tipo)
        comun = (registro, modelo, self._remitente(registro), registro.huella, fichero_id)
        if registro.tipo.clave in modelo.SEGUIMIENTOS:
            return self._admitir_seguimiento(*comun)
        return self._admitir_solicitud(*comun)

    def aplicar(self, admision: Admision) -> Proceso:
        t, registro, modelo = self._t, admision.registro, admision.modelo
        if admision.seguimiento:
            solicitud = t.solicitud(admision.seguimiento.solicitud_id)
            admision.seguimiento.save()
            solicitud.recibir_seguimiento(t, admision.seguimiento)
            return solicitud
        if admision.adelantada:
            # Its ID names the new one from now on.
            admision.adelantada.repetida = True
        cabecera = registro.momento_de_cabecera(t.distribuidora.zona)
        solicitud = t.crear(
            modelo,
            emisor=registro.emisor,
            referencia=registro.referencia,
            secuencia=registro.secuencia,
            repetida=admision.repetida,
            agente=admision.agente,
            cups=registro.cups,
            tipo=registro.datos.get(modelo.CAMPO_DE_TIPO, ""),
            fichero_id=admision.fichero_id,
            datos=registro.datos,
            huella=admision.huella,
            recibida_en=self._recibido,
            fecha_recepcion=self._recibido.date(),
            fecha_cabecera=cabecera.date(),
            momento_cabecera=cabecera if issubclass(modelo, Anulacion) else None,
        )
        anterior = _Anterior(solicitud.pk, registro.secuencia, admision.huella)
        self._anteriores[modelo.CODIGO, registro.emisor, registro.referencia].append(anterior)
        t.anotar(solicitud, "recibir", "Recibida").antes = ""
        solicitud.recibir(t)
        return solicitud

    def _remitente(self, registro: Registro) -> Agente:
        sector = registro.tipo.sector
        propio = self._t.distribuidora.codigo(sector)
        if registro.destinatario != propio:
            esperado = f"esta distribuidora es la {propio}" if propio else f"esta distribuidora no lleva {sector}"
            raise NoEntra(f"El destinatario de la cabecera es «{registro.destinatario}», y {esperado}.")
        if agente := self._t.agentes_por_codigo.get((sector, registro.emisor)):
            return agente
        raise NoEntra(f"El emisor de la cabecera, «{registro.emisor}», no está entre los agentes de {sector}.")

    def _exigir_registro(self, registro: Registro) -> None:
        """Before the points are loaded, every request would be rejected for an unknown CUPS."""
        sector = registro.tipo.sector
        if self._t.punto(registro.cups, sector) is None and not self._hay_puntos(sector):
            raise NoEntra(
                f"Todavía no hay puntos de {sector}: cárguelos (orden «importar_puntos»), e impórtelo de nuevo.",
                codigo=SIN_PUNTOS,
            )

    def _admitir_solicitud(
        self, registro: Registro, modelo: type[Proceso], agente: Agente, contenido: str, fichero_id: int
    ) -> Admision:
        self._exigir_registro(registro)
        comun = (registro, modelo, agente, contenido, fichero_id)
        anteriores = self._anteriores.get((modelo.CODIGO, registro.emisor, registro.referencia))
        if not anteriores:
            return Admision(*comun)
        nombre = f"{modelo.CODIGO}/{registro.emisor}/{registro.referencia}"
        if iguales := [una.pk for una in anteriores if (una.secuencia, una.huella) == (registro.secuencia, contenido)]:
            if adelantada := self._adelantada(registro, modelo, max(iguales)):
                return Admision(*comun, adelantada=adelantada)
            return Admision(*comun, ya_recibido=nombre)
        if modelo.FORMATO.por_referencia_repetida:
            return Admision(*comun, repetida=True)
        ultima = max(anteriores, key=lambda anterior: anterior.secuencia)
        if registro.secuencia <= ultima.secuencia:
            raise NoEntra(f"Ya se recibió {nombre} con otro contenido: la referencia no se puede reutilizar.")
        if not self._t.solicitud(ultima.pk).admite_nueva_secuencia():
            raise NoEntra(f"Ya se recibió {nombre}, y no fue rechazada: no admite un nuevo secuencial.")
        return Admision(*comun)

    def _adelantada(self, registro: Registro, modelo: type[Proceso], pk: int) -> Solicitud | None:
        """An annulment has no content that could differ, so only its header tells a new try from a copy."""
        if not issubclass(modelo, Anulacion) or modelo.FORMATO.por_referencia_repetida:
            return None
        anterior = self._t.solicitud(pk)
        cabecera = registro.momento_de_cabecera(self._t.distribuidora.zona)
        posterior = cabecera > (anterior.momento_cabecera or anterior.recibida_en)
        return anterior if posterior and anterior.motivo == modelo.codigo_de(existe) else None

    def _admitir_seguimiento(
        self, registro: Registro, modelo: type[Proceso], agente: Agente, contenido: str, fichero_id: int
    ) -> Admision:
        comun = (registro, modelo, agente, contenido, fichero_id)
        solicitud = modelo.destino_del_seguimiento(self._t, registro)
        if solicitud.cups and registro.cups not in ("", solicitud.cups) and not modelo.SEGUIMIENTO_CORRIGE_CUPS:
            raise NoEntra(f"El CUPS {registro.cups} no es el de la solicitud {solicitud}.")
        seguimiento = Seguimiento(
            solicitud_id=solicitud.pk,
            fichero_id=fichero_id,
            esquema=registro.tipo.esquema,
            paso=registro.tipo.paso,
            recibido_en=self._recibido,
            datos=registro.datos,
            huella=contenido,
        )
        if solicitud.es_seguimiento_nuevo(self._t, seguimiento):
            return Admision(*comun, seguimiento=seguimiento)
        return Admision(*comun, ya_recibido=f"{registro.tipo.paso} de {solicitud}")
