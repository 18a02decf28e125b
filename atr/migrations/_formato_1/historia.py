"""Going through the activations in the order in which they were made, a batch at a time."""

from collections import defaultdict

from lxml import etree

from atr.migrations._formato_1 import electricidad, gas
from atr.migrations._formato_1.activacion import ABREN_CONTRATO, ALTAS, Activacion, anotable
from atr.migrations._formato_1.formas import por_lotes

_PROCESOS = (*ABREN_CONTRATO, "A1_04", "A1_44")
_CORTE, _REAPERTURA = "A10011", "A10002"
_EN_SERVICIO, _SUSPENDIDO = "en_servicio", "suspendido_impago"
# As format 1 wrote them in the history.
_ESTADOS = {"«En servicio»": _EN_SERVICIO, "«Suspendido por impago»": _SUSPENDIDO, "«De baja»": "baja"}
_LOS_FIJA_UN_ALTA = {"peaje", "consumo_anual", "caudal_diario"}
_PERIODOS = ("p1", "p2", "p3", "p4", "p5", "p6")


def recuperar_las_activaciones(apps, schema_editor):
    eventos = apps.get_model("atr", "Evento").objects.filter(despues="activada").exclude(antes="activada")
    eventos = eventos.filter(solicitud__proceso__in=_PROCESOS, solicitud__punto__isnull=False)
    modelos = {nombre: apps.get_model("maestras", nombre) for nombre in ("Autoconsumo", "Lectura", "Movimiento")}
    for lote in por_lotes(eventos.values_list("pk", "solicitud", "momento", "detalle")):
        filas = defaultdict(list)
        for a in _activaciones(apps, eventos, lote):
            (electricidad if a.solicitud.proceso == "A3" else gas).recuperar(a)
            contador = a.contador(a.movimiento["contador"])
            comunes = {"punto": a.punto, "fecha": a.fecha, "solicitud": a.identificador}
            if a.lectura:
                filas["Lectura"].append(comunes | a.lectura | {"contador": contador})
            filas["Autoconsumo"] += [uno | {"contrato": c} for c in a.continuaciones() for uno in a.autoconsumos]
            filas["Movimiento"].append(comunes | _partes(a) | _estados(a) | a.movimiento | _medida(a, contador))
        for nombre, columnas in filas.items():
            modelos[nombre].objects.bulk_create(modelos[nombre](**una) for una in columnas)


def _por(filas, campo):
    grupos = defaultdict(list)
    for fila in filas:
        grupos[fila[campo] if isinstance(fila, tuple) else getattr(fila, campo)].append(fila)
    return grupos


def _activaciones(apps, eventos, lote):
    def tabla(nombre, app="maestras"):
        return apps.get_model(app, nombre).objects.order_by("pk")

    solicitudes = tabla("Solicitud", "atr").in_bulk([fila[1] for fila in lote])
    puntos = tabla("PuntoSuministro").in_bulk({una.punto_id for una in solicitudes.values()})
    cups = [punto.cups for punto in puntos.values()]
    contratos = _por(tabla("Contrato").filter(punto__in=puntos), "punto_id")
    contadores = _por(tabla("Contador").filter(punto__in=puntos), "punto_id")
    enviados = tabla("Mensaje", "atr").filter(solicitud__in=solicitudes, paso__in=("A3", "A15", "05"))
    mensajes = dict(enviados.values_list("solicitud", "xml"))
    cambios = tabla("CambioMaestro").filter(clave__in=cups, tabla="punto de suministro")
    cambios = _por(cambios.values_list("clave", "momento", "cambios"), 0)
    altas = eventos.filter(solicitud__cups__in=cups, solicitud__proceso__in=ALTAS)
    altas = _por(altas.values_list("solicitud__punto", "pk", "solicitud"), 0)
    for evento, pk, momento, detalle in lote:
        punto = puntos[solicitudes[pk].punto_id]
        despues = {campo for _, cuando, campos in cambios[punto.cups] if cuando >= momento for campo in campos}
        if any(otro > evento for _, otro, _ in altas[punto.pk]):
            despues |= _LOS_FIJA_UN_ALTA
        codigos = tuple(f"{alta:010d}" for _, _, alta in altas[punto.pk])
        yield Activacion(
            solicitudes[pk],
            momento,
            detalle,
            etree.fromstring(bytes(mensajes[pk])) if pk in mensajes else None,
            punto,
            contratos[punto.pk],
            contadores[punto.pk],
            despues,
            {campos["contador_numero"][1] for *_, campos in cambios[punto.cups] if "contador_numero" in campos},
            abiertos_por_altas=frozenset(uno.pk for uno in contratos[punto.pk] if uno.codigo.endswith(codigos)),
        )


def _partes(a):
    s, contrato = a.solicitud, a.contrato
    titular = contrato.titular_documento if contrato else s.titular_documento
    antes = despues = (s.agente_id, titular)
    if s.proceso in ALTAS:
        antes = (None, "")
    elif s.proceso in ABREN_CONTRATO:
        anterior = a.contrato_anterior
        antes = (anterior.comercializador_id, anterior.titular_documento) if anterior else (s.saliente_id, "")
    elif s.proceso == "A1_04":
        despues = (None, "")
    return {
        "proceso": s.proceso,
        "momento": a.momento,
        "codigo_contrato": contrato.codigo if contrato else "",
        **dict(zip(("comercializador_anterior_id", "titular_anterior"), antes, strict=True)),
        **dict(zip(("comercializador_id", "titular_documento"), despues, strict=True)),
    }


def _estados(a):
    """Format 1 did not always record the state before: it is then left blank."""
    s, antes, despues = a.solicitud, "", _EN_SERVICIO
    if s.proceso == "A1_42":
        antes = _SUSPENDIDO if "Punto reconectado" in a.detalle else _EN_SERVICIO
    elif s.proceso == "A13_50":
        antes = despues = _SUSPENDIDO if a.enviado("enservicio") == "N" else _EN_SERVICIO
    elif s.proceso == "A1_04":
        despues = "baja"
    elif s.proceso == "A1_44":
        despues = next((estado for rotulo, estado in _ESTADOS.items() if rotulo in a.detalle), a.punto.estado)
        antes = {_CORTE: _EN_SERVICIO, _REAPERTURA: ""}.get(s.tipo, despues)
    elif a.contrato_anterior:
        antes = "baja"
    return {"estado_anterior": antes, "estado": despues}


def _medida(a, contador):
    serie = anterior = a.movimiento["contador"] or (contador.numero if contador else "")
    if a.movimiento["contador"] and contador and contador.desde == a.fecha and serie not in a.importados:
        retirados = [uno.numero for uno in a.contadores if uno.pk < contador.pk and uno.hasta == a.fecha]
        anterior = retirados[-1] if retirados else ""
    periodos = [anotable(a.lectura.get(periodo)) for periodo in _PERIODOS]
    while periodos and periodos[-1] is None:
        periodos.pop()
    return {
        "contador_anterior": anterior,
        "contador": serie,
        "lectura": a.lectura.get("valor"),
        "periodos": periodos,
        "tipo_lectura": a.lectura.get("tipo", ""),
    }
