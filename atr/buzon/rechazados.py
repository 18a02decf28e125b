"""A file that did not enter: the search box finds it by what it holds, and its sender is told why.

It may not even be well-formed XML, so its fields are picked out of its bytes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from django.utils import timezone

from atr.buzon.procedencia import Procedencia
from atr.formatos.explicacion import sin_valores
from atr.models import Carga, Fichero, SenaDeFichero
from atr.nucleo import correo, silencio
from atr.nucleo.tramite import Tramite
from maestras.herramientas.en_bloque import actualizar, entre, insertar, nueva_fila
from maestras.herramientas.palabras import codigo
from maestras.models import Agente, Sector

LARGO_DE_SENA = 20
CAUSAS_POR_FICHERO = 20
_SENAS = r"cups|comreferencenum\w*|CodigoDeSolicitud"
# Its sender and its addressee.
_CABECERAS = {
    Sector.GAS: ("dispatchingcompany", "destinycompany"),
    Sector.ELECTRICIDAD: ("CodigoREEEmpresaEmisora", "CodigoREEEmpresaDestino"),
}


def anotar(t: Tramite, rechazados: Sequence[tuple[Fichero, Procedencia | None]], carga_id: int) -> None:
    """For files just read to their end, each with the channel that brought it."""
    ficheros = [fichero for fichero, _ in rechazados]
    for fichero, procedencia in rechazados:
        contenido = _contenido(fichero)
        _indexar(fichero, contenido, {(s.cups, s.referencia) for s in t.nuevas if s.fichero_id == fichero.pk})
        fichero.remitente = _remitente(t, contenido, procedencia)
    if _se_avisa(t, carga_id):
        _avisar(t, ficheros)
    actualizar(ficheros, ["remitente", "correo"])


def indexar_todos() -> None:
    SenaDeFichero.objects.all().delete()
    de_mensajes = Fichero.sin_entrar().exclude(esquema=Fichero.DE_LECTURAS)
    for fichero in de_mensajes.iterator(1):
        _indexar(fichero, _contenido(fichero), set())


def _contenido(fichero: Fichero) -> bytes:
    """Without its zeros, UTF-16 reads as ASCII, which is all that these fields have."""
    return (fichero.contenido or b"").replace(b"\0", b"")


def _valores(contenido: bytes, campo: str) -> set[str]:
    hallados = re.findall(rf"<(?:\w{{1,40}}:)?(?:{campo})>([^<]{{1,200}})<".encode(), contenido, re.IGNORECASE)
    return {codigo(valor.decode("latin-1"))[:LARGO_DE_SENA] for valor in set(hallados)} - {""}


def _indexar(fichero: Fichero, contenido: bytes, por_guardar: set[tuple[str, str]]) -> None:
    """Less what is of the requests that did enter."""
    senas = _valores(contenido, _SENAS)
    if fichero.admitidos:
        admitidas = {*por_guardar, *fichero.solicitudes.values_list("cups", "referencia")}
        senas -= {codigo(valor) for par in admitidas for valor in par}
    insertar(nueva_fila(SenaDeFichero, fichero_id=fichero.pk, valor=valor) for valor in sorted(senas))


def _remitente(t: Tramite, contenido: bytes, procedencia: Procedencia | None) -> Agente | None:
    """Only beyond doubt: it wrote to us, by a way that is open to it, or the channel is its alone."""
    unico = procedencia.agentes[0] if procedencia and procedencia.agentes and len(procedencia.agentes) == 1 else None
    match [(sector, uno.zfill(4)) for sector, (campo, _) in _CABECERAS.items() for uno in _valores(contenido, campo)]:
        case []:
            # Two companies may have one code, each in its sector.
            suyos = [uno for uno in t.agentes.values() if uno.codigo == unico]
            return suyos[0] if len({(uno.nombre, uno.correo) for uno in suyos}) == 1 else None
        case [(sector, emisor)] if not (procedencia and procedencia.veto(emisor)):
            destinos = {uno.zfill(4) for uno in _valores(contenido, _CABECERAS[sector][1])}
            if unico or destinos == {t.distribuidora.codigo(sector)}:
                return t.agentes_por_codigo.get((sector, emisor))
    return None


def _se_avisa(t: Tramite, carga_id: int) -> bool:
    """Not on a retry, which no longer knows its channel. A silenced copy queues nothing, or it would go later."""
    if t.sin_enviar or not correo.hay_remitente() or silencio.en_silencio():
        return False
    return Carga.objects.filter(pk=carga_id, simulada=False).exclude(via=Carga.Via.REINTENTO).exists()


def _avisar(t: Tramite, ficheros: Sequence[Fichero]) -> None:
    """The same bytes are told of once, and a batch makes one e-mail for each sender."""
    anteriores = Fichero.sin_entrar().filter(huella__in=entre({uno.huella for uno in ficheros}), correo__isnull=False)
    avisados = dict(anteriores.exclude(huella="").values_list("huella", "correo"))
    por_agente: dict[Agente, dict[str, Fichero]] = defaultdict(dict)
    for uno in ficheros:
        if uno.remitente and uno.remitente.correo and not uno.fallo_propio and uno.huella not in avisados:
            por_agente[uno.remitente].setdefault(uno.huella or uno.marca, uno)
    for agente, suyos in por_agente.items():
        cuales = "un fichero suyo no ha entrado" if len(suyos) == 1 else f"{len(suyos)} ficheros suyos no han entrado"
        cuerpo = "\n\n".join(_parrafos(t, agente, list(suyos.values())))
        avisados |= dict.fromkeys(suyos, correo.encolar(f"{t.distribuidora}: {cuales}", cuerpo, [agente.correo]).pk)
    for uno in ficheros:
        uno.correo_id = avisados.get(uno.huella or uno.marca) if uno.remitente else None


def _parrafos(t: Tramite, agente: Agente, ficheros: Sequence[Fichero]) -> Iterator[str]:
    yield f"{agente.nombre}:"
    yield "Lo que sigue no se ha tramitado, y no tendrá otra respuesta. Corríjalo y envíelo de nuevo."
    for uno in ficheros:
        recibido = timezone.localtime(uno.recibido_en, t.distribuidora.zona)
        # Its folders are ours.
        lineas = [f"«{PurePosixPath(uno.nombre).name}», recibido el {recibido:%d/%m/%Y a las %H:%M}:"]
        lineas += [f"- {sin_valores(causa)}" for causa in uno.causas[:CAUSAS_POR_FICHERO]]
        if len(uno.causas) > CAUSAS_POR_FICHERO:
            lineas.append("- Hay más registros que no entraron.")
        if uno.admitidos:
            lineas.append(f"Registros de este fichero que sí han entrado: {uno.admitidos}.")
        yield "\n".join(lineas)
    yield t.distribuidora.nombre
