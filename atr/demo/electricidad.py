"""The demo's electricity switches, modifications, bajas and self-readings, on households of their own."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Any

from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.demo.mesa import HOGARES, Caso, Mesa
from atr.nucleo.permisos import Actor
from atr.servicios import operaciones

# The household that the sample files are about.
PARA_EJEMPLOS = HOGARES[-1]
_SOLAR = {"tipo": "12", "subseccion": "21", "tecnologia": "b11", "potencia": 3000}
_SOLAR |= {"tipo_instalacion": "01", "esquema_medida": "A"}


def hogar(numero: int, comercializador: str) -> dict[str, Any]:
    """None has an e-mail address, so that the demo never writes to anybody."""
    fila = datos.cliente_electrico(numero, comercializador)
    if numero % 9 == 0:
        fila |= {f"autoconsumo_{columna}": valor for columna, valor in _SOLAR.items()}
        fila["autoconsumo_cau"] = f"{datos.cups(numero)}0FA000"
    return fila


def lectura(numero: int, dia: date) -> dict[str, Any]:
    dias = (dia - date(2020, 3, 1)).days
    kwh = {f"lectura_p{periodo}": dias * (numero % 3 + periodo) for periodo in (1, 2, 3)}
    return {"cups": datos.cups(numero), "fecha": dia} | kwh


def lecturas_iniciales(hoy: date) -> list[dict[str, Any]]:
    return [lectura(numero, hoy - timedelta(days=numero % 28 + meses * 30)) for numero in HOGARES for meses in (1, 0)]


def _cambiar(m: Mesa, punto: int, vigente: Remitente, **columnas: Any) -> None:
    m.cambiar_punto(hogar(punto, vigente.codigo) | columnas)


def cambio(m: Mesa) -> Caso:
    (punto, _, nuevo), ref = m.hogar(), m.referencia()
    fija: dict[str, Any] = (
        {"DatosSolicitud": {"IndActivacion": "F", "FechaPrevistaAccion": m.en(3, 12)}} if ref % 5 == 0 else {}
    )
    yield m.enviar(nuevo.c2(ref, punto, "T", **fija) if ref % 7 == 0 else nuevo.c1(ref, punto, **fija))


def cambio_rechazado(m: Mesa) -> Caso:
    punto, _, nuevo = m.hogar()
    otro = {"IdCliente": {"TipoIdentificador": "NI", "Identificador": datos.nif(punto + 1)}}
    yield m.enviar(nuevo.c1(m.referencia(), punto, Cliente=otro))


def anulacion(m: Mesa, proceso: str = "C1") -> Caso:
    (punto, vigente, nuevo), ref = m.hogar(), m.referencia()
    quien = vigente if proceso == "M1" else nuevo
    pedir: dict[str, Callable[..., bytes]] = {
        "C1": quien.c1,
        "C2": partial(quien.c2, clase="T"),
        "M1": partial(quien.m1, clase="T"),
    }
    yield m.enviar(pedir[proceso](ref, punto, DatosSolicitud={"IndActivacion": "F", "FechaPrevistaAccion": m.en(20)}))
    yield m.en(1)
    yield m.enviar(quien.anulacion_electrica(ref, punto, proceso=proceso))
    m.hacer("supervision", quien.id(proceso, ref), "aprobar_anulacion")


def cambio_con_reconexion(m: Mesa) -> Caso:
    (punto, vigente, nuevo), ref = m.hogar(), m.referencia()
    _cambiar(m, punto, vigente, estado="suspendido_impago")
    yield m.enviar(nuevo.c1(ref, punto))
    yield m.prevista(nuevo.id("C1", ref))
    m.activar(nuevo.id("C1", ref))


def cambio_sin_un_dato(m: Mesa) -> Caso:
    punto, vigente, nuevo = m.hogar()
    _cambiar(m, punto, vigente, bono_social="")
    yield m.enviar(nuevo.c1(m.referencia(), punto))


def cambio_con_otra_tarifa(m: Mesa) -> Caso:
    (punto, _, nuevo), ref = m.hogar(), m.referencia()
    yield m.enviar(nuevo.c2(ref, punto, "T", tarifa="019", potencias=(17_000,) * 6))
    yield m.prevista(nuevo.id("C2", ref))
    m.activar(nuevo.id("C2", ref), modo_lectura="4")


def cambio_de_titular(m: Mesa) -> Caso:
    punto, vigente, _ = m.hogar()
    yield m.enviar(vigente.m1(m.referencia(), punto, m.azar.choice("TTS")))


def cambio_de_potencia(m: Mesa, *, reciente: bool = False) -> Caso:
    (punto, vigente, _), ref = m.hogar(), m.referencia()
    if reciente:
        _cambiar(m, punto, vigente, fecha_cambio_potencia=m.hoy - timedelta(days=140))
    yield m.enviar(vigente.m1(ref, punto, potencias=(m.azar.choice((3300, 3450, 5750)), 5750)))
    if not reciente:
        yield m.en(1)
        m.cargar_lecturas([lectura(punto, m.hoy)])
        m.hacer("contratacion", vigente.id("M1", ref), "activar")


def baja(m: Mesa) -> Caso:
    (punto, vigente, _), ref = m.hogar(), m.referencia()
    yield m.enviar(vigente.b1(ref, punto))
    yield m.prevista(vigente.id("B1", ref))
    m.activar(vigente.id("B1", ref))


def corte(m: Mesa, *, paga_en: int = 0) -> Caso:
    (punto, vigente, _), ref = m.hogar(), m.referencia()
    solicitud = vigente.id("B1", ref)
    yield m.enviar(vigente.b1(ref, punto, "03"))
    yield m.ver(solicitud).fecha_prevista or m.hoy
    m.hacer("campo", solicitud, "activar")
    if paga_en:
        yield m.en(paga_en)
        yield m.enviar(vigente.anulacion_electrica(ref, punto, proceso="B1"))
        m.hacer("campo", solicitud, "reconectar")


def pago_de_un_corte_antiguo(m: Mesa) -> Caso:
    punto, vigente, _ = m.hogar()
    _cambiar(m, punto, vigente, estado="suspendido_impago")
    yield m.enviar(vigente.anulacion_electrica(m.referencia(), punto, proceso="B1"))


def corte_de_un_esencial(m: Mesa) -> Caso:
    punto, vigente, _ = m.hogar()
    _cambiar(m, punto, vigente, esencial="01")
    yield m.enviar(vigente.b1(m.referencia(), punto, "03"))


def traspaso_a_la_cor(m: Mesa) -> Caso:
    punto, vigente, _ = m.hogar()
    yield m.enviar(vigente.b1(m.referencia(), punto, "02"))


def contrato_temporal(m: Mesa, *, de_baja: bool = False) -> Caso:
    punto, vigente, _ = m.hogar()
    _cambiar(m, punto, vigente, tipo_contrato="02", contrato_hasta=m.hoy)
    yield m.hoy
    if de_baja:
        operaciones.iniciar("B2", datos.cups(punto), {"motivo": "01"}, actor=Actor.con_todo("contratacion"))


def autolectura(m: Mesa) -> Caso:
    punto, vigente, _ = m.hogar()
    marca = lectura(punto, m.hoy)
    yield m.enviar(vigente.w1(m.referencia(), punto, *(marca[f"lectura_p{periodo}"] for periodo in (1, 2, 3))))


Guion = Callable[[Mesa], Caso]

CASOS_POR_DIA = 2
HABITUALES: dict[Guion, int] = {
    cambio: 70,
    cambio_rechazado: 7,
    anulacion: 2,
    cambio_con_reconexion: 2,
    cambio_de_titular: 10,
    cambio_de_potencia: 9,
}
ESCAPARATE: dict[int, tuple[Guion, ...]] = {
    65: (corte,),
    30: (baja, partial(corte, paga_en=3), traspaso_a_la_cor, partial(contrato_temporal, de_baja=True)),
    20: (cambio_con_otra_tarifa, *(partial(anulacion, proceso=proceso) for proceso in ("C1", "C2", "M1"))),
    2: (baja, corte, corte_de_un_esencial, traspaso_a_la_cor, contrato_temporal, autolectura),
    1: (cambio_con_otra_tarifa, cambio_con_reconexion),
    0: (cambio, cambio_sin_un_dato, partial(cambio_de_potencia, reciente=True), pago_de_un_corte_antiguo),
}
