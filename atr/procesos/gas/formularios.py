"""The fields that gas adds to the shared actions."""

from django import forms

from atr.formatos.estructura import estructura
from atr.nucleo.formularios import Activar, ConTexto, Rechazar
from maestras.campos_de_formulario import CampoCodigo, CampoDecimal, CampoEntero, CampoFecha, CampoTexto

MAX_LECTURA = 10**11 - 1


class RechazarEnCampo(Rechazar):
    tipo_cierre = CampoCodigo(
        "cierre_gas", label="Tipo de cierre", required=False, help_text="En blanco, 029: no se imputa al cliente."
    )

    def adaptar(self) -> None:
        super().adaptar()
        a4 = estructura(self.solicitud.esquema_de("A4")).registro
        if not (a4 and a4.hijo("closingtype")):
            self.fields["tipo_cierre"].widget = forms.HiddenInput()


class Comunicar(ConTexto):
    motivo = CampoCodigo("comunicacion_gas", label="Qué se comunica")
    fecha = CampoFecha(label="Fecha", required=False, help_text="La de la visita o, con 060, la nueva fecha prevista.")
    field_order = ["motivo", "fecha"]


class ActivarGas(Activar):
    plegados: tuple[str, tuple[str, ...]] | None = ("Contador nuevo, o datos que le falten", ("contador_",))
    field_order = ["lectura"]

    lectura = CampoEntero(label="Lectura del contador (m³)", min_value=0, max_value=MAX_LECTURA)
    tipo_lectura = CampoCodigo("lectura_gas", label="Tipo de lectura", required=False, help_text="En blanco, real.")
    contador_numero = CampoTexto(label="Número del contador", max_length=18, required=False)
    contador_modelo = CampoTexto(label="Modelo", max_length=50, required=False)
    contador_tipo = CampoTexto(label="Tipo", max_length=7, required=False)
    contador_propiedad = CampoCodigo("propiedad_contador", label="Propiedad", required=False)
    contador_presion = CampoDecimal(label="Presión (bar)", min_value=0, max_digits=8, decimal_places=3, required=False)

    def adaptar(self) -> None:
        if self.solicitud.punto and self.solicitud.punto.contador is None:
            self.plegados = None
