"""Runs of `importar` that did not finish. Relevo has no copy of what they left unread, so a person must repeat them."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from django.db.models import QuerySet
from django.utils import timezone

from atr.formatos.archivos import nombre_legible
from atr.models import Carga
from atr.nucleo.cerrojos import cerrojo, turno_de_escritura
from maestras.herramientas.errores import ErrorDeNegocio

# A run holds any one of them: a lock for each run would pile up.
CERROJOS = [f"importar-{numero}" for numero in range(8)]
RUTAS_A_LA_VISTA = 3


@contextmanager
def en_marcha(carga: Carga, rutas: Sequence[Path]) -> Iterator[None]:
    """Keep the paths on record until the block ends well, which also settles them for any earlier run."""
    absolutas = [ruta.resolve() for ruta in rutas]
    with ExitStack() as al_salir:
        any(al_salir.enter_context(cerrojo(nombre)) for nombre in CERROJOS)
        carga.rutas = [nombre_legible(str(ruta)) for ruta in absolutas]
        with turno_de_escritura():
            carga.save()
        yield
        leidas = {nombre_legible(str(ruta)) for ruta in absolutas if ruta.exists()}
        with turno_de_escritura():
            Carga.objects.filter(pk=carga.pk).update(rutas=None)
            for pk, suyas in sin_terminar().filter(pk__lt=carga.pk).values_list("pk", "rutas"):
                faltan = [ruta for ruta in suyas or () if leidas.isdisjoint([ruta, *map(str, Path(ruta).parents)])]
                sin_terminar().filter(pk=pk).update(rutas=faltan or None)


def sin_terminar() -> QuerySet[Carga]:
    return Carga.objects.filter(rutas__isnull=False).order_by("pk")


def sin_atender() -> list[Carga]:
    """None while any run is going on: it may be the one that repeats them."""
    empezadas = list(sin_terminar().values_list("pk", flat=True))
    if not empezadas or any(map(esta_tomado, CERROJOS)):
        return []
    return list(sin_terminar().filter(pk__in=empezadas))


def esta_tomado(nombre: str) -> bool:
    with cerrojo(nombre) as libre:
        return not libre


def descartar(pk: int) -> None:
    if not sin_terminar().filter(pk=pk).update(rutas=None):
        raise ErrorDeNegocio(f"La carga {pk} no es una importación interrumpida.")


def aviso(carga: Carga) -> str:
    cuando = f"{timezone.localtime(carga.creada_en):%d/%m/%Y a las %H:%M}"
    return f"La importación (orden «importar») del {cuando} se interrumpió, y puede haber dejado solicitudes sin leer."


def remedio(carga: Carga) -> str:
    """Apart from `aviso`, since a path may hold personal data."""
    rutas = carga.rutas or []
    vistas = ", ".join(rutas[:RUTAS_A_LA_VISTA]) + ("…" if len(rutas) > RUTAS_A_LA_VISTA else "")
    return (
        f"Repítala en el servidor con {vistas}: lo que ya entró no se duplica. "
        f"Si esos ficheros ya han entrado de otro modo, descártela allí (orden «importar --descartar {carga.pk}»)."
    )
