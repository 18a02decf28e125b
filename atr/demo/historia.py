"""Plays the demo's recent months, a working day at a time, under a clock that is set back."""

import random
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO
from itertools import cycle

from django.utils import timezone

from atr.buzon import carpetas
from atr.demo import antiguos_titulares, casos, contadores, datos, electricidad, instalaciones, visitas
from atr.demo.mesa import AGENTES, EN_SERVICIO, HOGARES, Caso, Mesa, lectura
from atr.explotacion.ronda import hacer_ronda
from atr.models import Solicitud
from atr.nucleo import avisos_al_consumidor
from atr.nucleo.permisos import Actor
from atr.servicios.llamadas import anotar_llamada
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.importacion.municipios import nombrar_municipios
from maestras.importacion.puntos import importar_puntos
from maestras.models import Agente, DerechoReconexion, Distribuidora, EstadoPunto, PesoMensual, PuntoSuministro, Sector
from maestras.tablas.calendario import Calendario

DIAS = 70
CASOS_POR_DIA = 4
LLAMADAS = 20
# Each gas meter is read once in these weeks.
SEMANAS_POR_CICLO = 9
# The first numbers of the points in service, free for gas and free for electricity that only the samples use.
LIBRES_PARA_EJEMPLOS = (9000, 9100, 9200)
PARA_EJEMPLOS = range(LIBRES_PARA_EJEMPLOS[0], LIBRES_PARA_EJEMPLOS[0] + 20)
# Invented names, for the codes that the demo's points have.
MUNICIPIOS = {"28079": "Villaejemplo", "28005": "San Supuesto de la Vega", "28065": "Torreinventada"}


class Historia:
    def __init__(self) -> None:
        self._azar = random.Random(1)
        self._mesa = Mesa(self._azar)
        # Each case yields the day on which it wants to go on.
        self._agenda: list[tuple[date, Caso]] = []
        # The next Monday on which meters are read.
        self._lunes = date.min

    def contar(self, avanzar: Callable[[int], None]) -> None:
        ahora = timezone.localtime(reloj.ahora())
        calendario = Calendario.cargar()
        dias = [ahora.date() - timedelta(days=atras) for atras in range(2 * DIAS, -1, -1)]
        dias = [dia for dia in dias if calendario.es_habil(dia)][-DIAS:]
        with reloj.puesto_en(datetime.combine(dias[0], time(8), ahora.tzinfo)):
            self._cargar_maestros(dias[0])
        antiguos_titulares.poner()
        for numero, dia in enumerate(dias, 1):
            momento = min(
                datetime.combine(dia, time(9), ahora.tzinfo), max(ahora - timedelta(minutes=30), _alba(ahora))
            )
            with reloj.puesto_en(momento):
                self._vivir(dia, quedan=DIAS - numero)
                if numero < DIAS - 2:
                    avisos_al_consumidor.dar_por_enviados(
                        avisos_al_consumidor.por_enviar(), Actor.con_todo("contratacion")
                    )
            if dia < ahora.date():
                _recoger_la_salida()
            avanzar(1)
        _anotar_llamadas()
        hacer_ronda()

    def _vivir(self, dia: date, quedan: int) -> None:
        self._leer_los_contadores(dia)
        for guiones, cuantos in ((casos, CASOS_POR_DIA), (electricidad, electricidad.CASOS_POR_DIA)):
            tipos, pesos = zip(*guiones.HABITUALES.items(), strict=True)
            nuevos = [*self._azar.choices(tipos, pesos, k=cuantos), *guiones.ESCAPARATE.get(quedan, ())]
            self._agenda += [(dia, caso(self._mesa)) for caso in nuevos]
        self._agenda += [(dia, caso(self._mesa)) for caso in instalaciones.ESCAPARATE.get(quedan, ())]
        self._agenda += [(dia, caso(self._mesa)) for caso in visitas.ESCAPARATE.get(quedan, ())]
        while tocan := [caso for cuando, caso in self._agenda if cuando <= dia]:
            self._agenda = [(cuando, caso) for cuando, caso in self._agenda if cuando > dia]
            self._agenda += [(cuando, caso) for caso in tocan if (cuando := _seguir(caso))]
            self._mesa.entregar()
        hacer_ronda()

    def _leer_los_contadores(self, hoy: date) -> None:
        """The first time, over a year of them."""
        self._lunes = max(self._lunes, hoy - timedelta(days=hoy.weekday(), weeks=64))
        if self._lunes > hoy:
            return
        con_gas = set(PuntoSuministro.objects.filter(estado=EstadoPunto.EN_SERVICIO).values_list("cups", flat=True))
        puntos, filas = [punto for punto in (*EN_SERVICIO, *PARA_EJEMPLOS) if datos.cups(punto) in con_gas], []
        while self._lunes <= hoy:
            semana = self._lunes.toordinal() // 7
            for punto in (punto for punto in puntos if (punto - semana) % SEMANAS_POR_CICLO == 0):
                # Now and then nobody is home, and the customer sends it in.
                filas.append(lectura(punto, self._lunes) | {"tipo": "real" if (punto + semana) % 11 else "cliente"})
            self._lunes += timedelta(weeks=1)
        self._mesa.cargar_lecturas(filas)

    def _cargar_maestros(self, desde: date) -> None:
        for codigo, nombre in AGENTES.items():
            contacto = {"correo": f"atr@agente{codigo}.example", "telefono": f"90000{codigo}"}
            for sector in Sector.values:
                Agente.objects.create(codigo=codigo, sector=sector, nombre=nombre, cur="CUR" in nombre, **contacto)
        nombrar_municipios(MUNICIPIOS, fuente="demo", actor="demo")
        visitas.crear_las_cuadrillas()
        DerechoReconexion.objects.create(desde=desde, importe=Decimal("85.00"))
        instalaciones.cargar_tablas(desde)
        Distribuidora.objects.update(kwh_por_m3=contadores.KWH_POR_M3, activacion_manual=["A13_50"])
        for mes, peso in enumerate(contadores.PESOS, 1):
            PesoMensual.objects.filter(mes=mes).update(peso=peso)
        _, gas_libre, luz_libre = LIBRES_PARA_EJEMPLOS
        filas = [datos.punto_de_gas(punto, next(iter(AGENTES))) for punto in PARA_EJEMPLOS]
        filas += [datos.punto_de_gas(gas_libre), datos.punto_electrico(luz_libre), *self._mesa.puntos()]
        filas += [electricidad.hogar(numero, self._mesa.comercializador(numero)) for numero in HOGARES]
        importar_puntos(BytesIO(datos.tabla(filas)), nombre="puntos.csv", actor="demo", hoy=desde, al_rechazar=print)
        self._mesa.cargar_lecturas(electricidad.lecturas_iniciales(desde))


def _anotar_llamadas() -> None:
    """On the points of the latest requests in progress, where a visitor will look."""
    textos = (
        "Llama el titular para saber cómo va su solicitud. Se le explica el plazo. (Inventada)",
        "Su hija pide que se avise por la mañana antes de cualquier visita. (Inventada)",
    )
    en_curso = Solicitud.objects.filter(abierta=True, punto__isnull=False).order_by("-pk")
    for solicitud, texto in zip(en_curso[:LLAMADAS], cycle(textos)):
        anotar_llamada(solicitud.suministro, texto, actor=Actor.con_todo("contratacion"))


def _seguir(caso: Caso) -> date | None:
    """The stories meet a different calendar each day. One that a rule stops is left to staff, and the rest go on."""
    try:
        return next(caso, None)
    except ErrorDeNegocio as error:
        print(f"Un caso de la demostración se queda a medias: {error}")
        return None


def _recoger_la_salida() -> None:
    """As the transport would."""
    for fichero in carpetas.ruta(carpetas.SALIDA).glob("*/*"):
        fichero.unlink()


def _alba(momento: datetime) -> datetime:
    return momento.replace(hour=0, minute=0, second=0)
