"""The pages that staff use, by kind, in an inflated demo."""

from datetime import timedelta
from typing import Any

from django.contrib import admin
from django.db.models import Count
from django.urls import reverse
from django.utils import timezone

from atr.demo import datos
from atr.informes.definicion import INFORMES
from atr.listados.colas import COLAS
from atr.models import Espera, Fichero, Solicitud
from atr.nucleo.catalogo import de_oficio
from atr.web import informes  # noqa: F401 - it registers some of the reports
from bench.inflado import BASE
from maestras.models import Contador, Contrato, PuntoSuministro, Sector

SECTORES = ("", *Sector.values)


def _con(ruta: str, *argumentos: Any, **parametros: Any) -> str:
    return reverse(ruta, args=argumentos, query={nombre: valor for nombre, valor in parametros.items() if valor})


def busquedas() -> dict[str, list[str]]:
    copia = Solicitud.objects.filter(pk__gte=BASE).earliest("pk")
    contrato = Contrato.objects.filter(pk__gte=BASE, hasta=None).exclude(correo="").earliest("pk")
    punto, (nombre, apellido, _) = contrato.punto, datos.persona(0)
    contador = Contador.objects.filter(pk__gte=BASE).earliest("pk").numero
    textos = {
        "Identifiers": (
            *(copia.cups, copia.referencia, contrato.titular_documento, contrato.codigo),
            *(contrato.telefono, contrato.correo, contador),
        ),
        "A name or an address": (
            *(contrato.titular, f"{contrato.titular_apellido1} {punto.calle} {punto.numero}"),
            f"{nombre} {apellido} calle mayor 7 madrid",
        ),
        "Common words": (
            apellido,
            f"{apellido} {nombre}",
            "calle",
            "madrid",
            "calle mayor madrid",
            "san",
            "7",
            "de la",
        ),
        "Prefixes": (
            *(copia.cups[:8], apellido[:3], f"{nombre[:3]} {apellido[:3]} may mad", "villa", "calle gar", "ma ga"),
            *(contrato.telefono[:6], contador[:-2]),
        ),
        "Nothing found": (f"{nombre} Zzz", "calle madrid zzz", "calle madrid mayor 7 8 9", "699999999"),
    }
    return {grupo: [_con("buscar", q=texto) for texto in suyos] for grupo, suyos in textos.items()}


def direcciones() -> dict[str, list[str]]:
    hoy = timezone.localdate()
    hace_un_ano = {"desde": hoy - timedelta(395), "hasta": hoy - timedelta(365)}
    copia = Solicitud.objects.filter(pk__gte=BASE, estado="activada", proceso="A1_02").earliest("pk")
    proceso, agente = copia.proceso, copia.agente_id
    contrato = Contrato.objects.filter(hasta=None).exclude(titular_apellido2="").earliest("pk")
    fichero = Fichero.objects.earliest("pk")
    # The demo's own requests, because they have their XML.
    de_la_demo = Solicitud.objects.filter(pk__lt=BASE).annotate(pasos=Count("eventos")).order_by("pasos", "pk")
    las_mas_largas = dict(de_la_demo.values_list("proceso", "pk")).values()
    de_lecturas = [de_la_demo.filter(proceso=uno, tipo="009").latest("pk").pk for uno in ("A1_48", "R1")]
    puntos = [PuntoSuministro.objects.filter(pk__gte=BASE, sector=uno).earliest("pk") for uno in Sector.values]
    return {
        "Home": [_con("hoy", sector=sector) for sector in SECTORES],
        "Queues": [_con("solicitudes", cola=cola) for cola in COLAS],
        "Lists in progress": [
            *(_con("solicitudes", sector=sector) for sector in SECTORES),
            *(_con("solicitudes", orden=orden) for orden in ("cups", "-recibida", "agente", "solicitud")),
            _con("solicitudes", proceso=proceso, agente=agente),
            _con("solicitudes", espera=Espera.SIN_LECTURA),
            _con("solicitudes", pagina=100),
        ],
        "Lists of all requests": [
            *(_con("solicitudes", cola="todas", sector=sector) for sector in SECTORES),
            _con("solicitudes", estado="activada", agente=agente),
            _con("solicitudes", estado="cerrada", proceso=proceso),
            _con("solicitudes", cola="todas", espera=Espera.TELEMEDIDA),
            _con("solicitudes", cola="todas", vence_hasta=hoy - timedelta(365)),
            _con("solicitudes", cola="todas", fichero=copia.fichero_id),
            _con("solicitudes", cola="terminadas", **{f"recibida_{cabo}": dia for cabo, dia in hace_un_ano.items()}),
        ],
        "Grid of activations": [_con("activaciones", sector=sector) for sector in SECTORES],
        "Crews' list": [
            *(_con("partes", sector=sector) for sector in SECTORES),
            _con("partes", municipio=puntos[0].municipio),
        ],
        "Proposals and notices": [
            *(_con("por_iniciar", codigo) for codigo, (modelo, _) in de_oficio().items() if modelo.por_iniciar(hoy)),
            _con("avisos_a_consumidores"),
        ],
        "Reports": [
            *(_con("informes", informe=informe) for informe in INFORMES),
            *(_con("informes", sector=sector) for sector in Sector.values),
            _con("informes", informe="plazos", agente=agente),
        ],
        "A request": [_con("solicitud", pk) for pk in sorted({*las_mas_largas, *de_lecturas})],
        "A supply point": [_con("punto", cups) for cups in (copia.cups, *(punto.cups for punto in puntos))],
        "Searches": [url for suyas in busquedas().values() for url in suyas],
        "Mailbox": [
            *map(_con, ("buzon", "ficheros", "mensajes", "descargas", "cargar_lecturas", "cargar_puntos")),
            *(_con("ficheros", ver=ver) for ver in ("por_atender", "no_entraron")),
            _con("ficheros", **hace_un_ano),
            _con("ficheros", nombre="ninguno"),
            _con("fichero", fichero.pk),
            *(_con("mensajes", ver=ver) for ver in ("con_error", "sin_enviar", "sin_confirmar")),
            _con("mensajes", destinatario=agente),
            _con("mensajes", **hace_un_ano),
        ],
        "Admin": [
            *(_con(f"admin:{m._meta.app_label}_{m._meta.model_name}_changelist") for m in admin.site._registry),
            _con("admin:atr_solicitud_changelist", proceso=proceso, estado__exact="cerrada"),
            *(
                _con(f"admin:maestras_{modelo}_changelist", q=copia.cups)
                for modelo in ("puntosuministro", "lectura", "movimiento")
            ),
            _con("admin:maestras_puntosuministro_changelist", q=contrato.titular_apellido1),
            _con("admin:maestras_puntosuministro_changelist", estado__exact="no_contratable"),
            _con("admin:maestras_puntosuministro_change", copia.punto_id),
        ],
    }


def de_informes() -> dict[str, dict[str, str]]:
    """By period, each report, and the lists behind some of their largest figures."""
    hoy = timezone.localdate()
    fin = hoy - timedelta(60)
    periodos: dict[str, dict[str, Any]] = {
        "the last 90 days": {},
        "a closed year": {"desde": str(fin - timedelta(364)), "hasta": str(fin), "al": str(fin)},
        "the whole history": {"desde": str(hoy - timedelta(4 * 365))},
    }
    cifras = (
        *(("plazos", "respuesta", "En plazo"), ("volumen", "procesos", "Total")),
        *(("volumen", "agentes", "Total"), ("tiempos", "dias", "Activadas")),
    )
    return {
        titulo: {informe: _con("informes", informe=informe, **periodo) for informe in INFORMES}
        | {
            f"list of {informe}/{tabla}": _con(
                "detras_de_la_cifra", informe=informe, apartado=tabla, columna=columna, **periodo
            )
            for informe, tabla, columna in cifras
        }
        for titulo, periodo in periodos.items()
    }
