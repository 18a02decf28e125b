"""The fields of a claim's actions."""

from typing import Any

from django.utils import timezone

from atr.nucleo.formularios import FormularioDeAccion, campo_de_texto
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoDecimal
from reclamaciones import cierre
from reclamaciones.models import DetalleResolucion, Subtipo

# `moreinformation` and the A3's `extrainfo`.
MAX_PETICION, MAX_CIERRE = 600, 4000


def _elegir(campo: Any, filas: Any) -> None:
    campo.choices = [SIN_ELEGIR, *((str(fila.pk), str(fila)) for fila in filas)]


class Informar(FormularioDeAccion):
    texto = campo_de_texto(required=True)


class SolicitarInformacion(FormularioDeAccion):
    tipo = CampoCodigo("informacion_adicional", label="Qué se pide")
    texto = campo_de_texto(required=True, maximo=MAX_PETICION)


class Retipificar(FormularioDeAccion):
    subtipo = CampoCodigo("", label="Nuevo subtipo")
    texto = campo_de_texto()

    def adaptar(self) -> None:
        _elegir(self.fields["subtipo"], Subtipo.objects.all())


class SolicitarRetipificacion(Retipificar):
    texto = campo_de_texto(required=True, maximo=MAX_PETICION)


class AnotarAccion(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Qué queda por hacer", required=True, maximo=1000)


class CompletarAccion(FormularioDeAccion):
    numero = CampoCodigo("", label="Acción")

    def adaptar(self) -> None:
        campo: Any = self.fields["numero"]
        campo.choices = [(str(accion.numero), str(accion)) for accion in self.solicitud.acciones_por_completar()]


class Cerrar(FormularioDeAccion):
    """A page offers only the results allowed now. Any may be submitted, to be refused with its rule."""

    resultado = CampoCodigo("resultado_reclamacion", label="Resultado")
    detalle = CampoCodigo("", label="Detalle de la resolución", required=False)
    importe = CampoDecimal(
        label="Compensación abonada (€)", min_value=0, max_digits=11, decimal_places=2, required=False
    )
    texto = campo_de_texto(
        etiqueta="Resolución",
        required=True,
        maximo=MAX_CIERRE,
        help_text="Explique lo que ya se ha hecho: un compromiso de resolver no es una resolución.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        impedimentos = cierre.impedimentos(self.solicitud, timezone.localdate())
        self.vedados = {self.codigos.rotulo("resultado_reclamacion", r): por for r, por in impedimentos.items() if por}
        propios = DetalleResolucion.objects.filter(codigo__startswith=self.solicitud.tipo)
        _elegir(self.fields["detalle"], propios)
        resultado, detalle = self.fields["resultado"].widget, self.fields["detalle"].widget
        resultado.choices = [opcion for opcion in resultado.choices if not impedimentos.get(opcion[0])]
        detalle.choices = [opcion for opcion in detalle.choices if not impedimentos.get(opcion[0][3:5])]

    def clean(self) -> None:
        if self.errors.pop("detalle", None):
            self.add_error("detalle", f"Debe ser uno de los detalles del subtipo {self.solicitud.tipo}.")
