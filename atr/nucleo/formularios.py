"""The fields of the shared actions. Pages, admin and `tramitar` all read them through these forms."""

from typing import TYPE_CHECKING, Any

from django import forms

from atr.formatos.estructura import estructura
from maestras.campos_de_formulario import CampoCodigo, CampoDecimal, CampoEntero, CampoFecha, CampoTexto
from maestras.tablas.codigos import Codigos

if TYPE_CHECKING:
    from atr.nucleo.proceso import Proceso

MAX_TEXTO = {"gas": 400, "electricidad": 3500}
MAX_LECTURA = 10**11 - 1
# Tables that say which of their codes apply to each process.
_POR_PROCESO = ("rechazo_", "incidencia_", "comunicacion_")


def campo_de_texto(*, etiqueta: str = "Texto para el comercializador", maximo: int = 400, **opciones: Any) -> Any:
    opciones.setdefault("required", False)
    return CampoTexto(label=etiqueta, max_length=maximo, widget=forms.Textarea({"rows": 3}), **opciones)


class FormularioDeAccion(forms.Form):
    # (title, name prefixes) of the fields that a page folds away, because they are seldom needed.
    plegados: tuple[str, tuple[str, ...]] | None = None

    def __init__(self, data: Any = None, *, solicitud: "Proceso", codigos: Codigos, **opciones: Any) -> None:
        super().__init__(data, **opciones)
        self.solicitud: Any = solicitud
        self.codigos = codigos
        self.adaptar()
        for campo in self.fields.values():
            if isinstance(campo, CampoCodigo) and campo.tabla:
                campo.tabla = campo.tabla.format(sector=solicitud.SECTOR)
                campo.cargar(codigos, solicitud.CODIGO if campo.tabla.startswith(_POR_PROCESO) else None)

    def adaptar(self) -> None:
        """Fit the fields to `self.solicitud`."""


class ConNota(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Comentario para el historial", maximo=2000)


class ConTexto(FormularioDeAccion):
    texto = campo_de_texto()

    def adaptar(self) -> None:
        self.fields["texto"] = campo_de_texto(maximo=MAX_TEXTO[self.solicitud.SECTOR])


class Aceptar(FormularioDeAccion):
    fecha = CampoFecha(label="Fecha prevista", required=False, help_text="En blanco, la calcula Relevo.")


class Rechazar(ConTexto):
    motivo = CampoCodigo("rechazo_{sector}", label="Motivo")
    field_order = ["motivo"]


class RechazarEnCampo(Rechazar):
    tipo_cierre = CampoCodigo(
        "cierre_gas", label="Tipo de cierre", required=False, help_text="En blanco, 029: no se imputa al cliente."
    )

    def adaptar(self) -> None:
        super().adaptar()
        a4 = estructura(self.solicitud.esquema_de("A4")).registro if self.solicitud.SECTOR == "gas" else None
        if not (a4 and a4.hijo("closingtype")):
            self.fields["tipo_cierre"].widget = forms.HiddenInput()


class AbrirIncidencia(ConTexto):
    motivo = CampoCodigo("incidencia_{sector}", label="Motivo")
    field_order = ["motivo"]


class Comunicar(ConTexto):
    motivo = CampoCodigo("comunicacion_gas", label="Qué se comunica")
    fecha = CampoFecha(label="Fecha", required=False, help_text="La de la visita o, con 060, la nueva fecha prevista.")
    field_order = ["motivo", "fecha"]


class Activar(FormularioDeAccion):
    fecha = CampoFecha(label="Fecha de activación", required=False, help_text="En blanco, hoy.")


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
