"""The one search box. An identifier is looked up in its own index, and anything else in the text index."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from django.db.models import Model, Q, QuerySet

from atr.listados.paginacion import completar, ligeras
from atr.models import Fichero, SenaDeFichero, Solicitud, TextoDeSolicitud
from atr.nucleo import indice as de_solicitudes
from atr.servicios.operaciones import con_identificador
from maestras.herramientas import palabras
from maestras.herramientas.valores import clave_de_busqueda, documento, texto_limpio
from maestras.models import Contrato, PuntoSuministro, TextoDePunto
from maestras.registro import indice
from maestras.registro.busqueda import empieza_por, inicio_de_cups
from maestras.registro.consulta import Consulta
from maestras.registro.indice import Campos

MAXIMO = 25
MAX_TEXTO = 120
LARGO_DE_CUPS, LARGO_DE_REFERENCIA, LARGO_DE_CODIGO, LARGO_DE_NIF = 20, 12, 10, 9
MIN_INICIO_DE_DOCUMENTO = 5
# Of a crew's jobs, so many are looked at closely.
MAX_CRIBADOS = 500
CUPS, REFERENCIA, CODIGO, CONTRATO = "CUPS", "referencia", "código", "código del contrato"
DE_SU_PUNTO = "su punto"
# What is pasted with a code, as in «CUPS: ES0…».
_ROTULO = re.compile(r"^(cups|dni|ni[ef]|cif|tel[eé]fono|tel|tlf|ref)\b[.: ]+(?=[+(a-z]{0,2} ?[0-9])", re.IGNORECASE)
_CUPS_SIN_PAIS = re.compile(r"[0-9]{16}([A-Z]{2}([0-9][A-Z])?)?")
_CODIGOS = (indice.TELEFONO, indice.CONTADOR)
_EN_UN_PARTE = (indice.NOMBRE, indice.CONTACTO, indice.DIRECCION, indice.MUNICIPIO, *_CODIGOS)


@dataclass(slots=True)
class Hallazgos:
    # Each point with the contract that matched, or else the one in force.
    puntos: list[tuple[PuntoSuministro, Contrato | None]] = field(default_factory=list)
    solicitudes: list[Solicitud] = field(default_factory=list)
    ficheros: list[Fichero] = field(default_factory=list)
    # What matched, in each point, request and file.
    coincide: dict[Model, list[str]] = field(default_factory=dict)
    # What the text names beyond doubt.
    exacto: PuntoSuministro | Solicitud | None = None
    hay_mas: bool = False

    def __bool__(self) -> bool:
        return bool(self.coincide or self.exacto)

    def anadir_punto(self, punto: PuntoSuministro, contrato: Contrato | None, *por: str) -> None:
        if punto not in self.coincide:
            self.puntos.append((punto, contrato))
            self.coincide[punto] = list(por)

    def anadir_solicitud(self, solicitud: Solicitud, *por: str) -> None:
        if solicitud not in self.coincide:
            self.solicitudes.append(solicitud)
            self.coincide[solicitud] = list(por)

    def anadir_contratos(self, consulta: QuerySet[Contrato], por: str) -> list[Contrato]:
        contratos = list(consulta.prefetch_related("punto")[: MAXIMO + 1])
        self.hay_mas |= len(contratos) > MAXIMO
        for contrato in sorted(contratos, key=lambda uno: (uno.hasta is not None, -uno.pk)):
            self.anadir_punto(contrato.punto, contrato, por)
        return contratos

    def anadir_solicitudes(self, consulta: QuerySet[Solicitud], por: str) -> list[Solicitud]:
        solicitudes = list(ligeras(consulta)[: MAXIMO + 1])
        for solicitud in solicitudes:
            self.anadir_solicitud(solicitud, por)
        return solicitudes

    def anadir_ficheros(self, senas: Q, por: str) -> None:
        citados = Fichero.sin_entrar().filter(pk__in=SenaDeFichero.objects.filter(senas).values("fichero"))
        for fichero in citados.select_related("remitente").defer("comprimido").order_by("-pk")[: MAXIMO + 1]:
            self.ficheros.append(fichero)
            self.coincide[fichero] = [por]

    def cerrar(self, *, exacta: bool) -> "Hallazgos":
        puntos, solicitudes = self.puntos, self.solicitudes
        self.hay_mas |= max(len(puntos), len(solicitudes), len(self.ficheros)) > MAXIMO
        solicitudes.sort(
            key=lambda s: (self.coincide[s] != [DE_SU_PUNTO], s.abierta, s.recibida_en, s.pk), reverse=True
        )
        del puntos[MAXIMO:], solicitudes[MAXIMO:], self.ficheros[MAXIMO:]
        # A refused file is on no other page that the clerk would open.
        exacta = exacta and not self.ficheros
        if exacta and len(puntos) == 1 and all(solicitud.cups == puntos[0][0].cups for solicitud in solicitudes):
            # The point's page lists those requests.
            self.exacto = puntos[0][0]
        elif exacta and not puntos and len(solicitudes) == 1:
            self.exacto = solicitudes[0]
        else:
            completar(solicitudes)
        return self


def buscar(texto: str) -> Hallazgos:
    texto, hallazgos = _ROTULO.sub("", texto_limpio(texto)[:MAX_TEXTO]), Hallazgos()
    if not (compacto := clave_de_busqueda(texto).replace(" ", "")):
        return hallazgos
    if identificador := re.fullmatch(r"(\w+)/([0-9]{1,4})/(\w+)", "".join(texto.upper().split()), re.ASCII):
        # Among resends under one reference, the ID names one.
        if nombrada := con_identificador(texto).first():
            return Hallazgos(exacto=nombrada)
        proceso, emisor, referencia = identificador.groups()
        hallazgos.anadir_solicitudes(
            _con_referencia(referencia).filter(proceso=proceso, emisor=emisor.zfill(4)), REFERENCIA
        )
        if not hallazgos:
            hallazgos.anadir_ficheros(Q(valor=palabras.codigo(referencia)), REFERENCIA)
    elif inicio := inicio_de_cups(f"ES{compacto}" if _CUPS_SIN_PAIS.fullmatch(compacto) else texto):
        _por_cups(hallazgos, inicio)
        if hallazgos:
            return hallazgos.cerrar(exacta=len(inicio) == LARGO_DE_CUPS)
    exacta = bool(hallazgos) or (bool(re.search("[0-9]", compacto)) and _por_numero(hallazgos, texto, compacto))
    if not hallazgos:
        exacta = False
        _por_palabras(hallazgos, Consulta.de(texto))
    # A former holder has nothing to do with what happened on the point afterwards.
    if suyos := [punto.cups for punto, contrato in hallazgos.puntos if not (contrato and contrato.hasta)]:
        hallazgos.anadir_solicitudes(
            Solicitud.objects.filter(cups__in=suyos).order_by("-abierta", "-recibida_en"), DE_SU_PUNTO
        )
    return hallazgos.cerrar(exacta=exacta)


def buscar_trabajos(texto: str, trabajos: Q) -> Hallazgos:
    """Among a crew's few jobs, and only by what a job shows: it must tell nothing of the rest of the register."""
    hallazgos, suyos = Hallazgos(), Solicitud.objects.filter(trabajos)
    if not (compacto := clave_de_busqueda(texto).replace(" ", "")):
        return hallazgos
    nombradas = con_identificador(texto) if "/" in texto else _con_referencia(compacto)
    hallazgos.anadir_solicitudes(suyos.filter(pk__in=nombradas.values("pk")), REFERENCIA)
    if inicio := inicio_de_cups(texto):
        hallazgos.anadir_solicitudes(suyos.filter(cups__startswith=inicio), CUPS)
    if not hallazgos:
        _trabajos_por_palabras(hallazgos, Consulta.de(texto), suyos)
    return hallazgos.cerrar(exacta=True)


def _trabajos_por_palabras(hallazgos: Hallazgos, consulta: Consulta, suyos: QuerySet[Solicitud]) -> None:
    de_puntos = TextoDePunto.objects.filter(consulta.criba(), punto__in=suyos.values("punto"))
    puntos = set(de_puntos.values_list("punto", flat=True)[:MAX_CRIBADOS])
    en_vigor = {None, *Contrato.objects.filter(punto__in=puntos, hasta=None).values_list("pk", flat=True)}
    por_punto: dict[int | None, Campos] = {}
    for una in indice.entradas(puntos):
        actual = _solo(
            una.campos, _EN_UN_PARTE if una.contrato_id in en_vigor else (indice.DIRECCION, indice.MUNICIPIO)
        )
        por_punto.setdefault(una.punto_id, actual)
    propias = TextoDeSolicitud.objects.filter(consulta.criba(), solicitud__in=suyos.values("pk"))
    por_solicitud = de_solicitudes.entradas(list(propias.values_list("solicitud", flat=True)[:MAX_CRIBADOS]))
    for s in ligeras(suyos.filter(Q(punto__in=puntos) | Q(pk__in=por_solicitud))):
        suya = _solo(por_solicitud.get(s.pk, {}), _EN_UN_PARTE)
        if por := consulta.coincidencias(suya) or consulta.coincidencias(por_punto.get(s.punto_id, {})):
            hallazgos.anadir_solicitud(s, *por)


def _solo(campos: Campos, nombres: Collection[str] | None) -> Campos:
    return {nombre: suyas for nombre, suyas in campos.items() if nombres is None or nombre in nombres}


def _por_cups(hallazgos: Hallazgos, inicio: str) -> None:
    # A CUPS has only digits and capitals, so this range is its prefix under any collation.
    rango = (inicio, inicio.ljust(LARGO_DE_CUPS, "Z"))
    puntos = list(PuntoSuministro.objects.filter(cups__range=rango).order_by("cups")[: MAXIMO + 1])
    en_vigor = {contrato.punto_id: contrato for contrato in Contrato.objects.filter(punto__in=puntos, hasta=None)}
    for punto in puntos:
        hallazgos.anadir_punto(punto, en_vigor.get(punto.pk), CUPS)
    # A request may carry a CUPS that is not ours.
    hallazgos.anadir_solicitudes(Solicitud.objects.filter(cups__range=rango).order_by("cups"), CUPS)
    hallazgos.anadir_ficheros(Q(valor__range=rango), CUPS)


def _por_numero(hallazgos: Hallazgos, texto: str, compacto: str) -> bool:
    """Nine digits may be a reference, a document, a contract, a phone or a meter. Say if one is named for sure."""
    por_referencia = hallazgos.anadir_solicitudes(_con_referencia(compacto), REFERENCIA)
    hallazgos.anadir_ficheros(Q(valor=palabras.codigo(compacto)), REFERENCIA)
    if compacto.isdigit() and (
        len(compacto) == LARGO_DE_CODIGO or (len(compacto) < LARGO_DE_CODIGO and not por_referencia)
    ):
        hallazgos.anadir_solicitudes(Solicitud.objects.filter(pk=int(compacto)), CODIGO)
    entero = _por_documento(hallazgos, compacto)
    formas = {texto, texto.upper(), *_con_y_sin_ceros(compacto)}
    # SQLite takes a partial index only when the query repeats its condition.
    hallazgos.anadir_contratos(Contrato.objects.filter(codigo__in=formas, codigo__gt=""), CONTRATO)
    seguros = len(hallazgos.coincide)
    # A short one is also some house's number, which the index does not tell from a meter's.
    if sum(map(str.isdigit, compacto)) >= palabras.CIFRAS_DE_UN_CODIGO:
        _por_palabras(hallazgos, Consulta.de_un_codigo(texto), _CODIGOS)
    return entero and len(hallazgos.coincide) == seguros


def _por_documento(hallazgos: Hallazgos, compacto: str) -> bool:
    """Or by its start. Say if all that were found have the whole of it."""
    numero = documento(compacto)
    # A NIF is often typed without its leading zeros.
    numero = numero.zfill(LARGO_DE_NIF) if re.fullmatch(r"[0-9]{5,7}[A-Z]", numero) else numero
    # Five digits are far more often a postcode.
    if len(numero) < MIN_INICIO_DE_DOCUMENTO + numero.isdigit():
        return True
    # As typed, it may be a passport.
    del_titular = Contrato.objects.filter(empieza_por("titular_documento", numero) | Q(titular_documento=compacto))
    nombradas = Solicitud.objects.filter(empieza_por("documento", numero), documento__gt="")
    hallados = {uno.titular_documento for uno in hallazgos.anadir_contratos(del_titular, indice.DOCUMENTO)}
    hallados |= {una.documento for una in hallazgos.anadir_solicitudes(nombradas, indice.DOCUMENTO)}
    return hallados <= {numero, compacto}


def _con_y_sin_ceros(numero: str) -> Iterable[str]:
    return {numero, *(numero.lstrip("0").zfill(largo) for largo in range(1, LARGO_DE_REFERENCIA + 1))}


def _con_referencia(referencia: str) -> QuerySet[Solicitud]:
    return Solicitud.objects.filter(referencia__in=_con_y_sin_ceros(referencia))


def _por_palabras(hallazgos: Hallazgos, consulta: Consulta, campos: Collection[str] | None = None) -> None:
    """The index says which rows. What matched in each is worked out from the rows themselves."""
    ids = consulta.buscar(TextoDePunto, "punto_id", MAXIMO + 1)
    halladas = [
        (una, por) for una in indice.entradas(ids) if (por := consulta.coincidencias(_solo(una.campos, campos)))
    ]
    puntos = PuntoSuministro.objects.in_bulk([una.punto_id for una, _ in halladas])
    contratos = Contrato.objects.in_bulk([una.contrato_id for una, _ in halladas if una.contrato_id])
    terminados = {pk for pk, contrato in contratos.items() if contrato.hasta}
    for una, por in sorted(halladas, key=lambda par: (par[0].contrato_id in terminados, ids.index(par[0].punto_id))):
        hallazgos.anadir_punto(puntos[una.punto_id], contratos.get(una.contrato_id), *por)
    entradas = de_solicitudes.entradas(consulta.buscar(TextoDeSolicitud, "solicitud_id", MAXIMO + 1, recientes=True))
    for solicitud in ligeras(Solicitud.objects.filter(pk__in=entradas)):
        if por := consulta.coincidencias(_solo(entradas[solicitud.pk], campos)):
            hallazgos.anadir_solicitud(solicitud, *por)
