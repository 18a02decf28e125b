"""Erase people from the stored files, in and out, leaving every other record as it was."""

import re
import zlib
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from atr.buzon.lotes import resumir
from atr.models import Envio, Fichero, FicheroAnonimizado, Mensaje, Seguimiento, Solicitud
from atr.models.privacidad import TACHADO
from atr.privacidad.ambito import Ambito, con
from atr.privacidad.cambios import Cambios
from atr.privacidad.campos import Criba, nombrados
from atr.privacidad.partes import FICHERO
from atr.privacidad.personas import BORRADA, Senas, citadas, sin_documento
from atr.privacidad.xml import Documento, Registro


def sin_citas(causa: str) -> str:
    return re.sub(r"(vale |\()«.*?»", rf"\1«{TACHADO}»", causa, flags=re.DOTALL)


class Cribado:
    def __init__(
        self, ambito: Ambito, personas: set[str], solicitudes: Sequence[tuple[Solicitud, Criba]], cambios: Cambios
    ) -> None:
        self._ambito, self._personas, self._solicitudes, self._cambios = ambito, personas, solicitudes, cambios
        self._por_sena: dict[str, list[tuple[Solicitud, Criba]]] = defaultdict(list)
        for s, criba in solicitudes:
            self._por_sena[s.referencia].append((s, criba))
            self._por_sena[s.codigo].append((s, criba))

    def de_todos(self, mensajes: Sequence[Mensaje]) -> None:
        """`mensajes` are those that have changed."""
        mapa = self._ambito.mapa
        ids = {pk for persona in self._personas for pk in mapa.rastros[persona].ficheros}
        ids |= {pk for sena in self._por_sena for pk in mapa.copias.get(sena, ())}
        for s, _ in self._solicitudes:
            ids |= {s.fichero_id or 0, *(uno.fichero_id for uno in self._ambito.seguimientos[s.pk])}
        for fichero in con(Fichero.objects.exclude(comprimido=None), "pk", ids):
            self._de_un_fichero(fichero)
        envios = {uno.envio_id for uno in mensajes if uno.envio_id}
        # A resent message no longer points to the file that first carried it.
        for esquema in {uno.esquema for uno in mensajes if uno.reenvios}:
            primero = min(uno.nombre_propio[:8] for uno in mensajes if uno.reenvios and uno.esquema == esquema)
            antiguos = Envio.objects.filter(nombre__contains=f"_{esquema}", nombre__gte=str(int(primero) - 10_000))
            envios |= {uno.pk for uno in antiguos.iterator(50) if self._cita_alguna(bytes(uno.contenido))}
        for envio in con(Envio._base_manager.all(), "pk", envios):
            documento = Documento(bytes(envio.contenido))
            self._cambios.poner(envio, contenido=documento.cribado(partial(self._de_su_solicitud, documento)))

    def _cita_alguna(self, contenido: bytes) -> bool:
        return any(uno.decode() in self._por_sena for uno in re.findall(rb">([0-9A-Za-z]{1,12})<", contenido))

    def _de_su_solicitud(self, documento: Documento, registro: Registro) -> Criba | None:
        for s, criba in (*self._por_sena.get(registro.referencia, ()), *self._por_sena.get(registro.codigo, ())):
            de_los_suyos = s.emisor in documento.agentes or registro.codigo == s.codigo
            # A reference that was used again, for somebody else, is another request.
            ajenas = {persona for _, persona in nombrados(registro.hojas)} - self._ambito.partes[s.pk].todas - {BORRADA}
            if de_los_suyos and registro.es_de(s) and not ajenas:
                return criba
        return None

    def _de_un_fichero(self, fichero: Fichero) -> None:
        antes = fichero.contenido or b""
        documento, caducado = Documento(antes), sin_documento(FICHERO, fichero.pk) in self._personas
        entraron = self._referencias_de(fichero) if caducado else set()
        senas: list[Senas] = []

        def criba_de(registro: Registro) -> Criba | None:
            nombradas = {persona for _, persona in nombrados(registro.hojas)} - {BORRADA}
            suyas = Senas.de(self._ambito.senas[una] for una in nombradas & self._personas)
            if not (criba := self._de_su_solicitud(documento, registro)):
                de_nadie = caducado and not nombradas and entraron.isdisjoint({registro.referencia, registro.codigo})
                if not (de_nadie or nombradas & self._personas):
                    return None
                criba = Criba(self._personas.__contains__, nombradas <= self._personas, suyas)
            senas.extend([criba.senas, Senas(set(nombradas & self._personas))])
            return criba

        despues: bytes | None
        if documento.es_xml:
            despues = documento.cribado(criba_de)
        elif caducado and not fichero.de_lecturas:
            despues = None
        else:
            despues = self._sin_sus_lineas(documento, antes)
        if despues != antes:
            tachar = Senas.de(senas).tachar
            self._cambios.anadir(FicheroAnonimizado(fichero_id=fichero.pk, huella=resumir(antes)))
            self._cambios.poner(
                fichero,
                comprimido=None if despues is None else zlib.compress(despues, 1),
                nombre=tachar(fichero.nombre)[:400],
                causas=tachar([sin_citas(causa) for causa in fichero.causas]),
            )

    def _sin_sus_lineas(self, documento: Documento, antes: bytes) -> bytes:
        lineas = documento.texto.split("\n")
        limpias = [TACHADO if citadas(linea) & self._personas else linea for linea in lineas]
        return antes if limpias == lineas else documento.codificar("\n".join(limpias))

    @staticmethod
    def _referencias_de(fichero: Fichero) -> set[str]:
        """Those of its records that entered, and so go with their request."""
        seguidas = Seguimiento.objects.filter(fichero=fichero).values_list("solicitud", flat=True)
        solicitudes = [*fichero.solicitudes.defer("datos"), *con(Solicitud.objects.defer("datos"), "pk", set(seguidas))]
        return {sena for s in solicitudes for sena in (s.referencia, s.codigo)}
