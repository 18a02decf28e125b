from django.contrib.admin.apps import SimpleAdminConfig


class Administracion(SimpleAdminConfig):
    """The URL table discovers the admin modules, so that commands start without them."""

    default_site = "atr.sitio.administracion.Sitio"
