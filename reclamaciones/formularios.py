"""The fields of a claim's actions."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import URLValidator
from stdnum import iban

from atr.nucleo.formularios import FormularioDeAccion, campo_de_texto
from atr.servicios.reparto import quienes_pueden
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoDecimal, CampoFecha, CampoSiNo, CampoTexto
from maestras.herramientas import reloj
from maestras.herramientas.valores import citar
from reclamaciones.campos_minimos import NOMBRES
from reclamaciones.cierre import MAX_CIERRE
from reclamaciones.models import AccionPendiente, DetalleResolucion, DeUnSector, Subtipo
from reclamaciones.subtipos import CampoSubtipo, del_sector

# What fits in the messages of both sectors. A withdrawal leaves room for the sentence that names the request.
MAX_PETICION, MAX_RETIRADA = 600, 300
MAX_URL, MAX_DOCUMENTOS = 255, 10


def _elegir(campo: Any, filas: Iterable[DeUnSector]) -> None:
    campo.choices = [SIN_ELEGIR, *((fila.codigo, str(fila)) for fila in filas)]


class CampoIban(CampoTexto):
    def to_python(self, value: Any) -> str:
        if (texto := super().to_python(value)) and not iban.is_valid(texto):
            raise forms.ValidationError(f"{citar(texto)} no es un IBAN: revise sus cifras.")
        return str(iban.compact(texto or ""))


def _importe(etiqueta: str, ayuda: str, minimo: Decimal = Decimal(0)) -> CampoDecimal:
    return CampoDecimal(
        label=etiqueta, min_value=minimo, max_digits=11, decimal_places=2, required=False, help_text=ayuda
    )


class ConDocumentos(FormularioDeAccion):
    """The form of an action that writes to the retailer, or in a direct claim to the consumer."""

    plegados = ("Adjuntar documentos", ("documento_",))
    documento_url = CampoTexto(
        label="Enlaces a los documentos",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Uno por línea. Quien los reciba debe poder abrirlos.",
    )
    documento_tipo = CampoCodigo("anexo_{sector}", label="Tipo de documento", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields([nombre for nombre in self.fields if not nombre.startswith("documento_")])
        if self.solicitud.SIN_COMERCIALIZADOR:
            texto = self.fields["texto"]
            texto.label = str(texto.label).replace("el comercializador", "quien reclama")
            texto.help_text = texto.help_text.replace("el comercializador", "quien reclama")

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
    subtipo = CampoSubtipo(label="Nuevo subtipo")
    texto = campo_de_texto()

    def adaptar(self) -> None:
        caso, aportado = self.solicitud.caso, self.solicitud.caso.aportado()

        def con_lo_que_falta(subtipo: Subtipo) -> str:
            faltan = [NOMBRES[clave] for clave, consta in caso.campos_de(subtipo, aportado).items() if not consta]
            return f"{subtipo} — falta: {', '.join(faltan)}" if faltan else str(subtipo)

        campo: Any = self.fields["subtipo"]
        campo.ofrecer(del_sector(self.solicitud.SECTOR), con_lo_que_falta)


class SolicitarRetipificacion(Retipificar):
    texto = campo_de_texto(required=True, maximo=MAX_PETICION)


class ConPlan(FormularioDeAccion):
    """The kind of a pending action, who must do it and when."""

    tipo = CampoCodigo("", label="Tipo", required=False, choices=[SIN_ELEGIR, *AccionPendiente.Tipo.choices])
    responsable = CampoCodigo("", label="Responsable", required=False)
    fecha = CampoFecha(label="Para el día", required=False)

    def adaptar(self) -> None:
        super().adaptar()
        self._usuarios = {uno.username: uno for uno in quienes_pueden(self.solicitud)}
        campo: Any = self.fields["responsable"]
        campo.choices = [SIN_ELEGIR, *((nombre, nombre) for nombre in self._usuarios)]

    def clean_responsable(self) -> Any:
        return self._usuarios.get(self.cleaned_data["responsable"])

    def clean_fecha(self) -> date | None:
        fecha: date | None = self.cleaned_data["fecha"]
        if fecha and fecha < reloj.hoy():
            raise forms.ValidationError("Ese día ya ha pasado.")
        return fecha


class AnotarAccion(ConPlan):
    texto = campo_de_texto(etiqueta="Qué queda por hacer", required=True, maximo=1000)
    field_order = ["texto"]

    def adaptar(self) -> None:
        super().adaptar()
        self.fields["tipo"].help_text = "Una visita, una lectura o un pago se completan solos al anotarlos."
        self.fields["responsable"].help_text = "En blanco, usted."
        self.fields["fecha"].help_text = "En blanco, el último día para cerrarla."


class CompletarAccion(FormularioDeAccion):
    numero = CampoCodigo("", label="Acción")

    def adaptar(self) -> None:
        campo: Any = self.fields["numero"]
        campo.choices = [(str(accion.numero), str(accion)) for accion in self.solicitud.caso.acciones_por_completar()]


class CambiarAccion(ConPlan, CompletarAccion):
    def clean(self) -> None:
        if not self.errors and not any(map(self.cleaned_data.get, ("tipo", "responsable", "fecha"))):
            self.add_error("fecha", "Indique otro tipo, otro responsable u otro día.")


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
    importe = _importe("Compensación (€)", "Solo si es procedente, y no hay ninguna petición abierta.")
    fecha_pago = CampoFecha(
        label="Pagada el", required=False, help_text="En blanco, queda por pagar, y la resolución lo dice."
    )
    iban = CampoIban(label="IBAN para abonarla", required=False)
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
        cuenta = reclamacion.caso.cuenta()
        self.fields["iban"].help_text = f"En blanco, {cuenta}." if cuenta else "No consta ninguno."
        if reclamacion.ya_pagada:
            self.fields["fecha_pago"].widget = forms.HiddenInput()
        if not reclamacion.caso.sigue_incoherente():
            self.fields["aclarado"].widget = forms.HiddenInput()
        resultado.widget.choices = [opcion for opcion in resultado.choices if not impedimentos.get(opcion[0])]
        detalle.widget.choices = [opcion for opcion in detalle.choices if not impedimentos.get(opcion[0][3:5])]

    def clean(self) -> None:
        super().clean()
        if self.errors.pop("detalle", None):
            self.add_error("detalle", f"Debe ser uno de los detalles del subtipo {self.solicitud.tipo}.")


class AnotarPago(FormularioDeAccion):
    fecha = CampoFecha(label="Día del pago", initial=reloj.hoy)
    importe = _importe("Importe (€)", "Con él se cerrará la reclamación.", Decimal("0.01"))

    def adaptar(self) -> None:
        if not self.solicitud.abierta:
            self.fields["importe"].widget = forms.HiddenInput()


class DeshacerPago(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Qué ha pasado, para el historial", required=True, maximo=1000)
    iban = CampoIban(label="Otro IBAN", required=False, help_text="Si la cuenta no era correcta.")

    def adaptar(self) -> None:
        if self.solicitud.abierta:
            self.fields["iban"].widget = forms.HiddenInput()


class CorregirIban(FormularioDeAccion):
    iban = CampoIban(label="IBAN")
    texto = campo_de_texto(etiqueta="Quién lo ha pedido, para el historial", required=True, maximo=1000)
