"""The demo's claims that consumers bring themselves."""

from functools import partial

from django.core.files.base import ContentFile

from atr.demo import contadores, datos
from atr.demo.mesa import Caso, Mesa
from atr.nucleo.permisos import Actor
from atr.servicios import adjuntos, operaciones

# The example account of the banks' own guides.
IBAN = "ES9121000418450200051332"


def _presentar(m: Mesa, punto: int | None, **campos: str) -> str:
    cups = datos.cups(punto) if punto else ""
    solicitud = str(operaciones.iniciar("RD", cups, campos, actor=Actor.con_todo("reclamaciones")))
    m.asignar(solicitud, "reclamaciones")
    return solicitud


def queja_por_una_lectura(m: Mesa, *, se_paga: bool = True) -> Caso:
    """From the telephone to its payment."""
    punto, _, _ = m.en_servicio()
    texto = "Le han facturado el doble que el año pasado, y cree que la lectura está mal."
    solicitud = _presentar(m, punto, subtipo="009", texto=texto, canal="telefono", titular="S")
    hacer = partial(m.hacer, "reclamaciones", solicitud)
    hacer("anotar_accion", texto="Leer el contador y comprobar su número.", tipo="visita")
    yield m.en(2)
    hacer("citar", fecha=m.hoy, desde="16:00", hasta="18:00", confirmar="S")
    m.hacer("campo", solicitud, "anotar_visita", resultado="hecha", texto="El contador es el suyo.")
    hacer("anotar_lectura", lectura=contadores.marca(punto, m.hoy))
    hacer("solicitar_informacion", tipo="05", texto="Díganos en qué cuenta le devolvemos lo cobrado de más.")
    yield m.en(1, 2)
    hacer("anotar_respuesta", texto="Da su cuenta por teléfono.", iban=IBAN)
    hacer("cerrar", resultado="01", texto="La lectura estaba mal anotada, y se ha corregido.", importe="31,75")
    if se_paga:
        yield m.en(3, 6)
        hacer("anotar_pago", fecha=m.hoy)


def queja_por_una_cita(m: Mesa) -> Caso:
    """Its visit is still to come."""
    punto, _, _ = m.hogar()
    quien = {"nombre": "Inquilina Inventada", "telefono": "600000123", "correo": "inquilina@example.org"}
    solicitud = _presentar(m, punto, subtipo="001", texto="El técnico dejó suelta la tapa del contador.", **quien)
    m.hacer("reclamaciones", solicitud, "anotar_accion", texto="Fijar y precintar la tapa.", tipo="visita")
    m.hacer("reclamaciones", solicitud, "citar", fecha=m.en(3), desde="09:00", hasta="11:00", confirmar="S")
    yield m.hoy


def queja_sin_punto(m: Mesa) -> Caso:
    """Its action is left overdue."""
    quien = {"nombre": "Vecino Imaginario", "direccion": "Plaza de la Prueba 3, 28019 Villaejemplo"}
    texto = "La zanja de su calle lleva un mes abierta."
    solicitud = _presentar(m, None, sector="gas", subtipo="001", texto=texto, canal="carta", **quien)
    carta = ContentFile(f"Carta inventada.\n\n{texto}\n".encode(), "carta.txt")
    adjuntos.adjuntar(m.ver(solicitud).pk, carta, actor=Actor.con_todo("reclamaciones"))
    m.hacer("reclamaciones", solicitud, "anotar_accion", texto="Pedir la fecha de cierre a la contrata.", fecha=m.en(2))
    yield m.hoy
