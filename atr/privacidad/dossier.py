"""All that is held about a person, with nothing of anybody else's. Making one is itself a logged reading."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from django.core.serializers.json import DjangoJSONEncoder
from django.template.loader import render_to_string
from django.utils import timezone

from atr.formatos.datos import lista
from atr.models import Adjunto, AvisoAlConsumidor, Correo, Custodia, Fichero, Solicitud
from atr.models.privacidad import TACHADO
from atr.nucleo import permisos
from atr.nucleo.permisos import Actor
from atr.privacidad import campos
from atr.privacidad.accesos import consultas, diario, lector
from atr.privacidad.ambito import con
from atr.privacidad.borrado import cribar
from atr.privacidad.campos import Criba
from atr.privacidad.custodias import ambito_de
from atr.privacidad.declaracion import De, Declaracion, declaraciones, las_de
from atr.privacidad.partes import Titulares
from atr.privacidad.personas import BORRADA, Senas, clave, en_cada_texto, tiene_documento
from atr.privacidad.xml import Documento
from maestras.herramientas import reloj, valores
from maestras.models import Agente, Contrato, Direccion, Distribuidora, Movimiento

Fila = dict[str, Any]
DE_OTRO = "[de otra persona]"
_CORREGIDO = "En un suministro se corrigió este documento por otro. Si es suyo, pida sus datos con el documento actual."
_DE_UNA_SOLICITUD = ("cups", "recibida_en", "estado", "fecha_respuesta", "fecha_fin")
# A movement's other columns are of the contract that it leaves in force.
_DE_QUIEN_SALE = ("fecha", "estado_anterior", "comercializador_anterior", "contador_anterior", "lectura", "periodos")
_INTERNAS = ("huella", "calculo", "sustituidas", "comprobaciones", "cambios", "titular_anterior", "contenido")


class Dossier:
    def __init__(self, documento: str, *, actor: Actor) -> None:
        actor.exigir(permisos.SUPERVISAR, "sacar los datos de una persona")
        self.persona, self._ambito = ambito_de(documento)
        self.documento = valores.documento(valores.texto_limpio(documento))
        senas, partes = self._ambito.senas, self._ambito.partes
        self._claves = {self.persona}.union(*map(self._claves_en, self._ambito.puntos))
        propias = [senas[una] for una in self._claves]
        self._ajenas = Senas.de((suyas for una, suyas in senas.items() if una not in self._claves), propias)
        self._solicitudes = {
            pk: s for pk, s in self._ambito.solicitudes.items() if self._claves_en(s.punto_id) & partes[pk].todas
        }
        self._agentes = {uno.pk: str(uno) for uno in Agente.objects.all()}
        self._adjuntos: list[int] = []
        self.apartados = {titulo: filas for titulo, de in self._apartados() if (filas := list(de))}
        lector.anotar(
            cups=[*(self._ambito.puntos[pk].cups for pk in self.puntos), *(s.cups for s in self._solicitudes.values())],
            solicitudes=[pk for pk, s in self._solicitudes.items() if not s.cups],
        )

    @property
    def puntos(self) -> set[int]:
        """Those that they have held."""
        return {pk for pk in self._ambito.puntos if self._claves_en(pk) & self._ambito.valores.personas(pk)}

    def _claves_en(self, punto: int | None) -> set[str]:
        """What a point has under a mistyped document is its holder's, and not of whoever really has that document."""
        if not (titulares := self._ambito.titulares.get(punto or 0)):
            return {self.persona}
        todas = {self.persona, *(clave(m.titular_anterior) for m in titulares.relevos)}
        return {una for una in todas if titulares.corregida(una) == self.persona}

    def escribir(self, destino: IO[bytes]) -> None:
        cabecera = {"distribuidora": Distribuidora.actual().nombre, "documento": self.documento, "fecha": reloj.hoy()}
        apartados = en_cada_texto(self.apartados, lambda texto: texto.replace(TACHADO, DE_OTRO))
        legibles = {titulo: [list(_renglones(fila)) for fila in filas] for titulo, filas in apartados.items()}
        with zipfile.ZipFile(destino, "w", zipfile.ZIP_DEFLATED) as archivo:
            datos = json.dumps(cabecera | {"datos": apartados}, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
            archivo.writestr("datos.json", datos)
            archivo.writestr("datos.html", render_to_string("privacidad/dossier.html", cabecera | {"datos": legibles}))
            for pk in self._adjuntos:
                adjunto = Adjunto.objects.get(pk=pk)
                archivo.writestr(f"adjuntos/{pk}-{self._ajenas.tachar(adjunto.nombre)}", bytes(adjunto.contenido))

    def _criba(self, *, suya: bool) -> Criba:
        return Criba(lambda persona: persona not in self._claves, not suya, self._ajenas)

    def _fila(self, fila: Any, columnas: Iterable[str] | None = None) -> Fila:
        """Its columns by their names on the pages, with codes as their labels."""
        declaracion = declaraciones()[fila._meta.concrete_model._meta.label]
        cribadas, datos = cribar(declaracion, fila, self._criba(suya=True)), {}
        for campo in map(fila._meta.get_field, columnas) if columnas else fila._meta.concrete_fields:
            valor = cribadas.get(campo.name, getattr(fila, campo.attname))
            if valor in (None, "", [], {}) or campo.primary_key or campo.name in _INTERNAS:
                continue
            if campo.related_model is Agente:
                valor = self._agentes[valor]
            elif campo.is_relation:
                continue
            elif campo.choices:
                valor = getattr(fila, f"get_{campo.name}_display")()
            elif isinstance(valor, bytes):
                valor = _como_datos(Documento(valor).registros)
            datos[str(campo.verbose_name)] = timezone.localtime(valor) if isinstance(valor, datetime) else valor
        return datos

    def _apartados(self) -> Iterator[tuple[str, Iterable[Fila]]]:
        ambito = self._ambito
        suyos = [ambito.titulares[pk] for pk in sorted(self.puntos)]
        contratos = {uno.pk: uno for de in suyos for uno in de.contratos if self._es_suyo(de, de.de(uno))}
        corregido = any(de.corregida(self.persona) != self.persona for de in ambito.titulares.values())
        yield "Documento corregido", [{"qué": _CORREGIDO}] if corregido else []
        yield (
            "Puntos de suministro",
            (self._fila(ambito.puntos[de.punto], ("cups", "sector", *Direccion._fields)) for de in suyos),
        )
        yield "Contratos", (self._en(uno.punto_id) | self._fila(uno) for uno in contratos.values())
        yield "Datos que han constado en el registro", map(self._valores, suyos)
        for una in las_de(De.CONTRATO):
            filas = con(una.filas, "contrato", contratos)
            yield una.titulo, (self._en(contratos[fila.contrato_id].punto_id) | self._fila(fila) for fila in filas)
        yield "Movimientos", (fila for de in suyos for m in de.movimientos if (fila := self._movimiento(m, de)))
        yield "Solicitudes", map(self._solicitud, self._solicitudes.values())
        for una in las_de(De.SOLICITUD):
            yield una.titulo, self._de_las_solicitudes(una) if una.en_el_dossier else ()
        for una in (una for una in las_de(De.PUNTO) if una.en_el_dossier):
            de_los_puntos = ambito.filas_de_los_puntos(una)
            yield (
                una.titulo,
                (self._en(de.punto) | self._fila(f) for f, de, quien in de_los_puntos if self._es_suyo(de, quien)),
            )
        yield "Ficheros que no entraron, o repetidos", self._sueltos()
        yield "Custodias", (self._fila(una) for una in Custodia.objects.all() if clave(una.documento) == self.persona)
        yield "Quién ha consultado sus datos", self._accesos()

    def _es_suyo(self, titulares: Titulares, persona: str) -> bool:
        return titulares.corregida(persona) == self.persona

    def _en(self, punto: int) -> Fila:
        return {"CUPS": self._ambito.puntos[punto].cups}

    def _valores(self, titulares: Titulares) -> Fila:
        """After a change of holder, the contract's row is the next one's, and these are all that is left."""
        por_columna: dict[str, list[str]] = {}
        suyos = (self._ambito.valores.de(una, titulares.punto) for una in self._claves_en(titulares.punto))
        for columna, valor in sorted({par for pares in suyos for par in pares}):
            if columna in _COLUMNAS_DEL_CONTRATO:
                por_columna.setdefault(_COLUMNAS_DEL_CONTRATO[columna], []).append(valor)
        return self._en(titulares.punto) | por_columna

    def _movimiento(self, m: Movimiento, titulares: Titulares) -> Fila | None:
        antes, despues = (titulares.corregida(clave(uno)) for uno in (m.titular_anterior, m.titular_documento))
        if self.persona not in (antes, despues):
            return None
        if despues != self.persona:
            return self._en(m.punto_id) | {"qué": "Deja de ser titular"} | self._fila(m, _DE_QUIEN_SALE)
        fila = self._en(m.punto_id) | self._fila(m)
        if antes != self.persona:
            fila.pop(str(m._meta.get_field("comercializador_anterior").verbose_name), None)
            return fila | {"qué": "Pasa a ser titular"}
        cambios = {nombre: par for nombre, par in m.cambios.items() if not nombre.startswith("historial")}
        return fila | ({"cambios (antes y después)": self._criba(suya=True).datos(cambios)} if cambios else {})

    def _solicitud(self, s: Any) -> Fila:
        fila = {"proceso": getattr(s, "TITULO", s.proceso)} | self._fila(s, _DE_UNA_SOLICITUD)
        if self._claves & self._ambito.partes[s.pk].duenos:
            return {"solicitud": str(s)} | fila | self._fila(s, ("agente", "tipo", "motivo", "datos", "expediente"))
        return fila | {"qué": "Es de otra persona, y le afecta o le cita"} | self._lo_suyo(campos.hojas_de(s.datos))

    def _lo_suyo(self, hojas: list[campos.Hoja]) -> Fila:
        return {
            una.nombre: una.valor for una, de in zip(hojas, campos.duenos(hojas), strict=True) if de in self._claves
        }

    def _de_las_solicitudes(self, declaracion: Declaracion) -> Iterator[Fila]:
        for fila in con(declaracion.filas, "solicitud", self._solicitudes):
            s, partes = self._solicitudes[fila.solicitud_id], self._ambito.partes[fila.solicitud_id]
            if self._claves.isdisjoint(self._ambito.a_nombre_de(declaracion, fila)):
                yield from self._lo_suyo_en(declaracion, fila, s)
                continue
            datos = ({"solicitud": str(s)} if self._claves & partes.duenos else {"CUPS": s.cups}) | self._fila(fila)
            if isinstance(fila, AvisoAlConsumidor) and fila.correo_id:
                datos |= self._fila(Correo.objects.get(pk=fila.correo_id), ("destinatarios", "enviado_en"))
            elif isinstance(fila, Adjunto):
                # Nobody can tell whom a photo or a scan shows.
                if any(tiene_documento(otra) for otra in partes.todas - {*self._claves, BORRADA}):
                    datos["nota"] = "No se incluye, porque la solicitud cita también a otra persona."
                else:
                    self._adjuntos.append(fila.pk)
            yield datos

    def _lo_suyo_en(self, declaracion: Declaracion, fila: Any, s: Solicitud) -> Iterator[Fila]:
        """Of another's request, only the fields that are theirs, such as in the notice to their own retailer."""
        for columna, trato in declaracion.personales.items():
            if (valor := getattr(fila, columna)) and trato in ("xml", "registro"):
                es_xml = trato == "xml"
                for hojas in (
                    [uno.hojas for uno in Documento(bytes(valor)).registros] if es_xml else [campos.hojas_de(valor)]
                ):
                    if suyo := self._lo_suyo(hojas):
                        yield {"CUPS": s.cups} | suyo

    def _accesos(self) -> Iterator[Fila]:
        """Since they came to each point. A point's page still shows its former holders."""
        desde: dict[str, datetime | None] = {}
        for s in reversed(self._solicitudes.values()):
            desde[s.cups] = min(s.recibida_en, desde.get(s.cups) or s.recibida_en)
        for pk in self.puntos:
            cups, relevos = self._ambito.puntos[pk].cups, self._ambito.titulares[pk].relevos
            claves = self._claves_en(pk)
            primero = next(
                (m for m in relevos if claves & {clave(m.titular_anterior), clave(m.titular_documento)}), None
            )
            llegada = primero.momento if primero and clave(primero.titular_anterior) not in claves else None
            desde[cups] = llegada and min(llegada, desde.get(cups) or llegada)
        diario.volcar()
        for cups, momento in sorted(desde.items()):
            accesos = consultas.accesos_a(
                [cups], [pk for pk, s in self._solicitudes.items() if not cups and not s.cups]
            )
            for acceso in accesos.filter(momento__gte=momento) if momento else accesos:
                yield ({"CUPS": cups} if cups else {}) | self._fila(acceso, ("momento", "quien", "via", "que"))

    def _sueltos(self) -> Iterator[Fila]:
        for fichero in con(Fichero.objects.all(), "pk", self._ambito.mapa.rastros[self.persona].ficheros):
            documento, fila = Documento(fichero.contenido or b""), self._fila(fichero, ("recibido_en", "resultado"))
            yield from (fila | suyo for uno in documento.registros if (suyo := self._lo_suyo(uno.hojas)))
            if not documento.es_xml:
                yield fila | {"qué": "No es un mensaje, y cita su documento"}


_COLUMNAS_DEL_CONTRATO = {campo.name: str(campo.verbose_name) for campo in Contrato._meta.concrete_fields}


def _como_datos(registros: Iterable[Any]) -> Fila:
    datos: dict[str, list[str]] = {}
    for hoja in (hoja for registro in registros for hoja in registro.hojas):
        datos.setdefault(hoja.nombre, []).append(hoja.valor)
    return {campo: todos if todos[1:] else todos[0] for campo, todos in datos.items()}


def _renglones(fila: Fila, dentro_de: str = "") -> Iterator[tuple[str, str]]:
    for nombre, valor in fila.items():
        nombre = f"{dentro_de}{nombre}"
        for bloque in (uno for uno in lista(valor) if isinstance(uno, dict)):
            yield from _renglones(bloque, f"{nombre} › ")
        if sueltos := [uno for uno in lista(valor) if not isinstance(uno, dict)]:
            yield nombre, "; ".join(map(_legible, sueltos))


def _legible(valor: object) -> str:
    match valor:
        case bool():
            return "Sí" if valor else "No"
        case datetime():
            return f"{valor:%d/%m/%Y %H:%M}"
        case date():
            return f"{valor:%d/%m/%Y}"
        case Decimal():
            return format(valor.normalize(), "f").replace(".", ",")
    return "—" if valor in (None, "") else str(valor)
