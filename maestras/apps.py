from django.apps import AppConfig


class MaestrasConfig(AppConfig):
    name = "maestras"
    verbose_name = "Datos maestros"
