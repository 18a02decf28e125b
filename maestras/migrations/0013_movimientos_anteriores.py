"""Give earlier movements the key to their request, and gather what requests and the admin had already replaced."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice, zip_longest

from django.db import migrations
from django.db.models import CharField, OuterRef, Subquery, Value
from django.db.models.functions import Concat
from django.utils import timezone

from maestras.herramientas.huellas import huella_de_valor

LOTE = 500
PUNTO, AGENTE = "puntosuministro", "agente"
EN_SERVICIO, SIN_SUMINISTRO = "en_servicio", ("suspendido_impago", "cortado")
SIN_ESTRENAR = ("contratable", "no_contratable", "scr", "glp")
# The table of points has other names for these fields of a contract.
COLUMNAS = {
    "codigo": "codigo_contrato",
    "desde": "contrato_desde",
    "fecha_finalizacion": "contrato_hasta",
    "comercializador_id": "comercializador",
}
SIN_COLUMNA = ("id", "punto_id", "desde", "hasta", "clave_nombre", "clave_apellidos", "potencias_ilegibles")


def enlazar_las_solicitudes(apps, schema_editor):
    cups = apps.get_model("maestras", "PuntoSuministro").objects.filter(pk=OuterRef(OuterRef("punto"))).values("cups")
    nombre = Concat("proceso", Value("/"), "emisor", Value("/"), "referencia", output_field=CharField())
    suyas = apps.get_model("atr", "Solicitud").objects.filter(cups=Subquery(cups)).alias(nombre=nombre)
    suya = suyas.filter(nombre=OuterRef("solicitud")).order_by("repetida", "pk").values("pk")[:1]
    apps.get_model("maestras", "Movimiento").objects.exclude(solicitud="").update(de_solicitud=Subquery(suya))


def reunir_lo_sustituido(apps, schema_editor):
    conexion = schema_editor.connection
    insertar = "INSERT INTO maestras_valorsustituido (huella, punto_id, fecha, solicitud) VALUES (%s, %s, %s, %s)"
    for origen in (_de_los_movimientos(apps), _de_la_administracion(apps)):
        while lote := list(islice(origen, 20 * LOTE)):
            filas = [
                (huella_de_valor(tabla, pk, *valor), pk if tabla == PUNTO else None, fecha.isoformat(), solicitud)
                for tabla, pk, valor, fecha, solicitud in lote
            ]
            with conexion.cursor() as cursor:
                cursor.executemany(insertar, filas)


def _por_lotes(consulta):
    ultimo = 0
    while filas := list(consulta.filter(pk__gt=ultimo).order_by("pk").values()[:LOTE]):
        ultimo = filas[-1]["id"]
        yield filas


def _contratos(apps, puntos):
    por_punto = defaultdict(list)
    for contrato in apps.get_model("maestras", "Contrato").objects.filter(punto__in=puntos).order_by("pk").values():
        por_punto[contrato["punto_id"]].append(contrato)
    return por_punto


def _del_contrato_terminado(contratos, dia):
    """What a contract that ended on that day had, and the one that took over does not."""
    for contrato, siguiente in zip_longest(contratos, contratos[1:]):
        if contrato["hasta"] == dia:
            sigue = siguiente if siguiente and siguiente["desde"] in (dia, None) else {}
            for campo, valor in contrato.items():
                if campo not in SIN_COLUMNA and valor not in (None, "", sigue.get(campo)):
                    yield COLUMNAS.get(campo, campo), f"{valor.normalize():f}" if isinstance(valor, Decimal) else valor


def _de_los_cambios(cambios):
    for campo, (antes, despues) in cambios.items():
        yield COLUMNAS.get(campo, campo), antes
        otro_corte = campo == "estado" and antes in SIN_SUMINISTRO and despues != EN_SERVICIO
        if otro_corte or (campo == "con_impago" and despues):
            yield "estado", EN_SERVICIO


# Requests


def _de_los_movimientos(apps):
    for lote in _por_lotes(apps.get_model("maestras", "Movimiento").objects.exclude(solicitud="")):
        contratos = _contratos(apps, {m["punto_id"] for m in lote})
        for m in lote:
            for valor in {*_de_un_movimiento(m), *_del_contrato_terminado(contratos[m["punto_id"]], m["fecha"])}:
                yield PUNTO, m["punto_id"], valor, m["fecha"], m["solicitud"]


def _de_un_movimiento(m):
    propios = {
        "estado": (m["estado_anterior"], m["estado"]),
        "comercializador": (m["comercializador_anterior_id"], m["comercializador_id"]),
        "titular_documento": (m["titular_anterior"], m["titular_documento"]),
        "contador_numero": (m["contador_anterior"], m["contador"]),
    }
    yield from _de_los_cambios({columna: par for columna, par in propios.items() if par[0] and par[0] != par[1]})
    yield from _de_los_cambios({c: par for c, par in m["cambios"].items() if not c.startswith(("producto ", "auto"))})
    if "autoconsumo" in m["cambios"]:
        # As "CAU (type)", or null.
        antes, despues = ((texto or "").partition(" ")[0] for texto in m["cambios"]["autoconsumo"])
        if antes != despues:
            yield "autoconsumo_cau", antes
    # Format 1 did not always record the state that it found.
    if not m["estado_anterior"]:
        if m["estado"] != EN_SERVICIO:
            yield "estado", EN_SERVICIO
        else:
            estados = SIN_SUMINISTRO if m["comercializador_anterior_id"] else SIN_ESTRENAR
            yield from (("estado", estado) for estado in estados)


# The admin


def _de_la_administracion(apps):
    """The log of changes does not say by which door a point or an agent was changed. The admin's own log does."""
    guardados = defaultdict(list)
    for clave, usuario, pk, momento in (
        apps.get_model("admin", "LogEntry")
        .objects.filter(content_type__app_label="maestras", content_type__model__in=(PUNTO, AGENTE))
        .values_list("object_repr", "user__username", "object_id", "action_time")
    ):
        guardados[clave, usuario].append((momento, int(pk)))
    agentes = {(a.codigo, a.sector): a.pk for a in apps.get_model("maestras", "Agente").objects.all()}
    tablas = ("punto de suministro", "agente", "contrato", "contador", "autoconsumo")
    cambios = apps.get_model("maestras", "CambioMaestro").objects.filter(tabla__in=tablas)
    for lote in _por_lotes(cambios.filter(operacion__in=("alta", "modificación", "borrado"))):
        puntos = apps.get_model("maestras", "PuntoSuministro").objects.filter(cups__in={c["clave"] for c in lote})
        puntos = {punto.cups: punto for punto in puntos.only("cups", "sector")}
        for cambio in lote:
            dia, punto = timezone.localdate(cambio["momento"]), puntos.get(cambio["clave"])
            if cambio["tabla"] in ("punto de suministro", "agente"):
                espera = (
                    (momento - cambio["momento"], pk) for momento, pk in guardados[cambio["clave"], cambio["actor"]]
                )
                pk = next((pk for tardo, pk in espera if timedelta(0) <= tardo < timedelta(minutes=1)), None)
                if pk and cambio["operacion"] == "modificación" and (punto or cambio["tabla"] == "agente"):
                    for valor in _de_los_cambios(cambio["cambios"]):
                        yield PUNTO if punto else AGENTE, punto.pk if punto else pk, valor, dia, ""
            elif punto:
                for valor in _de_una_fila(apps, punto, cambio, agentes):
                    yield PUNTO, punto.pk, valor, dia, ""


def _de_una_fila(apps, punto, cambio, agentes):
    """Only the admin logs a contract, a meter or a self-consumption under its own table."""
    tabla, cambios = cambio["tabla"], cambio["cambios"]
    if cambio["operacion"] == "alta" and tabla != "autoconsumo":
        return
    fin = cambios.get("hasta", [None, None])[1]
    if tabla == "contrato":
        if fin:
            yield from _del_contrato_terminado(_contratos(apps, [punto.pk])[punto.pk], date.fromisoformat(fin))
        for campo, (antes, _) in cambios.items():
            if campo == "comercializador":
                yield campo, antes and agentes.get((antes.partition(" ")[0], punto.sector))
            elif campo == "potencias":
                yield from ((f"potencia_p{n}", una.strip()) for n, una in enumerate((antes or "").split("/"), 1))
            else:
                yield COLUMNAS.get(campo, campo), antes
        return
    yield from ((f"{tabla}_{campo}", antes) for campo, (antes, _) in cambios.items())
    if fin and tabla == "contador":
        retirados = apps.get_model("maestras", "Contador").objects.filter(punto=punto, hasta=fin)
        yield from (("contador_numero", numero) for numero in retirados.values_list("numero", flat=True))


class Migration(migrations.Migration):
    dependencies = [("admin", "0003_logentry_add_action_flag_choices"), ("maestras", "0012_ajustes_sin_suponer")]

    operations = [migrations.RunPython(enlazar_las_solicitudes), migrations.RunPython(reunir_lo_sustituido)]
