"""gunicorn has a logger of its own, which would write a failed request's address and its exception's message."""

from gunicorn.glogging import Logger

from atr.sitio.bitacora import SinDatosPersonales


class Bitacora(Logger):
    def setup(self, cfg: object) -> None:
        super().setup(cfg)
        for salida in self.error_log.handlers:
            salida.setFormatter(SinDatosPersonales())
