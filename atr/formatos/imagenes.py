"""Redraw an uploaded image, so that what is shown is only its pixels."""

import warnings
from io import BytesIO
from typing import NamedTuple

from maestras.herramientas.errores import es_de_la_maquina

# Pixels on the longer side: enough to read a meter's number, or a page of an invoice.
LADO = 2560
# To decode. A larger JPEG is decoded at a fraction of its size.
MAX_PIXELES = 50_000_000


class Imagen(NamedTuple):
    contenido: bytes
    # "jpeg" or "png"
    formato: str


def redibujar(contenido: bytes) -> Imagen | None:
    """Upright, reduced and with no metadata, such as where a photo was taken. None if it is not a whole image."""
    # Here, so that commands start without it.
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="ignore"):
            imagen: Image.Image = Image.open(BytesIO(contenido), formats=("JPEG", "PNG", "WEBP"))
            formato = "png" if imagen.format == "PNG" else "jpeg"
            imagen.draft("RGB", (LADO * imagen.width // max(imagen.size), LADO * imagen.height // max(imagen.size)))
            if imagen.width * imagen.height > MAX_PIXELES:
                return None
            ImageOps.exif_transpose(imagen, in_place=True)
            imagen = imagen.convert("RGBA" if formato == "png" else "RGB")
            imagen.thumbnail((LADO, LADO))
    except Exception as error:
        # Pillow reports a truncated file as an OSError with no number.
        if getattr(error, "errno", True) and es_de_la_maquina(error):
            raise
        return None
    imagen.info.clear()
    imagen.save(salida := BytesIO(), formato, quality=85)
    return Imagen(salida.getvalue(), formato)
