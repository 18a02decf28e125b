"""Erase one batch of people, all in memory until `guardar`. A preview is the same work, not saved."""

from collections import defaultdict
from collections.abc import Collection
from copy import deepcopy
from typing import Any

from atr.models import AvisoAlConsumidor, Correo, Custodia, Evento, Mensaje, Solicitud
from atr.models.privacidad import ANONIMIZAR, TACHADO
from atr.nucleo import indice as indice_de_solicitudes
from atr.privacidad import ficheros
from atr.privacidad.ambito import Ambito, con, de_a_pocos
from atr.privacidad.cambios import Cambios, vacio
from atr.privacidad.campos import Criba
from atr.privacidad.declaracion import De, Declaracion, declaraciones, las_de
from atr.privacidad.personas import BORRADA, Senas, clave, seudonimo
from atr.privacidad.registro import DEL_TITULAR, DOCUMENTO
from atr.privacidad.xml import Documento
from maestras.herramientas import reloj
from maestras.models import Contrato, ValorSustituido
from maestras.registro import indice, sustituidos
from maestras.registro.tabla_de_puntos import columna_de


def cribar(declaracion: Declaracion, fila: Any, criba: Criba) -> dict[str, Any]:
    """A row's personal columns, as they are after the sieve."""
    columnas = {}
    for columna, trato in declaracion.personales.items():
        if not (valor := getattr(fila, columna)):
            continue
        match trato:
            case "texto":
                valor = criba.texto(valor)
            case "propias":
                valor = vacio(fila, columna) if criba.textos else valor
            case "menciones":
                valor = criba.senas.tachar(valor)
            case "registro":
                valor = criba.datos(valor)
            case "xml":
                valor = Documento(bytes(valor)).cribado(lambda registro: criba)
        # The mark may be longer than the name that it replaces.
        columnas[columna] = valor[: fila._meta.get_field(columna).max_length] if isinstance(valor, str) else valor
    return columnas


class Borrado:
    def __init__(self, ambito: Ambito, personas: Collection[str], *, custodiadas: Collection[str], actor: str) -> None:
        self._ambito, self._personas, self._custodiadas, self._actor = ambito, set(personas), custodiadas, actor
        self._seudonimos: dict[tuple[str, int | None], str] = defaultdict(seudonimo)
        self.cambios = Cambios()
        self._solicitudes = ambito.solicitudes_de(self._personas)
        self._cribas = {pk: self._criba_de_solicitud(pk) for pk in self._solicitudes}
        self._puntos = {pk for pk in ambito.puntos if ambito.valores.personas(pk) & self._personas}
        self._borrar_las_solicitudes()
        self._borrar_lo_de_los_puntos()
        # Last, since it is what tells who held a point.
        self._borrar_el_registro()
        for custodia in Custodia.objects.exclude(levantada_en=None):
            if clave(custodia.documento) in self._personas:
                self.cambios.borrar(custodia)

    def guardar(self) -> None:
        self.cambios.guardar()
        indice.indexar(self._puntos)
        indice_de_solicitudes.indexar(list(self._solicitudes))

    def _criba(self, presentes: Collection[str], *, textos: bool) -> Criba:
        senas, se_van = self._ambito.senas, self._personas.intersection(presentes)
        se_quedan = (senas[una] for una in presentes if una not in se_van and una != BORRADA)
        # Where all the rest goes, no text is left in which a shared surname could be another's.
        suyas = Senas.de((senas[una] for una in se_van), salvo=() if textos else se_quedan)
        return Criba(self._personas.__contains__, textos, suyas)

    def _criba_de_solicitud(self, pk: int) -> Criba:
        partes = self._ambito.partes[pk]
        quedan = partes.todas - self._personas - {BORRADA}
        # Its notes may be the evidence of another party who is on hold. They go with that party.
        sin_dueno = partes.principal in {*self._personas, BORRADA} and quedan.isdisjoint(self._custodiadas)
        return self._criba(partes.todas, textos=sin_dueno or not quedan)

    def _aplicar(self, declaracion: Declaracion, fila: Any, criba: Criba) -> bool:
        if declaracion.se_borra and criba.textos:
            self.cambios.borrar(fila)
            return True
        if declaracion.al_borrar and criba.textos:
            self.cambios.poner(fila, **declaracion.al_borrar(fila))
        return self.cambios.poner(fila, **cribar(declaracion, fila, criba))

    def _documento(self, documento: str, punto: int | None) -> str:
        return self._seudonimos[clave(documento), punto] if clave(documento) in self._personas else documento

    def _borrar_las_solicitudes(self) -> None:
        mensajes: list[Mensaje] = []
        correos: dict[int, Criba] = {}
        for una in (una for una in las_de(De.SOLICITUD) if una.personales or una.se_borra):
            binarias = [columna for columna, trato in una.tratos.items() if trato == "aparte"]
            for fila in con(una.filas.defer(*binarias), "solicitud", self._solicitudes):
                criba, de_quien = self._cribas[fila.solicitud_id], self._ambito.a_nombre_de(una, fila)
                if de_quien != (partes := self._ambito.partes[fila.solicitud_id]).duenos:
                    criba = self._criba(partes.todas, textos=de_quien <= {*self._personas, BORRADA})
                if self._aplicar(una, fila, criba) and isinstance(fila, Mensaje):
                    mensajes.append(fila)
                if isinstance(fila, AvisoAlConsumidor) and fila.correo_id:
                    correos[fila.correo_id] = criba
        for correo in con(Correo.objects.all(), "pk", correos):
            self._aplicar(declaraciones()["atr.Correo"], correo, correos[correo.pk])
        suyas = [(s, self._cribas[pk]) for pk, s in self._solicitudes.items()]
        ficheros.Cribado(self._ambito, self._personas, suyas, self.cambios).de_todos(mensajes)
        for s, criba in suyas:
            self._borrar_la_solicitud(s, criba)

    def _borrar_la_solicitud(self, s: Solicitud, criba: Criba) -> None:
        self._aplicar(declaraciones()["atr.Solicitud"], s, criba)
        if clave(s.documento) in self._personas or (criba.textos and not s.documento):
            self.cambios.poner(s, documento="", clave_nombre="")
        if clave(s.titular_documento) in self._personas:
            documento = self._documento(s.titular_documento, s.punto_id)
            self.cambios.poner(s, titular_documento=documento, titular_nacionalidad="")
        self.cambios.anadir(
            Evento(
                solicitud_id=s.pk,
                momento=reloj.ahora(),
                actor=self._actor,
                accion=ANONIMIZAR,
                titulo="Datos personales anonimizados" if criba.textos else "Anonimizada una de las personas que cita",
                antes=s.estado,
                despues=s.estado,
                valores={"textos": criba.textos},
            )
        )

    def _borrar_el_registro(self) -> None:
        ambito, huellas = self._ambito, set[int]()
        contratos: dict[int, Criba] = {}
        for pk in self._puntos:
            titulares, presentes = ambito.titulares[pk], ambito.valores.personas(pk)
            de_otros = {par for una in presentes - self._personas for par in ambito.valores.de(una, pk)}
            suyos = {par for una in presentes & self._personas for par in ambito.valores.de(una, pk)}
            for columna, valor in suyos - de_otros:
                huellas.add(sustituidos.huella(ambito.puntos[pk], columna_de(Contrato, columna), valor))
            for contrato in titulares.contratos:
                if titulares.de(contrato) in self._personas:
                    # The generator's holder was known only through this contract.
                    contratos[contrato.pk] = Criba(lambda persona: True, True, Senas())
                    documento = self._seudonimos[titulares.de(contrato), pk]
                    self.cambios.poner(contrato, **dict.fromkeys(DEL_TITULAR, "") | {DOCUMENTO: documento})
            for lado in ambito.valores.lados[pk]:
                if lado.persona in self._personas:
                    cambios = deepcopy(lado.cambio.cambios)
                    tachado = self._seudonimos[lado.persona, pk] if lado.columna == DOCUMENTO else TACHADO
                    cambios[lado.nombre][lado.cual] = {} if isinstance(lado.valor, dict) else tachado
                    self.cambios.poner(lado.cambio, cambios=cambios)
            for m in titulares.movimientos:
                antes, despues = (self._documento(uno, pk) for uno in (m.titular_anterior, m.titular_documento))
                self.cambios.poner(m, titular_anterior=antes, titular_documento=despues)
        for una in (una for una in las_de(De.CONTRATO) if una.personales or una.se_borra):
            for fila in con(una.filas, "contrato", contratos):
                self._aplicar(una, fila, contratos[fila.contrato_id])
        for lote in de_a_pocos(huellas):
            for fila in ValorSustituido.objects.filter(huella__in=lote):
                self.cambios.borrar(fila)

    def _borrar_lo_de_los_puntos(self) -> None:
        presentes = {pk: self._ambito.valores.personas(pk) for pk in self._ambito.puntos}
        for pk, s in self._solicitudes.items():
            presentes.get(s.punto_id or 0, set()).update(self._ambito.partes[pk].todas)
        for una in (una for una in las_de(De.PUNTO) if una.personales or una.se_borra):
            for fila, titulares, persona in self._ambito.filas_de_los_puntos(una):
                if persona not in self._custodiadas:
                    self._aplicar(una, fila, self._criba(presentes[titulares.punto], textos=persona in self._personas))
