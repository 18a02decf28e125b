from importlib import import_module

from django.apps import AppConfig


class ReclamacionesConfig(AppConfig):
    name = "reclamaciones"
    verbose_name = "Reclamaciones"

    def ready(self) -> None:
        from maestras import senales
        from reclamaciones.tablas import cargar_tablas, prestar_etiquetas

        import_module("reclamaciones.proceso")
        import_module("reclamaciones.consultas")
        prestar_etiquetas()
        senales.preparando.connect(cargar_tablas)
