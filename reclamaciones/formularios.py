"""The fields of a claim's actions."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.validators import URLValidator

from atr.nucleo.formularios import FormularioDeAccion, campo_de_texto
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoDecimal, CampoSiNo, CampoTexto
from maestras.herramientas import reloj
from maestras.herramientas.valores import citar
from reclamaciones.models import DetalleResolucion, DeUnSector, Subtipo

# What fits in the messages of both sectors. A withdrawal leaves room for the sentence that names the request.
MAX_PETICION, MAX_CIERRE, MAX_RETIRADA = 600, 4000, 300
MAX_URL, MAX_DOCUMENTOS = 255, 10


def _elegir(campo: Any, filas: Iterable[DeUnSector]) -> None:
    campo.choices = [SIN_ELEGIR, *((fila.codigo, str(fila)) for fila in filas)]


class ConDocumentos(FormularioDeAccion):
    """The form of an action that writes to the retailer."""

    plegados = ("Adjuntar documentos", ("documento_",))
    documento_url = CampoTexto(
        label="Enlaces a los documentos",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Uno por línea. El comercializador debe poder abrirlos.",
    )
    documento_tipo = CampoCodigo("anexo_{sector}", label="Tipo de documento", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields([nombre for nombre in self.fields if not nombre.startswith("documento_")])

    def clean_documento_url(self) -> str:
        enlaces = list(dict.fromkeys(self.cleaned_data["documento_url"].split()))
        if len(enlaces) > MAX_DOCUMENTOS:
            raise forms.ValidationError(f"Caben {MAX_DOCUMENTOS} documentos como máximo.")
        for enlace in enlaces:
            if len(enlace) > MAX_URL:
                raise forms.ValidationError(f"El enlace {citar(enlace)} pasa de {MAX_URL} caracteres.")
            try:
                URLValidator(["http", "https"])(enlace)
            except forms.ValidationError:
                raise forms.ValidationError(f"{citar(enlace)} no es un enlace http:// o https://.") from None
        return " ".join(enlaces)

    def clean(self) -> None:
        for dado, falta in (("documento_url", "documento_tipo"), ("documento_tipo", "documento_url")):
            if self.cleaned_data.get(dado) and self.cleaned_data.get(falta) == "":
                self.add_error(falta, "Un documento necesita su enlace y su tipo.")


class Informar(ConDocumentos):
    texto = campo_de_texto(required=True)


class SolicitarInformacion(ConDocumentos):
    tipo = CampoCodigo("", label="Qué se pide")
    texto = campo_de_texto(required=True, maximo=MAX_PETICION)

    def adaptar(self) -> None:
        campo: Any = self.fields["tipo"]
        campo.tabla = self.solicitud.TABLAS.informacion


class RetirarPeticion(ConDocumentos):
    texto = campo_de_texto(etiqueta="Por qué se retira, para el comercializador", required=True, maximo=MAX_RETIRADA)


class Retipificar(ConDocumentos):
    subtipo = CampoCodigo("", label="Nuevo subtipo")
    texto = campo_de_texto()

    def adaptar(self) -> None:
        _elegir(self.fields["subtipo"], Subtipo.objects.filter(sector=self.solicitud.SECTOR))


class SolicitarRetipificacion(Retipificar):
    texto = campo_de_texto(required=True, maximo=MAX_PETICION)


class AnotarAccion(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Qué queda por hacer", required=True, maximo=1000)


class CompletarAccion(FormularioDeAccion):
    numero = CampoCodigo("", label="Acción")

    def adaptar(self) -> None:
        campo: Any = self.fields["numero"]
        campo.choices = [(str(accion.numero), str(accion)) for accion in self.solicitud.caso.acciones_por_completar()]


class CancelarAccion(CompletarAccion):
    texto = campo_de_texto(etiqueta="Por qué no se hará", required=True, maximo=1000)
    por_el_reclamante = CampoSiNo(
        label="Es por causa del reclamante",
        help_text="Por ejemplo, si no deja entrar al perito. Permite cerrarla como no gestionable.",
    )


class Cerrar(ConDocumentos):
    """A page offers only the results allowed now. Any may be submitted, to be refused with its rule."""

    resultado = CampoCodigo("", label="Resultado")
    detalle = CampoCodigo("", label="Detalle de la resolución", required=False)
    importe = CampoDecimal(
        label="Compensación abonada (€)",
        min_value=0,
        max_digits=11,
        decimal_places=2,
        required=False,
        help_text="Solo si es procedente, y no hay ninguna petición abierta.",
    )
    aclarado = CampoSiNo(
        label="La respuesta ha aclarado la información incoherente",
        help_text="No cambió ningún dato. Sin esto no se puede cerrar como improcedente.",
    )
    texto = campo_de_texto(
        etiqueta="Resolución",
        required=True,
        maximo=MAX_CIERRE,
        help_text="La recibe el comercializador. Explique lo ya hecho: un compromiso de resolver no es una resolución.",
    )

    def adaptar(self) -> None:
        reclamacion, tabla = self.solicitud, self.solicitud.TABLAS.resultado
        impedimentos = reclamacion.resultados_impedidos(reloj.hoy())
        self.vedados = {self.codigos.rotulo(tabla, codigo): por for codigo, por in impedimentos.items()}
        resultado: Any = self.fields["resultado"]
        detalle: Any = self.fields["detalle"]
        resultado.choices = [SIN_ELEGIR, *self.codigos.opciones(tabla)]
        propios = DetalleResolucion.objects.filter(sector=reclamacion.SECTOR, codigo__startswith=reclamacion.tipo)
        _elegir(detalle, propios.exclude(codigo__in=reclamacion.DETALLES_AJENOS))
        if not reclamacion.caso.sigue_incoherente():
            self.fields["aclarado"].widget = forms.HiddenInput()
        resultado.widget.choices = [opcion for opcion in resultado.choices if not impedimentos.get(opcion[0])]
        detalle.widget.choices = [opcion for opcion in detalle.choices if not impedimentos.get(opcion[0][3:5])]

    def clean(self) -> None:
        super().clean()
        if self.errors.pop("detalle", None):
            self.add_error("detalle", f"Debe ser uno de los detalles del subtipo {self.solicitud.tipo}.")
