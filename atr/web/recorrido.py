"""Working down a list. Its address travels with the request's page as `?lista=`, so each tab keeps its own."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlsplit

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from atr.listados import colas, paginacion
from atr.models import Solicitud
from atr.nucleo import permisos
from atr.servicios import turnos
from atr.web.acceso import requiere
from atr.web.comun import es_propia, jornada_de
from atr.web.filtros import FiltroDeSolicitudes

LISTA = "lista"


def desde(lista: str) -> str:
    """What a link adds to carry that list."""
    return f"?{urlencode({LISTA: lista})}" if lista else ""


@dataclass
class Recorrido:
    request: HttpRequest
    # Blank if the clerk came from no list.
    lista: str

    @classmethod
    def de(cls, request: HttpRequest, pagina: str = "") -> "Recorrido":
        """A link within `pagina`, the request's own, need not carry the list: the page that it was on did."""
        lista = request.GET.get(LISTA, "")
        if pagina and not lista:
            try:
                anterior = urlsplit(request.headers.get("Referer", ""))
            except ValueError:
                return cls(request, "")
            lista = QueryDict(anterior.query).get(LISTA, "") if anterior.path.startswith(pagina) else ""
        return cls(request, lista if es_propia(lista) else "")

    @property
    def sufijo(self) -> str:
        return desde(self.lista)

    @cached_property
    def _filtros(self) -> QueryDict:
        ruta, _, consulta = self.lista.partition("?")
        return QueryDict(consulta if ruta == reverse("solicitudes") else "")

    @property
    def cola(self) -> colas.Cola | None:
        return colas.COLAS.get(self._filtros.get("cola", ""))

    @property
    def titulo(self) -> str:
        if self.cola:
            return f"«{self.cola.titulo}»"
        return "Hoy" if self.lista.partition("?")[0] == reverse("hoy") else "la lista"

    @cached_property
    def _jornada(self) -> colas.Jornada:
        return jornada_de(self.request)

    @cached_property
    def _consulta(self) -> QuerySet[Solicitud]:
        """The queue as the list shows it."""
        orden = self._filtros.get("orden", "")
        consulta = FiltroDeSolicitudes(self._filtros, self._jornada).resultado
        return paginacion.ordenar(consulta, orden if orden.removeprefix("-") in paginacion.ORDENES else "vence")

    def tras(self, pk: int | None) -> list[int]:
        """Those that follow it in the queue, or all if it is not there. Ask before an action moves it."""
        ids = list(self._consulta.values_list("pk", flat=True)[: paginacion.TOPE]) if self.cola else []
        return ids[ids.index(pk) + 1 :] if pk in ids else ids

    def _suyas(self) -> QuerySet[Solicitud]:
        """A colleague's are skipped, unless the list is of them."""
        consulta, usuario = self._consulta, self.request.user
        if not self._filtros.get("asignada"):
            consulta = consulta.filter(Q(asignada=None) | Q(asignada=usuario.pk))
        return consulta.filter(self._jornada.alcance)

    def retiene(self, pk: int) -> bool:
        """Whether there is still work for this clerk on it, in this queue."""
        return self.cola is not None and self._suyas().filter(pk=pk).exists()

    def seguir(self, candidatas: list[int]) -> HttpResponse:
        """To the first that is free, or else to the list as it was left."""
        if not self.cola:
            return redirect(self.lista or "hoy")
        suyas = set(self._suyas().values_list("pk", flat=True)[: paginacion.TOPE])
        if pk := turnos.tomar(self.request.user, (una for una in candidatas if una in suyas)):
            return redirect(reverse("solicitud", args=[pk]) + self.sufijo)
        messages.info(self.request, f"Ha llegado al final de {self.titulo}: no sigue ninguna libre para usted.")
        return redirect(self.lista)


@requiere(permisos.ORGANIZAR, o_de_campo=True)
@require_POST
def siguiente(request: HttpRequest) -> HttpResponse:
    """Start on a queue, or pass over the request named."""
    recorrido, actual = Recorrido.de(request), request.POST.get("tras", "")
    return recorrido.seguir(recorrido.tras(int(actual) if actual.isdecimal() and len(actual) < 19 else None))
