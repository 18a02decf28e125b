"""What a claim holds by now: the retailer's messages, and ours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet

from atr.formatos.datos import Datos
from atr.models import Estado, Seguimiento, Solicitud
from reclamaciones import peticiones
from reclamaciones.contenido import Clasificacion, PedidoDeReclamacion
from reclamaciones.models import AccionPendiente, Comunicacion, Subtipo, clave_de


class Caso(NamedTuple):
    """It only reads, and caches nothing."""

    s: Solicitud
    pedido: PedidoDeReclamacion

    def comunicaciones(self) -> QuerySet[Comunicacion]:
        return Comunicacion.objects.filter(solicitud_id=self.s.pk)

    def seguimientos(self) -> QuerySet[Seguimiento]:
        return Seguimiento.objects.filter(solicitud_id=self.s.pk)

    def acciones_por_completar(self) -> list[AccionPendiente]:
        return list(AccionPendiente.objects.filter(solicitud_id=self.s.pk, completada_el=None))

    # Its type and subtype

    @property
    def retipificada(self) -> bool:
        return self.s.tipo != self.pedido.planteamiento.clasificacion.subtipo

    @property
    def clasificacion(self) -> Clasificacion:
        if not self.retipificada:
            return self.pedido.planteamiento.clasificacion
        ultima = self.comunicaciones().filter(clase=Comunicacion.Clase.RETIPIFICACION).latest("numero")
        return Clasificacion(ultima.tipo, ultima.subtipo)

    # Its minimum fields

    def aportado(self) -> list[Datos]:
        """The claim itself, and every follow-up."""
        if self.s.estado == Estado.RECIBIDA:
            return [self.s.datos]
        return [self.s.datos, *self.seguimientos().values_list("datos", flat=True)]

    def ultimo_valor(self, clave: str) -> Any:
        """The last that the retailer gave for one of `CAMPOS`, or None."""
        return next(reversed(self.pedido.CAMPOS.valores(clave, self.aportado())), None)

    def campos_de(self, subtipo: Subtipo, aportado: Sequence[Datos]) -> list[tuple[str, bool]]:
        """The name of each minimum field, and whether it is there. A follow-up's CUPS counts once it is the claim's."""
        campos = self.pedido.CAMPOS
        return [
            (campos[clave].nombre, bool(self.s.cups if clave == "cups" else campos.valores(clave, aportado)))
            for clave in subtipo.campos_minimos
            if clave in campos and not self.pedido.dispensa(clave, subtipo)
        ]

    def faltan_de(self, subtipo: Subtipo) -> list[str]:
        return [nombre for nombre, consta in self.campos_de(subtipo, self.aportado()) if not consta]

    def faltan_para(self, subtipo: str) -> list[str]:
        fila = Subtipo.objects.filter(pk=clave_de(self.pedido.SECTOR, subtipo)).first()
        return self.faltan_de(fila) if fila else []

    # Its duplicates

    def es_igual_a(self, otra: Any) -> bool:
        """Equal in all but reference, date and hour. A retipified claim also equals a resend of its first self."""
        if self.pedido.contenido != otra.pedido.contenido or self.s.emisor != otra.emisor:
            return False
        original = otra.pedido.planteamiento.clasificacion.subtipo
        return bool(self.s.tipo == otra.tipo or (not self.retipificada and self.s.tipo == original))

    def tiene_gemela(self) -> bool:
        s = self.s
        otras = Solicitud.objects.filter(proceso=s.proceso, cups=s.cups, tipo=s.tipo, abierta=True)
        return any(map(self.es_igual_a, otras.exclude(pk=s.pk)))

    # Its requests for information

    def peticiones(self) -> QuerySet[Comunicacion]:
        return self.comunicaciones().filter(limite__isnull=False)

    def tiene_lo_pedido(self, peticion: Comunicacion) -> bool:
        """Whether it has come since, as an answer or not."""
        if peticion.subtipo:
            return not self.faltan_para(peticion.subtipo)
        aportado, primero = self.aportado(), 1 + peticion.seguimientos_previos
        if peticion.tipo_informacion == peticiones.INFORMACION_INCOHERENTE and self._llego_el_cups(aportado[:primero]):
            return True
        return peticiones.traen_lo_pedido(peticion.tipo_informacion, self.pedido.CAMPOS, aportado[primero:])

    def _llego_el_cups(self, anteriores: Sequence[Datos]) -> bool:
        cups = self.s.cups
        return bool(cups) and not any(uno.startswith(cups) for uno in self.pedido.CAMPOS.valores("cups", anteriores))

    def era_para_retipificar(self, peticion: Comunicacion, nuevo: Subtipo) -> bool:
        if peticion.subtipo:
            return True
        pedidos = peticiones.campos_pedidos(peticion.tipo_informacion)
        return not pedidos.isdisjoint(nuevo.campos_minimos) and self.tiene_lo_pedido(peticion)
