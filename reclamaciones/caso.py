"""What a claim holds by now: the retailer's messages, and ours."""

from collections.abc import Sequence
from datetime import date
from itertools import takewhile
from typing import Any, NamedTuple

from django.db.models import QuerySet
from stdnum import iban

from atr.formatos.datos import Datos
from atr.models import Estado, Seguimiento, Solicitud
from maestras.herramientas.valores import documento
from reclamaciones import peticiones
from reclamaciones.campos_minimos import NOMBRES
from reclamaciones.contenido import TITULAR, Clasificacion, PedidoDeReclamacion, Persona
from reclamaciones.models import POR_COMPLETAR, AccionPendiente, Comunicacion, Subtipo, clave_de


class Caso(NamedTuple):
    """It only reads, and caches nothing."""

    s: Solicitud
    pedido: PedidoDeReclamacion

    def comunicaciones(self) -> QuerySet[Comunicacion]:
        return Comunicacion.objects.filter(solicitud_id=self.s.pk)

    def seguimientos(self) -> QuerySet[Seguimiento]:
        return Seguimiento.objects.filter(solicitud_id=self.s.pk)

    def acciones(self) -> QuerySet[AccionPendiente]:
        return AccionPendiente.objects.filter(solicitud_id=self.s.pk)

    def acciones_por_completar(self) -> list[AccionPendiente]:
        return list(self.acciones().filter(POR_COMPLETAR))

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

    def campos_de(self, subtipo: Subtipo, aportado: Sequence[Datos]) -> dict[str, bool]:
        """Each minimum field, by its key, and whether it is there."""
        return {
            clave: self._consta(clave, aportado)
            for clave in subtipo.campos_minimos
            if clave in self.pedido.CAMPOS and not self.pedido.dispensa(clave, subtipo)
        }

    def _consta(self, clave: str, aportado: Sequence[Datos]) -> bool:
        """A follow-up's CUPS counts once it is the claim's."""
        return bool(self.s.cups if clave == "cups" else self.pedido.CAMPOS.valores(clave, aportado))

    def claves_que_faltan(self, subtipo: Subtipo) -> list[str]:
        return [clave for clave, consta in self.campos_de(subtipo, self.aportado()).items() if not consta]

    def faltan_de(self, subtipo: Subtipo) -> list[str]:
        return [NOMBRES[clave] for clave in self.claves_que_faltan(subtipo)]

    def faltan_para(self, subtipo: str) -> list[str]:
        fila = Subtipo.objects.filter(pk=clave_de(self.pedido.SECTOR, subtipo)).first()
        return self.faltan_de(fila) if fila else []

    # Whom it is about

    def cliente(self) -> Persona | None:
        """A retailer may claim for an office or a court, which is no customer."""
        dicho = self.pedido.planteamiento
        es_el_cliente = dicho.clase_de_reclamante == TITULAR or not self.s.agente_id
        return dicho.cliente or (dicho.reclamante if es_el_cliente else None)

    def beneficiario(self) -> tuple[str, str]:
        """The name and document of the customer that it names, or else of its retailer's last one on the point."""
        if persona := self.cliente():
            return str(persona), documento(persona.documento, persona.tipo_de_documento)
        if (punto := self.s.punto) is None:
            return "", ""
        contratos = punto.contratos.exclude(desde__gt=self.s.fecha_recepcion).order_by("pk")
        contrato = contratos.filter(comercializador=self.s.agente_id).last() or contratos.last()
        return (contrato.titular, contrato.titular_documento) if contrato else ("", "")

    def cuenta(self) -> str:
        """The last IBAN given that passes its check digits."""
        dados = self.pedido.CAMPOS.valores("cta_banco", self.aportado())
        return next((str(iban.compact(uno)) for uno in reversed(dados) if iban.is_valid(uno)), "")

    # Its duplicates

    def es_igual_a(self, otra: Any) -> bool:
        """Equal in all but reference, date and hour. A retipified claim also equals a resend of its first self."""
        if self.pedido.contenido != otra.pedido.contenido or self.s.emisor != otra.emisor:
            return False
        original = otra.pedido.planteamiento.clasificacion.subtipo
        return bool(self.s.tipo == otra.tipo or (not self.retipificada and self.s.tipo == original))

    def tiene_gemela(self) -> bool:
        """One that is about to be annulled would leave the matter with no claim at all."""
        s = self.s
        otras = Solicitud.objects.filter(proceso=s.proceso, cups=s.cups, tipo=s.tipo, abierta=True, anulacion_id=None)
        return any(map(self.es_igual_a, otras.exclude(pk=s.pk)))

    # Its requests for information

    def peticiones(self) -> QuerySet[Comunicacion]:
        return self.comunicaciones().filter(limite__isnull=False)

    def tiene_lo_pedido(self, peticion: Comunicacion) -> bool:
        """Whether it has come since, as an answer or not."""
        aportado, primero = self.aportado(), 1 + peticion.seguimientos_previos
        antes, despues = aportado[:primero], aportado[primero:]
        if not despues:
            return False
        if peticion.campos_pedidos:
            return all(self._consta(clave, aportado) for clave in peticion.campos_pedidos)
        if peticion.subtipo:
            # An earlier version did not keep them.
            return not self.faltan_para(peticion.subtipo)
        if peticion.tipo_informacion == peticiones.INFORMACION_INCOHERENTE and self._llego_el_cups(antes):
            return True
        return peticiones.traen_lo_pedido(peticion.tipo_informacion, self.pedido.CAMPOS, antes, despues)

    def admite_otra_peticion(self) -> bool:
        """Only once the retailer has written since the last, even if that was withdrawn."""
        ultima = self.peticiones().last()
        return not ultima or bool(ultima.respondida_el) or self.seguimientos().count() > ultima.seguimientos_previos

    def admite_retirada(self, hoy: date) -> bool:
        """Past its days a request stands, unless a message that was no answer brought what it asked for."""
        ultima = self.peticiones().latest("numero")
        return not ultima.agotada(hoy) or self.tiene_lo_pedido(ultima)

    def sigue_incoherente(self) -> bool:
        """The last query about incoherent information was answered, and no field has changed."""
        ultima = self.peticiones().filter(tipo_informacion=peticiones.INFORMACION_INCOHERENTE).last()
        return bool(ultima and ultima.respondida_el and not self.tiene_lo_pedido(ultima))

    def _llego_el_cups(self, anteriores: Sequence[Datos]) -> bool:
        cups = self.s.cups
        return bool(cups) and not any(uno.startswith(cups) for uno in self.pedido.CAMPOS.valores("cups", anteriores))

    def era_para_retipificar(self, peticion: Comunicacion, nuevo: Subtipo) -> bool:
        if peticion.subtipo:
            return True
        pedidos = peticiones.campos_pedidos(peticion.tipo_informacion)
        return not pedidos.isdisjoint(nuevo.campos_minimos) and self.tiene_lo_pedido(peticion)

    def peticiones_para_retipificar(self) -> list[Comunicacion]:
        """Those that no retipification has followed, the latest first."""
        del_subtipo = self.comunicaciones().exclude(subtipo="").reverse()
        return list(takewhile(lambda una: una.clase != Comunicacion.Clase.RETIPIFICACION, del_subtipo))

    def debe_retipificarse(self) -> bool:
        return any(map(self.tiene_lo_pedido, self.peticiones_para_retipificar()))

    def puede_mantener_el_subtipo(self) -> bool:
        """To end a retipification that was announced. It is no way round a request that is still unanswered."""
        return any(not una.abierta or self.tiene_lo_pedido(una) for una in self.peticiones_para_retipificar())
