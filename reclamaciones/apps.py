from importlib import import_module

from django.apps import AppConfig


class ReclamacionesConfig(AppConfig):
    name = "reclamaciones"
    verbose_name = "Reclamaciones"

    def ready(self) -> None:
        from atr.buzon.salida import tras_repartir
        from atr.flujos.retencion import DE_RECLAMACIONES
        from atr.servicios.reparto import revisando
        from maestras import senales
        from reclamaciones import plazos, reparto, retencion, sectores

        for modulo in ("r1_08", "campos", "compensaciones", "lecturas", "visitas", "consultas", "informe", "listas"):
            import_module(f"reclamaciones.{modulo}")
        sectores.prestar_etiquetas()
        DE_RECLAMACIONES.append(retencion.facturacion_reclamada)
        senales.preparando.connect(sectores.cargar_tablas)
        senales.preparando.connect(plazos.recalcular)
        senales.preparando.connect(plazos.revisar_las_salidas)
        tras_repartir.connect(plazos.contar_desde_la_salida)
        tras_repartir.connect(retencion.soltar_las_comunicadas)
        revisando.connect(reparto.soltar_las_acciones)
