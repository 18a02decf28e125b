"""The meter and readings that staff may give when they activate an electricity request."""

from datetime import date
from typing import Any

from django import forms

from atr.flujos.suministro import anotar_contador
from atr.formatos.datos import Datos, todos
from atr.nucleo.formularios import Activar
from maestras.campos_de_formulario import CampoCodigo, CampoDecimal, CampoEntero, CampoTexto
from maestras.models import PuntoSuministro

# Table 35: how many periods each time-of-use scheme has. Table 42 numbers them after it, with 0 for the total.
PERIODOS = {"1": 0, "2": 2, "3": 3, "4": 3, "6": 6, "8": 3, "9": 3, "A": 6}
LECTURAS = {"lectura": 0} | {f"lectura_p{periodo}": periodo for periodo in range(1, 7)}
DEL_CONTADOR = (
    "contador_numero",
    "contador_tipo",
    "contador_marca",
    "contador_equipo",
    "contador_propiedad",
    "contador_precinto",
    "contador_fabricacion",
)
DE_LAS_LECTURAS = ("contador_discriminacion", "tipo_lectura")


def _lectura(etiqueta: str) -> CampoDecimal:
    return CampoDecimal(label=etiqueta, min_value=0, max_digits=12, decimal_places=2, required=False)


class ActivarElectricidad(Activar):
    plegados = ("Contador instalado y lecturas (opcional)", ("contador_", "lectura", "tipo_lectura"))

    tecnologia_generador = CampoCodigo(
        "tecnologia_generador",
        label="Tecnología de generación",
        required=False,
        help_text="Sin ella, el paso 05 lleva el autoconsumo sin sus instalaciones de generación.",
    )
    contador_numero = CampoTexto(label="Número de serie", max_length=18, required=False)
    contador_tipo = CampoCodigo("tipo_aparato", label="Tipo de aparato", required=False)
    contador_marca = CampoCodigo("marca_aparato", label="Marca", required=False)
    contador_modelo = CampoTexto(label="Modelo", max_length=30, required=False)
    contador_equipo = CampoCodigo("equipo_medida", label="Tipo de equipo de medida", required=False)
    contador_propiedad = CampoCodigo("propiedad_aparato", label="Propiedad", required=False)
    contador_precinto = CampoTexto(label="Precinto", max_length=8, required=False)
    contador_fabricacion = CampoEntero(label="Año de fabricación", min_value=1900, max_value=2999, required=False)
    contador_discriminacion = CampoCodigo("discriminacion_horaria", label="Discriminación horaria", required=False)
    tipo_lectura = CampoCodigo("procedencia_lectura", label="Procedencia de las lecturas", required=False)
    lectura = _lectura("Lectura del totalizador (kWh)")
    lectura_p1 = _lectura("Lectura P1 (kWh)")
    lectura_p2 = _lectura("Lectura P2 (kWh)")
    lectura_p3 = _lectura("Lectura P3 (kWh)")
    lectura_p4 = _lectura("Lectura P4 (kWh)")
    lectura_p5 = _lectura("Lectura P5 (kWh)")
    lectura_p6 = _lectura("Lectura P6 (kWh)")

    def adaptar(self) -> None:
        if not todos(self.solicitud.datos, "Contrato/Autoconsumo/DatosCAU/DatosInstGen"):
            self.fields["tecnologia_generador"].widget = forms.HiddenInput()

    def clean(self) -> None:
        """The meter is optional, but what staff type must not be dropped for being incomplete."""
        dados = {campo for campo, valor in self.cleaned_data.items() if valor not in (None, "")}
        lecturas = dados & LECTURAS.keys()
        hay_contador = lecturas or any(campo.startswith("contador_") for campo in dados)
        for campo in (*(DEL_CONTADOR if hay_contador else ()), *(DE_LAS_LECTURAS if lecturas else ())):
            if campo not in dados and campo not in self.errors:
                self.add_error(campo, forms.ValidationError("Hace falta para informar del contador.", "required"))
        periodos = PERIODOS.get(self.cleaned_data.get("contador_discriminacion", ""), 6)
        for campo in lecturas:
            if LECTURAS[campo] > periodos:
                self.add_error(campo, "Esa discriminación horaria no tiene ese periodo.")


def anotar_aparato(punto: PuntoSuministro, fecha: date, campos: dict[str, Any]) -> Datos | None:
    """Take the fields of `ActivarElectricidad`: record the meter, and give its `Aparatos` block."""
    if "contador_numero" not in campos:
        return None
    anotar_contador(
        punto,
        fecha,
        numero=campos["contador_numero"],
        modelo=campos.get("contador_modelo", ""),
        tipo=campos["contador_tipo"],
        propiedad=campos["contador_propiedad"],
    )
    discriminacion = campos.get("contador_discriminacion")
    medidas = [
        {
            "TipoDHEdM": discriminacion,
            "Periodo": f"{discriminacion}{periodo}",
            "MagnitudMedida": "AE",
            "Procedencia": campos["tipo_lectura"],
            "UltimaLecturaFirme": campos[campo],
            "FechaLecturaFirme": fecha,
        }
        for campo, periodo in LECTURAS.items()
        if campo in campos
    ]
    aparato = {
        "ModeloAparato": {
            "TipoAparato": campos["contador_tipo"],
            "MarcaAparato": campos["contador_marca"],
            "ModeloMarca": campos.get("contador_modelo"),
        },
        "TipoMovimiento": "MO",
        "TipoEquipoMedida": campos["contador_equipo"],
        "TipoPropiedadAparato": campos["contador_propiedad"],
        "TipoDHEdM": discriminacion,
        "CodPrecinto": campos["contador_precinto"],
        "DatosAparato": {
            "PeriodoFabricacion": campos["contador_fabricacion"],
            "NumeroSerie": campos["contador_numero"],
            "FuncionAparato": "M",
        },
        "Medidas": {"Medida": medidas},
    }
    return {"Aparato": aparato}
