"""The one search box: a CUPS, a reference, a request's ID or code, a document or a name, however it is typed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q, QuerySet

from atr.listados.paginacion import completar, ligeras
from atr.models import Solicitud
from atr.servicios.operaciones import con_identificador
from maestras.herramientas.valores import clave_de_busqueda, documento, texto_limpio
from maestras.models import Contrato, PuntoSuministro
from maestras.registro.busqueda import empieza_por

MAXIMO = 25
MAX_TEXTO = 120
MAX_PALABRAS = 5
LARGO_DE_CUPS, LARGO_DE_REFERENCIA, LARGO_DE_CODIGO, LARGO_DE_NIF = 20, 12, 10, 9
MIN_INICIO_DE_DOCUMENTO = 5
_CLAVES = ("clave_nombre", "clave_apellidos")


@dataclass(slots=True)
class Hallazgos:
    # Each point with the contract that matched, or else the one in force.
    puntos: list[tuple[PuntoSuministro, Contrato | None]] = field(default_factory=list)
    solicitudes: list[Solicitud] = field(default_factory=list)
    # What the text names beyond doubt.
    exacto: PuntoSuministro | Solicitud | None = None
    hay_mas: bool = False


def buscar(texto: str) -> Hallazgos:
    texto = texto_limpio(texto)[:MAX_TEXTO]
    clave = clave_de_busqueda(texto)
    compacto = clave.replace(" ", "")
    if not compacto:
        return Hallazgos()
    if identificador := re.fullmatch(r"(\w+)/([0-9]{1,4})/(\w+)", "".join(texto.upper().split()), re.ASCII):
        proceso, emisor, referencia = identificador.groups()
        halladas = _con_referencia(referencia).filter(proceso=proceso, emisor=emisor.zfill(4))
        # Among resends under one reference, the ID names one.
        nombrada = con_identificador(texto).first()
        return Hallazgos(exacto=nombrada) if nombrada else _reunir([], _primeras(halladas), exacta=True)
    # "ES" before a NIF is its VAT form.
    if re.match(r"ES[0-9]", compacto) and documento(compacto) == compacto:
        return _por_cups(compacto[:LARGO_DE_CUPS])
    hallazgos = _por_numero(compacto) if re.search("[0-9]", compacto) else Hallazgos()
    return hallazgos if hallazgos.puntos or hallazgos.solicitudes else _por_nombre(clave)


def buscar_trabajos(texto: str, trabajos: Q) -> Hallazgos:
    """Among a crew's few jobs, and only by what a job shows: it must tell nothing of the rest of the register."""
    if not (palabras := clave_de_busqueda(texto).split()[:MAX_PALABRAS]):
        return Hallazgos()
    suyos, compacto = Solicitud.objects.filter(trabajos), "".join(palabras)
    del_nombre = Q(*(Q(clave_nombre__contains=palabra) for palabra in palabras))
    titulares = Contrato.objects.filter(del_nombre, hasta=None, punto__in=suyos.values("punto"))
    nombradas = con_identificador(texto) if "/" in texto else _con_referencia(compacto)
    coincide = Q(cups__startswith=compacto[:LARGO_DE_CUPS]) | Q(pk__in=nombradas.values("pk"))
    coincide |= del_nombre | Q(punto__in=titulares.values("punto"))
    return _reunir([], _primeras(suyos.filter(coincide)), exacta=True)


def _por_cups(inicio: str) -> Hallazgos:
    # A CUPS has only digits and capitals, so this range is its prefix under any collation.
    rango = (inicio, inicio.ljust(LARGO_DE_CUPS, "Z"))
    puntos = list(PuntoSuministro.objects.filter(cups__range=rango).order_by("cups")[: MAXIMO + 1])
    en_vigor = {contrato.punto_id: contrato for contrato in Contrato.objects.filter(punto__in=puntos, hasta=None)}
    # A request may carry a CUPS that is not ours.
    solicitudes = _primeras(Solicitud.objects.filter(cups__range=rango).order_by("cups"))
    pares = [(punto, en_vigor.get(punto.pk)) for punto in puntos]
    return _reunir(pares, solicitudes, exacta=len(inicio) == LARGO_DE_CUPS)


def _por_numero(compacto: str) -> Hallazgos:
    """A reference, our own code, or a document: eight digits may be any of them."""
    numero = documento(compacto)
    # A NIF is often typed without its leading zeros.
    numero = numero.zfill(LARGO_DE_NIF) if re.fullmatch(r"[0-9]{5,7}[A-Z]", numero) else numero
    contratos: list[Contrato] = []
    solicitudes = _primeras(_con_referencia(compacto))
    if len(numero) >= MIN_INICIO_DE_DOCUMENTO:
        # As typed, it may be a passport.
        del_titular = empieza_por("titular_documento", numero) | Q(titular_documento=compacto)
        contratos = _contratos(Contrato.objects.filter(del_titular))
        nombradas = _primeras(Solicitud.objects.filter(empieza_por("documento", numero), documento__gt=""))
    else:
        nombradas = []
    if compacto.isdigit() and (
        len(compacto) == LARGO_DE_CODIGO or (len(compacto) < LARGO_DE_CODIGO and not solicitudes)
    ):
        solicitudes += _primeras(Solicitud.objects.filter(pk=int(compacto)))
    entero = all(c.titular_documento in (numero, compacto) for c in contratos) and all(
        s.documento == numero for s in nombradas
    )
    return _con_sus_solicitudes(contratos, solicitudes + nombradas, exacta=entero)


def _con_referencia(referencia: str) -> QuerySet[Solicitud]:
    sin_ceros = referencia.lstrip("0")
    formas = {referencia, *(sin_ceros.zfill(largo) for largo in range(1, LARGO_DE_REFERENCIA + 1))}
    return Solicitud.objects.filter(referencia__in=formas)


def _por_nombre(clave: str) -> Hallazgos:
    contratos = _contratos(_con_nombre(Contrato.objects.all(), clave))
    return _con_sus_solicitudes(contratos, _primeras(_con_nombre(Solicitud.objects.all(), clave)), exacta=False)


def _con_nombre(filas: QuerySet[Any], clave: str) -> QuerySet[Any]:
    """Names are first picked from their indexes alone, which is what keeps a common surname quick."""
    nombres: dict[str, set[str]] = {campo: set() for campo in _CLAVES}
    palabras = clave.split()[:MAX_PALABRAS]
    for turno, (campo, filtro) in enumerate(_formas_del_nombre(clave, palabras)):
        hallados = sum(map(len, nombres.values()))
        # A whole name found as typed needs no shuffling.
        if hallados > MAXIMO or (hallados and turno == len(_CLAVES) and len(palabras) > 2):
            break
        con_valor = filas.filter(filtro, **{f"{campo}__gt": ""})
        nombres[campo].update(con_valor.values_list(campo, flat=True)[: MAXIMO + 1])
    elegidos = Q(pk__in=())
    for campo, valores in nombres.items():
        elegidos |= Q(**{f"{campo}__in": sorted(valores), f"{campo}__gt": ""})
    return filas.filter(elegidos)


def _formas_del_nombre(clave: str, palabras: list[str]) -> Iterator[tuple[str, Q]]:
    """As typed, and then with each word in turn as the first name or the first surname."""
    for campo in _CLAVES:
        yield campo, empieza_por(campo, clave)
    for posicion, primera in enumerate(palabras if len(palabras) > 1 else ()):
        for campo in _CLAVES:
            otras = (Q(**{f"{campo}__contains": f" {otra}"}) for n, otra in enumerate(palabras) if n != posicion)
            if len(primera) > 1:
                yield campo, Q(empieza_por(campo, primera), *otras)


def _contratos(consulta: QuerySet[Contrato]) -> list[Contrato]:
    contratos = consulta.prefetch_related("punto")[: MAXIMO + 1]
    return sorted(contratos, key=lambda contrato: (contrato.hasta is not None, contrato.clave_apellidos))


def _primeras(consulta: QuerySet[Solicitud]) -> list[Solicitud]:
    return list(ligeras(consulta)[: MAXIMO + 1])


def _con_sus_solicitudes(contratos: list[Contrato], solicitudes: list[Solicitud], *, exacta: bool) -> Hallazgos:
    puntos: dict[int, tuple[PuntoSuministro, Contrato | None]] = {}
    for contrato in contratos:
        puntos.setdefault(contrato.punto_id, (contrato.punto, contrato))
    # A former holder has nothing to do with what happened on the point afterwards.
    suyos = [contrato.punto.cups for contrato in contratos if contrato.hasta is None]
    solicitudes = solicitudes + _primeras(Solicitud.objects.filter(cups__in=suyos))
    hallazgos = _reunir(list(puntos.values()), solicitudes, exacta=exacta)
    hallazgos.hay_mas |= len(contratos) > MAXIMO
    return hallazgos


def _reunir(
    puntos: list[tuple[PuntoSuministro, Contrato | None]], solicitudes: list[Solicitud], *, exacta: bool
) -> Hallazgos:
    distintas = sorted(set(solicitudes), key=lambda s: (s.abierta, s.recibida_en, s.pk), reverse=True)
    hallazgos = Hallazgos(puntos[:MAXIMO], distintas[:MAXIMO], hay_mas=max(len(puntos), len(distintas)) > MAXIMO)
    if exacta and len(puntos) == 1 and all(solicitud.cups == puntos[0][0].cups for solicitud in distintas):
        # The point's page lists those requests.
        hallazgos.exacto = puntos[0][0]
    elif exacta and not puntos and len(distintas) == 1:
        hallazgos.exacto = distintas[0]
    else:
        completar(hallazgos.solicitudes)
    return hallazgos
