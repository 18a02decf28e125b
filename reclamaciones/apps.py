from importlib import import_module

from django.apps import AppConfig


class ReclamacionesConfig(AppConfig):
    name = "reclamaciones"
    verbose_name = "Reclamaciones"

    def ready(self) -> None:
        from atr.buzon.salida import mensajes_escritos
        from atr.flujos.retencion import CAUSAS
        from maestras import senales
        from reclamaciones import plazos, retencion, sectores

        import_module("reclamaciones.r1_08")
        import_module("reclamaciones.consultas")
        sectores.prestar_etiquetas()
        CAUSAS["facturacion_reclamada"] = retencion.facturacion_reclamada
        senales.preparando.connect(sectores.cargar_tablas)
        senales.preparando.connect(plazos.recalcular)
        mensajes_escritos.connect(plazos.al_escribir_mensajes)
