"""Where some people appear. Most columns that name one have no index, so each table is read once for them all."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import F, Max, Q, QuerySet, TextField
from django.db.models.functions import Cast

from atr.models import Custodia, Evento, Fichero, Seguimiento, Solicitud
from atr.models.privacidad import ANONIMIZAR, TACHADO
from atr.privacidad import campos, partes
from atr.privacidad.declaracion import De, las_de
from atr.privacidad.personas import BORRADA, citadas, clave, sin_documento, tiene_documento
from atr.privacidad.xml import Documento
from maestras.models import CambioMaestro, Contrato, Movimiento, PuntoSuministro

_POR_LECTURA = 2000
_DE_UNA_SOLICITUD = ("datos", "documento", "titular_documento", "proceso")


@dataclass(slots=True)
class Rastro:
    puntos: set[int] = field(default_factory=set)
    solicitudes: set[int] = field(default_factory=set)
    # The loose files that name them, each with the day from which it is kept. A resend has none of its own.
    ficheros: dict[int, date] = field(default_factory=dict)
    con_contrato: bool = False


def sueltos() -> QuerySet[Fichero]:
    """Those with something that no request points to: what was refused, what came twice, what is no message."""
    con_algo_suelto = ~Q(resultado=Fichero.Resultado.LEIDO) | Q(repetidos__gt=0) & ~Q(esquema=Fichero.DE_LECTURAS)
    return Fichero.objects.filter(con_algo_suelto)


def _vaciadas() -> QuerySet[Any]:
    return Evento.objects.filter(accion=ANONIMIZAR, valores__textos=True).values("solicitud")


def _relevos() -> QuerySet[Movimiento]:
    return Movimiento.objects.exclude(titular_anterior=F("titular_documento"))


def _con_varios_documentos() -> dict[str, set[str]]:
    """All the keys of each person whose document was mended. One that became several others was only a filler."""
    nuevas: dict[str, set[str]] = defaultdict(set)
    a_mano = _relevos().exclude(via="solicitud").exclude(titular_anterior="")
    for m in a_mano.only("titular_anterior", "titular_documento", "via", "cambios").iterator(_POR_LECTURA):
        if partes.solo_cambia_el_documento(m):
            nuevas[clave(m.titular_anterior)].add(clave(m.titular_documento))
    grupos: dict[str, set[str]] = {}
    for antigua, suyas in nuevas.items():
        if len(suyas) == 1 and (par := {antigua, *suyas}).isdisjoint(("", BORRADA)):
            grupo = par.union(*(grupos.get(una, ()) for una in par))
            grupos |= dict.fromkeys(grupo, grupo)
    return grupos


def _cambios_de_documento() -> QuerySet[CambioMaestro]:
    """An old release changed a holder with no movement."""
    return CambioMaestro.objects.filter(cambios__has_key="titular_documento")


def _filas(consulta: QuerySet[Any], *columnas: str) -> Iterator[Any]:
    return consulta.order_by().values_list(*columnas).iterator(_POR_LECTURA)


def _en(datos: Any) -> list[str]:
    return [persona for _, persona in campos.nombrados(campos.hojas_de(datos))]


def _antiguas(limite: date) -> Iterator[str]:
    """Everybody with anything from before that day. Most turn out to have something later too."""
    for documento, punto in _filas(Contrato.objects.filter(hasta__lt=limite), "titular_documento", "punto"):
        yield clave(documento) or sin_documento(partes.PUNTO, punto)
    for (documento,) in _filas(_relevos().filter(fecha__lt=limite), "titular_anterior"):
        yield clave(documento)
    for (par,) in _filas(_cambios_de_documento().filter(momento__date__lt=limite), "cambios__titular_documento"):
        yield from map(clave, par)
    for (punto,) in _filas(Movimiento.objects.filter(via="administracion", fecha__lt=limite), "punto"):
        yield sin_documento(partes.PUNTO, punto)
    for una in las_de(De.PUNTO):
        for columna in una.personales:
            con_texto = una.filas.exclude(**{f"{columna}__in": ["", TACHADO]}).exclude(**{una.cuando: None})
            for punto, cuando in _filas(con_texto, una.punto, una.cuando):
                if partes.dia_de(cuando) < limite:
                    yield sin_documento(partes.PUNTO, punto)
    cerradas = Solicitud.objects.filter(abierta=False, fecha_recepcion__lt=limite)
    vaciadas = {pk for (pk,) in _filas(_vaciadas(), "solicitud")}
    for s in cerradas.only(*_DE_UNA_SOLICITUD).iterator(_POR_LECTURA):
        yield from partes.nombradas(s)
        if s.pk not in vaciadas and not s.documento and "documentnum" not in s.datos:
            yield sin_documento(partes.SOLICITUD, s.pk)
    for (datos,) in _filas(Seguimiento.objects.filter(recibido_en__date__lt=limite), "datos"):
        yield from _en(datos)


class Mapa:
    """With `limite`, of everybody who may be due for erasure. Otherwise, of `persona`."""

    def __init__(self, *, persona: str = "", limite: date | None = None) -> None:
        self._persona, self._vistos = persona, dict[Any, int]()
        self._grupos = _con_varios_documentos()
        # Those on hold too, so that a stray file that quotes one is known to be theirs.
        buscadas = self.mismas([persona] if limite is None else {*_antiguas(limite), *en_custodia()})
        self.rastros = {una: Rastro() for una in buscadas}
        # The loose files that have a record with each reference, or each of our codes.
        self.copias: dict[str, set[int]] = defaultdict(set)
        self._leer_los_sueltos(limite)
        self.rastros |= {una: Rastro() for una in self.mismas(self.rastros) - self.rastros.keys()}
        for nadie in ("", BORRADA):
            self.rastros.pop(nadie, None)
        for una, rastro in self.rastros.items():
            tabla, _, pk = una.partition(" ")
            if tabla in (partes.PUNTO, partes.SOLICITUD) and not tiene_documento(una):
                (rastro.puntos if tabla == partes.PUNTO else rastro.solicitudes).add(int(pk))
        if self.rastros:
            self.ponerse_al_dia()

    def mismas(self, personas: Iterable[str]) -> set[str]:
        """With the other documents that they have had."""
        return {otra for una in personas for otra in self._grupos.get(una, (una,))}

    def custodiadas(self) -> set[str]:
        return self.mismas(en_custodia())

    def _leer_los_sueltos(self, limite: date | None) -> None:
        nombran: dict[str, dict[int, date]] = defaultdict(dict)
        for fichero in sueltos().exclude(comprimido=None).iterator(20):
            documento, dia = Documento(fichero.contenido or b""), partes.dia_de(fichero.recibido_en)
            es_una_copia = not fichero.causas and fichero.resultado != Fichero.Resultado.OMITIDO
            personas = {sin_documento(partes.FICHERO, fichero.pk)}
            for registro in documento.registros:
                personas |= {persona for _, persona in campos.nombrados(registro.hojas)}
                for sena in filter(None, (registro.referencia, registro.codigo)):
                    self.copias[sena].add(fichero.pk)
            if not documento.es_xml and not fichero.de_lecturas:
                personas |= citadas(documento.texto) & self.rastros.keys()
            for persona in personas:
                if limite or persona in self.rastros:
                    nombran[persona][fichero.pk] = date.min if es_una_copia and tiene_documento(persona) else dia
        for persona, ficheros in nombran.items():
            if persona in self.rastros or (limite and max(ficheros.values()) < limite):
                self.rastros.setdefault(persona, Rastro()).ficheros = ficheros

    def ponerse_al_dia(self) -> None:
        """Take in the rows added since the last call."""
        contratos = self._nuevas(Contrato.objects.all(), "titular_documento")
        for documento, punto, hasta in _filas(contratos, "titular_documento", "punto", "hasta"):
            if rastro := self.rastros.get(clave(documento)):
                rastro.puntos.add(punto)
                rastro.con_contrato |= hasta is None
        relevos = self._nuevas(_relevos(), "titular_anterior", "titular_documento")
        for punto, *documentos in _filas(relevos, "punto", "titular_anterior", "titular_documento"):
            for rastro in self._de([clave(uno) for uno in documentos]):
                rastro.puntos.add(punto)
        por_cups: dict[str, list[Rastro]] = defaultdict(list)
        for cups, par in _filas(
            self._nuevas(_cambios_de_documento(), "cambios"), "clave", "cambios__titular_documento"
        ):
            por_cups[cups] += [rastro for rastro in self._de([clave(uno) for uno in par]) if not rastro.con_contrato]
        faltan = [cups for cups, rastros in por_cups.items() if rastros]
        for cups, punto in PuntoSuministro.objects.only("cups").in_bulk(faltan, field_name="cups").items():
            for rastro in por_cups[cups]:
                rastro.puntos.add(punto.pk)
        solicitudes = self._nuevas(Solicitud.objects.all(), "datos", "documento", "titular_documento")
        for s in solicitudes.only(*_DE_UNA_SOLICITUD).iterator(_POR_LECTURA):
            for rastro in self._de(partes.nombradas(s)):
                rastro.solicitudes.add(s.pk)
        for pk, datos in _filas(self._nuevas(Seguimiento.objects.all(), "datos"), "solicitud", "datos"):
            for rastro in self._de(_en(datos)):
                rastro.solicitudes.add(pk)

    def _de(self, personas: Collection[str]) -> list[Rastro]:
        return [self.rastros[una] for una in personas if una in self.rastros]

    def _nuevas(self, consulta: QuerySet[Any], *columnas: str) -> QuerySet[Any]:
        """For one person, the database leaves out the rows that cannot have their document, however it is written."""
        modelo = consulta.model
        desde, self._vistos[modelo] = self._vistos.get(modelo, 0), modelo.objects.aggregate(n=Max("pk"))["n"] or 0
        consulta = consulta.filter(pk__gt=desde, pk__lte=self._vistos[modelo])
        if not self._persona:
            return consulta
        textos = {f"texto_{columna}": Cast(columna, TextField()) for columna in columnas}
        # The last digits, which no usual separator splits.
        finales = {una: "".join(filter(str.isdigit, una))[-3:] for una in self.rastros}
        trozos = {trozo if trozo in una else "" for una, trozo in finales.items()}
        alguno = Q(*((f"{uno}__contains", trozo) for uno in textos for trozo in trozos), _connector=Q.OR)
        return consulta.alias(**textos).filter(alguno)


def en_custodia() -> set[str]:
    return {clave(uno) for uno in Custodia.objects.filter(levantada_en=None).values_list("documento", flat=True)}
