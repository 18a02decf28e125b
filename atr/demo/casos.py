"""The stories that the demo plays. Each yields the day on which it goes on, and stops wherever today finds it."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from atr.demo import contadores, datos, mensajes
from atr.demo.casos_de_r1 import reclamacion_electrica
from atr.demo.casos_directos import queja_por_una_cita, queja_por_una_lectura, queja_sin_punto
from atr.demo.mesa import CUR, Caso, Mesa
from atr.models import Solicitud
from maestras.models import Distribuidora

GRAN_CONSUMO = 240_000
LECTURA = {"reading": {"readingdate": "2026-01-15", "readingvalue": "2140"}}


def _pedir_cambio(m: Mesa, punto: int, nuevo: mensajes.Remitente, **campos: Any) -> str:
    ref = m.referencia()
    m.enviar(nuevo.cambio(ref, punto, **campos))
    return nuevo.id("A1_42", ref)


def _pedir_cambio_simple(m: Mesa, punto: int, nuevo: mensajes.Remitente, **campos: Any) -> str:
    m.enviar(nuevo.cambio_simple(ref := m.referencia(), punto, **campos))
    return nuevo.id("A1_02", ref)


def _el(dia: date) -> dict[str, Any]:
    return {"modeffectdate": "04", "reqtransferdate": dia}


def _cuando(m: Mesa) -> dict[str, Any]:
    variantes: list[dict[str, Any]] = [{}, {}, {"modeffectdate": "01"}, _el(m.en(5, 20))]
    return m.azar.choice(variantes)


def cambio(m: Mesa, *, se_olvida: bool = False) -> Caso:
    """With a product. It finishes by itself, unless its meter has no readings and staff forget it."""
    punto, _, nuevo = m.en_servicio(leido=not se_olvida)
    _pedir_cambio(m, punto, nuevo, **_cuando(m), **(mensajes.nuevo_titular(punto + 5000) if punto % 5 == 0 else {}))
    yield m.hoy


def cambio_simple(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio()
    _pedir_cambio_simple(m, punto, nuevo, **_cuando(m))
    yield m.hoy


def cambio_de_titular(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio()
    yield m.enviar(nuevo.cambio_con_modificacion(m.referencia(), punto, **_cuando(m)))


def modificacion(m: Mesa) -> Caso:
    punto, vigente, _ = m.en_servicio()
    yield m.enviar(vigente.modificacion(m.referencia(), punto, **_cuando(m)))


def cambio_con_lectura_del_cliente(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio()
    _pedir_cambio_simple(m, punto, nuevo, **_el(dia := m.en(4)))
    yield dia
    m.leer(punto, dia, "cliente")


def cambio_de_gran_consumo(m: Mesa) -> Caso:
    """Its next real reading is split between the two retailers."""
    punto, _, nuevo = m.en_servicio(leido=False, consumo_anual=GRAN_CONSUMO, peaje="R4", contador_digitos=7)
    m.leer(punto, m.en(-14, -10), kwh_al_ano=GRAN_CONSUMO)
    _pedir_cambio_simple(m, punto, nuevo, **_el(m.en(3)))
    yield m.en(20)
    m.leer(punto, m.hoy, kwh_al_ano=GRAN_CONSUMO)


def cambio_que_espera(m: Mesa, *, con_lectura: bool = True, se_atiende: bool = False, **columnas: Any) -> Caso:
    """For want of a reading, or of one of the point's `columnas`."""
    punto, _, nuevo = m.en_servicio(leido=False, **columnas)
    if con_lectura:
        m.leer(punto, m.en(-40, -20))
    solicitud = _pedir_cambio_simple(m, punto, nuevo, **_el(m.hoy))
    yield m.en(1)
    if se_atiende:
        m.activar(solicitud)


def cambio_sin_factor(m: Mesa) -> Caso:
    """From before the factor was set."""
    punto, _, nuevo = m.en_servicio(leido=False)
    m.leer(punto, m.en(-40, -20))
    Distribuidora.objects.update(kwh_por_m3=None)
    solicitud = _pedir_cambio_simple(m, punto, nuevo, **_el(m.hoy))
    yield m.en(1)
    m.activar(solicitud)
    Distribuidora.objects.update(kwh_por_m3=contadores.KWH_POR_M3)


def cambio_de_un_esencial(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio(esencial="3")
    _pedir_cambio_simple(m, punto, nuevo, essentialtype="0", **_el(m.hoy))
    yield m.hoy


def cambio_con_reconexion(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio(estado="suspendido_impago")
    _pedir_cambio_simple(m, punto, nuevo, **_el(m.en(1)))
    yield m.hoy


def reapertura(m: Mesa) -> Caso:
    punto, vigente, _ = m.en_servicio(estado="suspendido_impago")
    yield m.enviar(vigente.actuacion(m.referencia(), punto, "A10002", extrainfo="Llamar antes: hay un bebé en casa."))


def sin_terminar(guion: Callable[[Mesa], Caso], m: Mesa) -> Caso:
    """The same story, but its field work is still to be done."""
    caso = guion(m)
    while True:
        m.sin_cuadrillas = True
        try:
            dia = next(caso, None)
        finally:
            m.sin_cuadrillas = False
        if dia is None:
            return
        yield dia


def cambio_rechazado(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio()
    errores = [{"documentnum": datos.nif(punto + 1)}] * 3 + [{"cups": datos.cups(70_000 + punto)}] * 2
    errores += [{"modeffectdate": "04"}, {"modeffectdate": "04", "reqtransferdate": f"{m.en(45)}"}]
    _pedir_cambio(m, punto, nuevo, **m.azar.choice(errores))
    yield m.hoy


def cambio_con_incidencia(m: Mesa, *, responde: bool = True, se_cierra: bool = True) -> Caso:
    punto, _, nuevo = m.en_servicio()
    solicitud = _pedir_cambio(m, punto, nuevo)
    yield m.en(1)
    m.hacer("campo", solicitud, "abrir_incidencia", motivo="031", texto="Nadie abre en la visita de la mañana.")
    m.asignar(solicitud, "campo", "El portero dice que vuelven por la tarde.")
    if responde:
        yield m.en(2, 5)
        contacto = {"contactname": "Portería", "contacttelephone1": datos.telefono(punto + 1)}
        yield m.enviar(nuevo.respuesta_a_incidencia("42", int(m.ver(solicitud).referencia), punto, contact=contacto))
    if responde and se_cierra:
        yield m.en(1, 3)
        m.hacer("campo", solicitud, "cerrar_incidencia")
        m.activar(solicitud)


def cambio_anulado(m: Mesa, *, se_aprueba: bool = True) -> Caso:
    punto, _, nuevo = m.en_servicio()
    solicitud = _pedir_cambio(m, punto, nuevo, modeffectdate="04", reqtransferdate=m.en(25))
    yield m.en(1)
    yield m.enviar(nuevo.anulacion(m.referencia(), punto))
    if se_aprueba:
        yield m.en(1, 3)
        m.hacer("supervision", solicitud, "aprobar_anulacion")


def baja(m: Mesa, *, con_cambio: bool = False) -> Caso:
    (punto, vigente, nuevo), ref = m.en_servicio(), m.referencia()
    yield m.enviar(vigente.baja(ref, punto, m.azar.choice(["01", "01", "02"])))
    solicitud = vigente.id("A1_04", ref)
    if con_cambio:
        yield m.en(1)
        _pedir_cambio_simple(m, punto, nuevo, **_el(m.en(15)))
        return
    yield from m.dia_de_cese(solicitud)
    m.activar(solicitud)


def baja_por_revisar(m: Mesa) -> Caso:
    punto, vigente, _ = m.en_servicio()
    yield m.enviar(vigente.baja(m.referencia(), punto, "09"))


def traspaso(m: Mesa, *, el_cur_acepta: bool = True) -> Caso:
    (punto, vigente, _), ref = m.en_servicio(), m.referencia()
    yield m.enviar(vigente.baja(ref, punto, "05"))
    yield m.en(1, 2)
    ofrecido = Solicitud.objects.get(proceso="A13_50", cups=datos.cups(punto))
    rechazo = {} if el_cur_acepta else {"result": "05", "resultreason": "R97"}
    yield m.enviar(CUR.respuesta_al_traspaso(ofrecido.codigo, punto, **rechazo))
    solicitud = ofrecido.identificador if el_cur_acepta else vigente.id("A1_04", ref)
    yield m.prevista(solicitud)
    m.activar(solicitud)


def traspaso_de_un_esencial(m: Mesa) -> Caso:
    punto, vigente, _ = m.en_servicio(esencial="3")
    yield m.enviar(vigente.baja(m.referencia(), punto, "05"))
    yield m.en(1)
    ofrecido = Solicitud.objects.get(proceso="A13_50", cups=datos.cups(punto))
    yield m.enviar(CUR.respuesta_al_traspaso(ofrecido.codigo, punto, result="05", resultreason="R97"))


def corte(m: Mesa, *, despues: str = "reapertura") -> Caso:
    (punto, vigente, nuevo), ref = m.en_servicio(), m.referencia()
    yield m.enviar(vigente.actuacion(ref, punto))
    solicitud = vigente.id("A1_44", ref)
    if despues == "anulacion":
        yield m.en(1, 2)
        yield m.enviar(vigente.anulacion_por_referencia(m.referencia(), ref, extrainfo="El cliente ha pagado."))
        yield m.en(2, 3)
        m.hacer("supervision", solicitud, "aprobar_anulacion")
        return
    yield from m.dia_de_cese(solicitud)
    m.hacer("campo", solicitud, "activar")
    yield m.en(2, 6)
    if despues == "cambio":
        solicitud = _pedir_cambio(m, punto, nuevo)
    else:
        m.enviar(vigente.actuacion(ref := m.referencia(), punto, "A10002"))
        solicitud = vigente.id("A1_44", ref)
    yield m.hoy
    yield m.prevista(solicitud)
    m.activar(solicitud)


def alta_de_gas(m: Mesa, *, en_obras: bool = False, renuncia: bool = False) -> Caso:
    (punto, nuevo), ref = m.libre(gas=True), m.referencia()
    if en_obras:
        m.cambiar_punto(datos.punto_de_gas(punto, estado="scr", fecha_fin_infraestructura=m.en(30)))
    yield m.enviar(nuevo.alta_de_gas(ref, punto))
    solicitud = nuevo.id("A1_38", ref)
    yield m.en(1)
    if en_obras:
        m.cambiar_punto(datos.punto_de_gas(punto, estado="scr", fecha_fin_infraestructura=m.en(45)))
        return
    m.hacer("campo", solicitud, "comunicar", motivo="050", fecha=m.ver(solicitud).fecha_prevista)
    m.hacer("campo", solicitud, "iniciar_trabajos")
    yield m.prevista(solicitud)
    if renuncia:
        m.hacer("campo", solicitud, "rechazar_en_campo", motivo="R86", texto="Ha optado por aerotermia.")
    else:
        m.activar(solicitud, lectura=0, **datos.contador(punto))


def alta_electrica(m: Mesa, *, se_anula: bool = False, se_rechaza: bool = False) -> Caso:
    (punto, nuevo), ref = m.libre(gas=False), m.referencia()
    generador = {"PotInstaladaGen": 4000, "TipoInstalacion": "01", "EsquemaMedida": "A"}
    cau = {"CAU": f"{datos.cups(punto)}0FA000", "TipoAutoconsumo": "12", "TipoSubseccion": "21"}
    contrato = {"Autoconsumo": {"DatosCAU": cau | {"DatosInstGen": generador}}} if punto % 3 == 0 else {}
    documentos = {"RegistroDoc": {"TipoDocAportado": "01", "DireccionUrl": f"https://example.org/cie/{punto}.pdf"}}
    vatios = 17_000 if se_rechaza else m.azar.choice((3450, 4600, 5750))
    mensaje = nuevo.alta_electrica(
        ref, punto, potencias=(vatios, vatios), Contrato=contrato, RegistrosDocumento=documentos
    )
    yield m.enviar(mensaje)
    solicitud = nuevo.id("A3", ref)
    if se_anula:
        yield m.enviar(nuevo.anulacion_electrica(ref, punto))
        yield m.en(3)
        m.hacer("supervision", solicitud, "aprobar_anulacion")
    elif not se_rechaza:
        yield m.prevista(solicitud)
        m.activar(solicitud, **({"tecnologia_generador": "b11"} if contrato else {}))
        for numero in range(0 if m.sin_cuadrillas else 5):
            periodos = {
                f"lectura_p{p}": numero * (14 + 9 * p) + (numero * p + punto) % 9 * bool(numero) for p in (1, 2, 3)
            }
            tipo = "cliente" if numero == 3 else "real"
            m.cargar_lecturas([{"cups": datos.cups(punto), "fecha": m.hoy, "tipo": tipo, **periodos}])
            yield m.en(14)


def reclamacion(m: Mesa, *, curso: str = "directa") -> Caso:
    (punto, vigente, _), ref = m.en_servicio(), m.referencia()
    solicitud = vigente.id("A1_48", ref)
    hacer = partial(m.hacer, "reclamaciones", solicitud)
    documento = {"date": m.hoy, "doctype": "01", "url": f"https://example.org/documentos/{ref}.pdf"}
    campos = {"registerdoclist": {"registerdoc": documento}, "priority": str(ref % 2), "legallimitdate": m.en(30)}
    yield m.enviar(
        vigente.reclamacion(ref, punto, **campos, **({"claimreferencelist": None} if curso == "incompleta" else {}))
    )
    if curso == "incompleta":
        return
    m.asignar(solicitud, "reclamaciones")
    yield m.en(1, 3)
    if curso == "anulada":
        yield m.enviar(vigente.anulacion_por_referencia(m.referencia(), ref, "102"))
        m.hacer("supervision", solicitud, "aprobar_anulacion")
    elif curso == "sin_respuesta":
        hacer("solicitar_informacion", tipo="05", texto="Necesitamos el IBAN para hacer el abono.")
    elif curso == "directa":
        yield m.en(4, 22)
        hacer("cerrar", resultado="02", texto="La lectura facturada coincide con la fotografía del lector.")
    else:
        hacer("solicitar_retipificacion", subtipo="036", texto="Para refacturar hacen falta la lectura y su fecha.")
        yield m.en(2, 5)
        yield m.enviar(vigente.informacion_de_reclamacion(ref, "03", claimreferencelist={"claimreference": LECTURA}))
        hacer("retipificar", subtipo="036")
        hacer("anotar_accion", texto="Refacturar el último periodo con la lectura aportada.", tipo="refacturacion")
        yield m.en(5, 9)
        hacer("completar_accion", numero=1)
        hacer("cerrar", resultado="01", texto="Emitida la factura rectificativa.", importe="23,40")
        yield m.en(4, 8)
        hacer("anotar_pago", fecha=m.hoy)


def con_revision_manual(m: Mesa) -> Caso:
    (punto, vigente, _), (otro, _, nuevo) = m.en_servicio(), m.en_servicio()
    m.entregar()
    Distribuidora.objects.update(revision_manual=["A1_42", "A1_48"])
    m.enviar(vigente.reclamacion(m.referencia(), punto))
    _pedir_cambio(m, otro, nuevo)
    m.entregar()
    Distribuidora.objects.update(revision_manual=[])
    yield m.hoy


def ficheros_que_no_entran(m: Mesa) -> Caso:
    punto, _, nuevo = m.en_servicio()
    m.enviar(nuevo.cambio(m.referencia(), punto).replace(b"<documenttype>01<", b"<documenttype>DNI<"))
    yield m.enviar(mensajes.Remitente("0777").cambio(m.referencia(), punto))


Guion = Callable[[Mesa], Caso]

TELEMEDIDO: dict[str, Any] = {"telemedida": "S", "caudal_diario": 40}
# What arrives on an ordinary day, with its weight.
HABITUALES: dict[Guion, int] = {
    cambio_simple: 36,
    cambio_de_titular: 7,
    cambio: 6,
    modificacion: 6,
    cambio_con_lectura_del_cliente: 2,
    cambio_rechazado: 9,
    cambio_con_incidencia: 3,
    cambio_anulado: 2,
    baja: 6,
    partial(baja, con_cambio=True): 2,
    traspaso: 2,
    corte: 4,
    partial(corte, despues="cambio"): 2,
    partial(corte, despues="anulacion"): 2,
    alta_de_gas: 8,
    alta_electrica: 9,
    reclamacion: 7,
    partial(reclamacion, curso="retipificada"): 5,
}
# So that every state is on show today: what starts, by the working days that are left.
ESCAPARATE: dict[int, tuple[Guion, ...]] = {
    68: (cambio_sin_factor,),
    50: (partial(cambio_con_incidencia, responde=False), partial(corte, despues="cambio"), traspaso),
    45: (cambio_de_gran_consumo, partial(cambio_que_espera, con_lectura=False, se_atiende=True)),
    40: (partial(traspaso, el_cur_acepta=False), partial(alta_de_gas, renuncia=True), partial(baja, con_cambio=True)),
    35: (cambio_de_gran_consumo, partial(cambio_que_espera, se_atiende=True, **TELEMEDIDO)),
    30: (partial(alta_electrica, se_anula=True), partial(corte, despues="anulacion"), cambio_anulado),
    27: (partial(cambio_que_espera, con_lectura=False, se_atiende=True),),
    24: (
        partial(cambio, se_olvida=True),
        partial(reclamacion, curso="anulada"),
        partial(alta_electrica, se_rechaza=True),
    ),
    20: (queja_por_una_lectura,),
    19: (partial(reclamacion, curso="sin_respuesta"), partial(cambio_con_incidencia, responde=False)),
    15: (partial(reclamacion_electrica, curso="retipificada"), partial(reclamacion_electrica, curso="anulada")),
    11: (cambio_de_gran_consumo, partial(sin_terminar, traspaso), reclamacion_electrica),
    10: (partial(queja_por_una_lectura, se_paga=False),),
    9: (partial(alta_de_gas, en_obras=True), partial(cambio_con_incidencia, se_cierra=False), baja_por_revisar),
    8: (queja_sin_punto,),
    7: (partial(sin_terminar, baja),),
    6: (partial(reclamacion, curso="retipificada"), partial(reclamacion, curso="incompleta"), baja_por_revisar),
    5: (partial(sin_terminar, alta_de_gas), partial(sin_terminar, alta_electrica)),
    4: (partial(reclamacion, curso="sin_respuesta"), reclamacion, traspaso_de_un_esencial),
    3: (cambio_con_reconexion, partial(reclamacion_electrica, curso="retipificada"), reclamacion_electrica),
    2: (partial(baja, con_cambio=True), partial(cambio_anulado, se_aprueba=False), traspaso, corte),
    1: (alta_de_gas, con_revision_manual, ficheros_que_no_entran, partial(cambio, se_olvida=True)),
    0: (
        partial(alta_electrica, se_anula=True),
        reapertura,
        queja_por_una_cita,
        cambio_de_un_esencial,
        partial(cambio_que_espera, con_lectura=False),
        partial(cambio_que_espera, **TELEMEDIDO),
        partial(cambio_que_espera, consumo_anual=""),
        partial(cambio_que_espera, fecha_inspeccion="", resultado_inspeccion=""),
    ),
}
