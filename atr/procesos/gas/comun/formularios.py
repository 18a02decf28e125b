"""The fields that gas adds to the shared actions."""

from typing import Any

from django import forms
from django.utils import timezone

from atr.formatos.estructura import estructura
from atr.nucleo.formularios import AbrirIncidencia, Activar, CampoTipoDeLectura, FormularioDeAccion, Rechazar
from atr.procesos.gas.comun import corrector, productos
from atr.procesos.gas.comun.defectos import CampoDefectos
from maestras.campos_de_formulario import (
    CampoCodigo,
    CampoDecimal,
    CampoEntero,
    CampoFecha,
    CampoHora,
    CampoSiNo,
    CampoTexto,
)
from maestras.herramientas import reloj
from maestras.models import Lectura

MAX_LECTURA = 10**11 - 1
# The `closingtype` whose label says the same as a rejection code's. For any other, staff say whose fault it was.
CIERRES = {"R34": "026", "R36": "025", "R37": "020", "R46": "020", "R76": "022"}
CIERRES |= {"R85": "024", "R86": "064", "R87": "065", "R88": "023", "R93": "025"}


def campo_de_hora(etiqueta: str, ayuda: str = "") -> CampoHora:
    return CampoHora(label=etiqueta, required=False, help_text=ayuda)


class AbrirIncidenciaDeGas(AbrirIncidencia):
    defectos = CampoDefectos()


class RechazarEnCampo(Rechazar):
    tipo_cierre = CampoCodigo(
        "cierre_gas",
        label="Tipo de cierre",
        required=False,
        help_text="Hace falta, salvo que el motivo ya diga lo mismo que uno de ellos.",
    )
    defectos = CampoDefectos()

    def adaptar(self) -> None:
        super().adaptar()
        a4 = estructura(self.solicitud.MENSAJES["A4"].esquema).registro
        if not (a4 and a4.hijo("closingtype")):
            self.fields["tipo_cierre"].widget = forms.HiddenInput()

    def clean_tipo_cierre(self) -> str:
        motivo, cierre = self.cleaned_data.get("motivo"), self.cleaned_data["tipo_cierre"]
        if motivo and not (cierre or motivo in CIERRES or self.fields["tipo_cierre"].widget.is_hidden):
            raise forms.ValidationError(f"Indique el tipo de cierre: ninguno dice lo mismo que el motivo {motivo}.")
        return str(cierre or "")


class AnotarNacionalidad(FormularioDeAccion):
    nacionalidad = CampoCodigo("nacionalidad", label="Nacionalidad del nuevo titular")


# Nothing asks for these fields unless they are given.
_OCASIONALES = {
    *("tipo_lectura", "confirmar", "lectura_corregida", "lectura_retirado"),
    *("fecha_inspeccion", "resultado_inspeccion", "defectos"),
    *(f"contador_{dato}" for dato in ("numero", "modelo", "tipo", "propiedad", "presion", "digitos")),
}


class ActivarGas(Activar):
    # Whether a blank reading is estimated.
    estima = True
    plegados: tuple[str, tuple[str, ...]] | None = (
        "Cambio de contador, datos que le falten o inspección",
        ("contador_", "lectura_retirado", "fecha_inspeccion", "resultado_inspeccion"),
    )
    field_order = ["lectura"]

    lectura = CampoEntero(
        label="Lectura del contador (m³)",
        min_value=0,
        max_value=MAX_LECTURA,
        required=False,
        help_text="En blanco, la del registro o su estimación.",
    )
    tipo_lectura = CampoTipoDeLectura(
        "lectura_gas",
        {tipo: tipo for tipo in Lectura.Tipo.values},
        label="Tipo de lectura",
        help_text="En blanco, real.",
    )
    lectura_corregida = CampoEntero(
        label="Lectura del corrector (m³)",
        min_value=0,
        max_value=MAX_LECTURA,
        required=False,
        help_text="En blanco, el mensaje sale sin el corrector.",
    )
    confirmar = CampoSiNo(label="La lectura es correcta, aunque no lo parezca")
    lectura_retirado = CampoEntero(
        label="Última lectura del contador retirado (m³)", min_value=0, max_value=MAX_LECTURA, required=False
    )
    contador_numero = CampoTexto(label="Número del contador", max_length=18, required=False)
    contador_modelo = CampoTexto(label="Modelo", max_length=50, required=False)
    contador_tipo = CampoTexto(label="Tipo", max_length=7, required=False)
    contador_propiedad = CampoCodigo("propiedad_contador", label="Propiedad", required=False)
    contador_presion = CampoDecimal(label="Presión (bar)", min_value=0, max_digits=8, decimal_places=3, required=False)
    contador_digitos = CampoEntero(label="Dígitos enteros", min_value=3, max_value=11, required=False)
    fecha_inspeccion = CampoFecha(label="Fecha de la inspección", required=False)
    resultado_inspeccion = CampoCodigo("resultado_inspeccion", label="Resultado de la inspección", required=False)
    defectos = CampoDefectos()

    @staticmethod
    def campos_del_caso(s: Any) -> list[str]:
        return ["lectura_corregida"] if corrector.se_envia(s) else []

    def __init__(self, data: Any = None, **opciones: Any) -> None:
        if self.es_de_una_fila(data, opciones):
            self.limitar_a(nombre for nombre in self.base_fields if nombre in data or nombre not in _OCASIONALES)
        super().__init__(data, **opciones)
        if "lectura_corregida" in self.fields and not corrector.se_envia(self.solicitud):
            self.fields["lectura_corregida"].widget = forms.HiddenInput()
        if "confirmar" in self.fields and productos.con_calendario(self.solicitud):
            self.fields["confirmar"].label = "Confirmo la lectura, y que algún producto puede empezar más tarde"

    def adaptar(self) -> None:
        if self.solicitud.punto and self.solicitud.punto.contador is None:
            self.plegados = None

    def clean(self) -> None:
        sin_lectura = self.cleaned_data.get("lectura") is None and "lectura" not in self.errors
        if sin_lectura and self.cleaned_data.get("tipo_lectura"):
            self.add_error("lectura", forms.ValidationError("Hace falta si se indica su tipo.", "required"))
        if (hora := self.cleaned_data.get("hora")) and "fecha" not in self.errors:
            ahora = timezone.localtime(reloj.ahora())
            fecha = self.cleaned_data.get("fecha") or self.solicitud.fecha_de_activacion(ahora.date())
            if fecha == ahora.date() and hora > ahora.time():
                self.add_error("hora", f"No puede ser futura: ahora son las {ahora:%H:%M}.")
