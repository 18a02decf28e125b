"""What staff take down from a claimant."""

from typing import Any

from django import forms

from atr.nucleo.formularios import FormularioDeAccion, campo_de_texto
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoFecha, CampoSiNo, CampoTexto, leer
from maestras.herramientas import telefonos, valores
from reclamaciones.cierre import MAX_CIERRE
from reclamaciones.directas.caso import CANALES
from reclamaciones.formularios import CampoIban
from reclamaciones.subtipos import CampoSubtipo, del_sector


class ConContacto(FormularioDeAccion):
    correo = forms.EmailField(
        label="Correo electrónico", max_length=120, required=False, help_text="Sin él, los avisos quedan por enviar."
    )
    telefono = CampoTexto(label="Teléfono", required=False)
    direccion = CampoTexto(label="Dirección para las cartas", max_length=200, required=False)
    iban = CampoIban(label="IBAN", required=False, help_text="Por si hay que abonarle algo.")

    def clean_telefono(self) -> str | None:
        return leer(telefonos.telefono, self.cleaned_data["telefono"])


class Presentar(ConContacto):
    subtipo = CampoSubtipo(label="Subtipo")
    texto = campo_de_texto(
        etiqueta="Qué reclama", required=True, maximo=MAX_CIERRE, help_text="Se le envía como justificante."
    )
    canal = CampoCodigo("", label="Cómo ha llegado", required=False, choices=[SIN_ELEGIR, *CANALES.items()])
    fecha = CampoFecha(label="Día en que llegó", required=False, help_text="En blanco, hoy. Desde él corre el plazo.")
    titular = CampoSiNo(
        label="Reclama el titular",
        help_text="Lo que deje en blanco se toma del contrato. Si no anota a nadie, se entiende que es el titular.",
    )
    nombre = CampoTexto(label="Nombre de quien reclama", max_length=120, required=False)
    documento = CampoTexto(label="Su documento", max_length=20, required=False)
    field_order = ["subtipo", "texto", "titular", "nombre", "documento", "telefono", "correo", "direccion", "canal"]

    def adaptar(self) -> None:
        campo: Any = self.fields["subtipo"]
        campo.ofrecer(del_sector(self.solicitud.SECTOR))
        if not (self.solicitud.punto and self.solicitud.punto.contrato):
            self.fields["titular"].widget = forms.HiddenInput()

    def clean_documento(self) -> str:
        return valores.documento(self.cleaned_data["documento"])


class AnotarRespuesta(ConContacto):
    plegados = ("Otros datos que da", ("correo", "telefono", "direccion", "iban", "cups"))
    texto = campo_de_texto(etiqueta="Qué dice, para el historial", required=True, maximo=MAX_CIERRE)
    sin_lo_pedido = CampoSiNo(
        label="No puede o no quiere dar lo que se le pidió", help_text="Permite cerrarla como no gestionable."
    )
    cups = CampoTexto(label="CUPS", required=False, help_text="La reclamación pasa a ese punto.")
    field_order = ["texto", "sin_lo_pedido"]

    def adaptar(self) -> None:
        if self.solicitud.limite_espera is None:
            self.fields["sin_lo_pedido"].widget = forms.HiddenInput()

    def clean_cups(self) -> str | None:
        return leer(valores.cups, self.cleaned_data["cups"])


class Desistir(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Por qué se anula, para quien reclama", required=True, maximo=1000)
