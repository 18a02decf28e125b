from importlib import import_module

from django.apps import AppConfig


class ReclamacionesConfig(AppConfig):
    name = "reclamaciones"
    verbose_name = "Reclamaciones"

    def ready(self) -> None:
        from atr.buzon.salida import tras_repartir
        from atr.flujos.retencion import DE_RECLAMACIONES
        from maestras import senales
        from reclamaciones import plazos, retencion, sectores

        import_module("reclamaciones.r1_08")
        import_module("reclamaciones.campos")
        import_module("reclamaciones.consultas")
        sectores.prestar_etiquetas()
        DE_RECLAMACIONES.append(retencion.facturacion_reclamada)
        senales.preparando.connect(sectores.cargar_tablas)
        senales.preparando.connect(plazos.recalcular)
        senales.preparando.connect(plazos.revisar_las_salidas)
        tras_repartir.connect(plazos.contar_desde_la_salida)
