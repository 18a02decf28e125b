from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created


def _antes_de_actuar(**senal: Any) -> None:
    # Late, since it brings the readers of files with it.
    from atr.buzon import en_camino

    en_camino.antes_de_actuar(**senal)


class AtrConfig(AppConfig):
    name = "atr"
    verbose_name = "Solicitudes y buzón"

    def ready(self) -> None:
        from atr import procesos, visitas
        from atr.flujos import reconexion
        from atr.nucleo import apertura, indice
        from atr.privacidad.accesos import lector
        from atr.servicios import activacion_automatica, operaciones, reparto, vencimientos
        from maestras import senales
        from maestras.herramientas import base_de_datos
        from maestras.management import orden

        procesos.cargar()
        visitas.cargar()
        import_module("atr.flujos.corte_indebido")
        connection_created.connect(base_de_datos.al_conectar)
        orden.abriendo.connect(apertura.al_abrir_una_orden)
        orden.ejecutando.connect(lector.al_ejecutar_una_orden)
        reparto.vigilar_los_perfiles()
        operaciones.actuando.connect(_antes_de_actuar)
        senales.calendario_cambiado.connect(vencimientos.al_cambiar_el_calendario)
        senales.fin_de_obras_cambiado.connect(vencimientos.al_cambiar_el_fin_de_obras)
        senales.lugares_cambiados.connect(indice.al_cambiar_los_lugares)
        senales.preparando.connect(reconexion.valorar_las_pendientes)
        senales.preparando.connect(vencimientos.al_preparar)
        senales.puntos_cambiados.connect(vencimientos.al_cambiar_los_puntos)
        senales.ajustes_cambiados.connect(activacion_automatica.al_cambiar_los_ajustes)
        senales.ajustes_cambiados.connect(vencimientos.al_cambiar_los_ajustes)
