"""What a direct claim holds: what staff took down, and what the claimant has answered since."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Any

from atr.formatos.datos import Datos
from atr.models import Solicitud
from atr.nucleo.avisos_al_consumidor import Destinatario
from maestras.herramientas.valores import clave_de_busqueda, mismo_documento
from maestras.models import Contrato
from maestras.models.direcciones import Direccion
from reclamaciones.campos_minimos import Campos
from reclamaciones.caso import Caso
from reclamaciones.contenido import TITULAR, Clasificacion, PedidoDeReclamacion, Persona, Planteamiento
from reclamaciones.models import Comunicacion, Subtipo

CANALES = {
    "telefono": "Por teléfono",
    "carta": "Por carta",
    "correo": "Por correo electrónico",
    "persona": "En persona",
}
DEL_CONTACTO = ("correo", "telefono", "direccion")


class Pedido(PedidoDeReclamacion):
    """`datos` has the fields of its form, with `tipo`, and `domicilio` if the register gave the address."""

    CAMPOS = Campos(None, cta_banco=["iban"])
    YA_CONTADOS = ()

    @cached_property
    def planteamiento(self) -> Planteamiento:
        datos = self.datos
        return Planteamiento(
            clasificacion=Clasificacion(datos["tipo"], datos["subtipo"]),
            cups="",
            clase_de_reclamante=TITULAR if datos.get("titular") else "",
            reclamante=Persona("", datos.get("documento", ""), datos.get("nombre"), ()),
            cliente=None,
            texto=datos["texto"],
            prioritaria=None,
            limite_legal=None,
            referencia_de_origen="",
        )


class CasoDirecto(Caso):
    def respuestas(self) -> list[Comunicacion]:
        return list(self.comunicaciones().filter(clase=Comunicacion.Clase.RESPUESTA))

    def aportado(self) -> list[Datos]:
        return [self.s.datos, *(una.aportado for una in self.respuestas())]

    def campos_de(self, subtipo: Subtipo, aportado: Sequence[Datos]) -> dict[str, bool]:
        return {}

    def tiene_lo_pedido(self, peticion: Comunicacion) -> bool:
        """Staff heard the answer, and say so if it was of no use."""
        return any(una.numero > peticion.numero and not una.aportado.get("sin_lo_pedido") for una in self.respuestas())

    def admite_otra_peticion(self) -> bool:
        return True

    def admite_retirada(self, hoy: date) -> bool:
        """Silence closes nothing, so this is how staff go on without an answer."""
        return True

    def tiene_gemela(self) -> bool:
        """An earlier one in progress, from the same person about the same thing."""
        s, quien = self.s, _quien(self.s.datos)
        iguales = {"sector_propio": s.sector_propio, "cups": s.cups, "tipo": s.tipo}
        otras = Solicitud.objects.filter(proceso=s.proceso, abierta=True, pk__lt=s.pk, **iguales)
        return bool(quien) and any(_quien(datos) == quien for datos in otras.values_list("datos", flat=True))

    def destinatario(self) -> Destinatario:
        """With the last that they gave of each."""
        datos = {campo: valor for unos in self.aportado() for campo, valor in unos.items()}
        domicilio = {"calle": datos["direccion"]} if "direccion" in datos else datos.get("domicilio", {})
        return Destinatario(
            nombre=datos.get("nombre", ""),
            correo=datos.get("correo", ""),
            telefono=datos.get("telefono", ""),
            direccion=Direccion(*(domicilio.get(campo, "") for campo in Direccion._fields)),
            apartado=domicilio.get("apartado", ""),
            pais=domicilio.get("pais", ""),
        )


def _quien(datos: Datos) -> str:
    return clave_de_busqueda(next((datos[c] for c in ("documento", "nombre", *DEL_CONTACTO) if c in datos), ""))


def es_el_titular(contrato: Contrato, datos: Datos) -> bool:
    """By the surest thing that was given. A telephone or an address that the register lacks may be anybody's."""
    if "documento" in datos:
        return mismo_documento(datos["documento"], contrato.titular_documento)
    if "nombre" in datos:
        return sorted(clave_de_busqueda(datos["nombre"]).split()) == sorted(clave_de_busqueda(contrato.titular).split())
    suyos = {"correo": contrato.correo, "telefono": contrato.telefono, "direccion": ""}
    return all(datos[campo].lower() == suyos[campo].lower() for campo in DEL_CONTACTO if campo in datos)


def del_titular(contrato: Contrato, suministro: Direccion) -> dict[str, Any]:
    """As the register has them today: the point may have another holder when the outcome is sent."""
    propia = Direccion.de(contrato, "titular_")
    partes = (propia if any(propia) else suministro)._asdict()
    partes |= {"apartado": contrato.titular_apartado, "pais": contrato.titular_pais}
    datos = {
        "titular": True,
        "nombre": contrato.titular,
        "documento": contrato.titular_documento,
        "correo": contrato.correo,
        "telefono": contrato.telefono,
        "domicilio": {parte: valor for parte, valor in partes.items() if valor},
    }
    return {campo: valor for campo, valor in datos.items() if valor}
