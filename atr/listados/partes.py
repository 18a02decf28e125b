"""The crews' work orders of a day, by municipality."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, prefetch_related_objects

from atr.buzon import en_camino
from atr.formatos.datos import lista
from atr.listados import colas
from atr.models import Estado, Seguimiento, Solicitud, Visita
from atr.servicios.visibilidad import con_visita
from atr.servicios.vistazos import reparos_para_salir
from maestras.herramientas.relacionadas import agrupar
from maestras.models import PuntoSuministro
from maestras.registro import vecinas
from maestras.registro.lecturas import mostrar
from maestras.registro.presentacion import localidad
from maestras.tablas.codigos import Codigos
from maestras.tablas.territorio import lugar_de

# In the list for printing. On screen they go a page at a time.
MAX_PARTES = 300
# The fields, in either sector's messages, that tell a crew whom to ask for and what to know.
_NOMBRES = (
    *("contactname", "firstname", "familyname1", "familyname2", "lastname", "secondname"),
    *("newfirstname", "newfamilyname1", "newfamilyname2"),
    *("PersonaDeContacto", "NombreDePila", "PrimerApellido", "SegundoApellido", "RazonSocial"),
)
_TELEFONOS = ("contactphonenumber", "contacttelephone", "telephone", "newtelephone", "Telefono")
_COMENTARIOS = ("extrainfo", "Comentarios")
_SIN_INCIDENCIA = (Estado.ACEPTADA, Estado.EN_CAMPO, Estado.POR_RECONECTAR)
_INTERIOR = {"duplicador": "", "portal": "portal", "escalera": "esc.", "piso": "piso", "puerta": "puerta"}


@dataclass(slots=True)
class Contacto:
    papel: str
    nombres: list[str] = field(default_factory=list)
    telefonos: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Parte:
    solicitud: Any
    # The pending one.
    visita: Visita | None
    tarea: str
    direccion: str
    contactos: list[Contacto]
    comentarios: list[str]
    ultima_lectura: str
    # Why the work must not be done that day.
    reparo: str
    # The one that comes of an unread message, which the job's own page does not otherwise tell.
    sin_leer: str


@dataclass(frozen=True, slots=True)
class Municipio:
    # As the filter takes it.
    clave: str
    titulo: str
    partes: list[Parte]


# An application whose requests have visits may tell the crews more: it takes a page's sheets, and returns them.
COMPLETAN: list[Callable[[list[Parte]], list[Parte]]] = []


def trabajos() -> QuerySet[Solicitud]:
    return colas.pendientes().filter(con_visita(), punto__isnull=False)


def del_dia(dia: date, hoy: date | None = None) -> QuerySet[Solicitud]:
    """Those booked for it and, with no visit, those foreseen. Today's also has what is started or overdue.

    With no `hoy`, it is the list as it stands on that day itself.
    """
    es_hoy = hoy in (None, dia)

    def le_toca(comparacion: str) -> Q:
        vence_antes = Q((f"vence__{comparacion}", dia), adelantable=True, fecha_prevista__gt=dia)
        return Q((f"fecha_prevista__{comparacion}", dia)) | vence_antes

    comparacion = "lte" if es_hoy else "exact"
    toca = Q((f"fecha_visita__{comparacion}", dia)) | Q(le_toca(comparacion), fecha_visita=None)
    # No visit keeps a reconnection waiting.
    toca |= Q(le_toca("lte"), reconecta=True, estado__in=_SIN_INCIDENCIA)
    if not es_hoy:
        return trabajos().filter(toca)
    parados = Q(Q(aplazada_hasta=None) | Q(aplazada_hasta__lte=dia), estado=Estado.EN_INCIDENCIA, anulacion=None)
    return colas.pendientes().filter((con_visita() & (toca | Q(estado=Estado.EN_CAMPO))) | parados, punto__isnull=False)


def clave_de_municipio(provincia: str, municipio: str) -> str:
    """INE's five digits, however they were written. A town that cannot be told has only its province."""
    return lugar_de(provincia, municipio).municipio or provincia.zfill(2)


def en_orden_de_ruta(consulta: QuerySet[Solicitud]) -> list[tuple[int, str]]:
    """Each one's id and its municipality's key. Finding them is the slow part, so a page does it only once."""
    hora = Subquery(Visita.objects.filter(solicitud=OuterRef("pk"), resultado="").order_by().values("desde"))
    ordenadas = consulta.order_by(
        hora.asc(nulls_last=True), "punto__codigo_postal", "punto__calle", "punto__numero", "pk"
    )
    filas = ordenadas.values_list("pk", "reconecta", "punto__provincia", "punto__municipio")
    ruta = [(not reconecta, clave_de_municipio(*lugar), pk) for pk, reconecta, *lugar in filas]
    return [(pk, clave) for _, clave, pk in sorted(ruta, key=lambda parada: parada[:2])]


def por_municipio(partes: Sequence[Parte], codigos: Codigos) -> list[Municipio]:
    """They keep their order, so a municipality with a reconnection comes before those with none."""
    grupos: dict[str, list[Parte]] = defaultdict(list)
    for parte in partes:
        grupos[clave_de_municipio(parte.solicitud.punto.provincia, parte.solicitud.punto.municipio)].append(parte)
    return [Municipio(clave, nombre_de_municipio(clave, codigos), suyos) for clave, suyos in grupos.items()]


def nombre_de_municipio(clave: str, codigos: Codigos) -> str:
    donde = localidad(clave[:2], clave, codigos)
    if codigos.municipio("", clave):
        return donde
    nombre = f"Municipio {clave}" if clave[2:] else "Sin municipio"
    return f"{nombre} · Provincia: {donde.title()}" if donde else nombre


def preparar(solicitudes: Sequence[Any], dia: date, codigos: Codigos) -> list[Parte]:
    """In a fixed number of queries."""
    prefetch_related_objects(solicitudes, "punto", "agente", "asignada", "cuadrilla")
    agrupar([solicitud.punto for solicitud in solicitudes])
    respuestas = defaultdict(list)
    for respuesta in Seguimiento.objects.filter(solicitud__in=[s.pk for s in solicitudes]).order_by("-pk"):
        respuestas[respuesta.solicitud_id].append(("Tras la incidencia", respuesta.datos))
    citadas = Visita.objects.filter(solicitud__in=[s.pk for s in solicitudes if s.fecha_visita], resultado="")
    visitas = {visita.solicitud_id: visita for visita in citadas}
    sin_leer = en_camino.reparos_para_empezar(solicitudes)
    reparos, partes = sin_leer | reparos_para_salir(solicitudes, dia), []
    for s in solicitudes:
        mensajes = [*respuestas[s.pk], ("En la solicitud", s.datos)]
        partes.append(
            Parte(
                s,
                visitas.get(s.pk),
                _tarea(s, codigos),
                direccion_completa(s.punto, codigos),
                _contactos(mensajes, s.punto),
                [texto for _, datos in mensajes for campo, texto in _campos(datos) if campo in _COMENTARIOS and texto],
                ultima_real(s.punto),
                reparos.get(s.pk, ""),
                sin_leer.get(s.pk, ""),
            )
        )
    for completar in COMPLETAN:
        partes = completar(partes)
    return partes


def _tarea(solicitud: Any, codigos: Codigos) -> str:
    # Its own title would tell the crew to cut.
    if solicitud.estado == Estado.POR_RECONECTAR:
        return "Reconectar el suministro"
    return ": ".join(filter(None, (solicitud.titulo, solicitud.rotulo_de_tipo(codigos))))


def ultima_real(punto: PuntoSuministro) -> str:
    real = vecinas.ultima_real(punto)
    return f"{mostrar(real, punto.sector)} el {real.fecha:%d/%m/%Y}" if real else ""


def calle_y_numero(punto: PuntoSuministro, codigos: Codigos) -> str:
    via = codigos.etiqueta(f"tipo_via_{punto.sector}", punto.tipo_via).capitalize() or punto.tipo_via
    return f"{via} {punto.calle} {punto.numero}".strip()


def direccion_completa(punto: PuntoSuministro, codigos: Codigos) -> str:
    interior = (f"{rotulo} {valor}" for campo, rotulo in _INTERIOR.items() if (valor := getattr(punto, campo)))
    poblacion = f"{punto.codigo_postal} {codigos.municipio(punto.provincia, punto.municipio)}"
    partes = (calle_y_numero(punto, codigos), *interior, punto.aclarador, poblacion)
    return ", ".join(filter(None, map(str.strip, partes)))


def _campos(datos: Any) -> Iterator[tuple[str, Any]]:
    for campo, valores in datos.items() if isinstance(datos, dict) else ():
        for valor in lista(valores):
            yield campo, valor
            yield from _campos(valor)


def _contactos(mensajes: Sequence[tuple[str, Any]], punto: PuntoSuministro) -> list[Contacto]:
    """The most recent word first. One that adds nothing to those before it is left out."""
    contactos = []
    for papel, datos in mensajes:
        bloques = [datos, *(valor for _, valor in _campos(datos) if isinstance(valor, dict))]
        nombres = [" ".join(bloque[c] for c in _NOMBRES if isinstance(bloque.get(c), str)) for bloque in bloques]
        telefonos = [_telefono(valor) for campo, valor in _campos(datos) if campo.rstrip("123") in _TELEFONOS]
        contactos.append(Contacto(papel, nombres, telefonos))
    if contrato := punto.contrato:
        contactos.append(Contacto("Contacto", [contrato.contacto_nombre], [contrato.contacto_telefono]))
        contactos.append(Contacto("Titular", [contrato.titular], [contrato.telefono, contrato.telefono2]))
    vistos = {""}
    for contacto in contactos:
        for valores in (contacto.nombres, contacto.telefonos):
            valores[:] = [valor for valor in dict.fromkeys(valores) if valor not in vistos]
            vistos.update(valores)
    return [contacto for contacto in contactos if contacto.nombres or contacto.telefonos]


def _telefono(valor: Any) -> str:
    if not isinstance(valor, dict):
        return str(valor or "")
    prefijo = str(valor.get("PrefijoPais") or valor.get("telephoneprefix") or "").lstrip("+0")
    numero = valor.get("Numero") or valor.get("telephonenumber") or ""
    return f"+{prefijo} {numero}" if numero and prefijo not in ("", "34") else str(numero)
