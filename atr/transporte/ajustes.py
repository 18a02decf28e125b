"""A channel's settings, checked in the same way for the command and for the admin."""

import posixpath
import re
from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from atr.models import Canal
from atr.nucleo.cerrojos import turno_de_escritura
from atr.transporte import claves, estado
from maestras import auditoria
from maestras.campos_de_formulario import CampoEntero, CampoTexto, errores_de
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente

_NOMBRE = re.compile(r"\w[\w.-]*")
_SERVIDOR = re.compile(r"[\w.-]+|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*")
_HUELLA = re.compile(r"(?:^|(?i:SHA256):)([A-Za-z0-9+/]{43})=?(?:\s|$)")


class CampoDeAgentes(CampoTexto):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> list[str]:
        texto = super().clean(self.prepare_value(value))
        codigos = sorted({codigo.zfill(4) for codigo in re.findall(r"[^\s,;]+", texto)})
        if texto and not codigos:
            raise forms.ValidationError("Escriba códigos separados por comas.")
        conocidos = set(Agente.objects.values_list("codigo", flat=True))
        if ajenos := [codigo for codigo in codigos if codigo not in conocidos]:
            raise forms.ValidationError(f"No hay ningún agente con el código {', '.join(ajenos)}.")
        return codigos


class FormularioDeCanal(forms.ModelForm):
    puerto = CampoEntero(min_value=1, max_value=65535, initial=22)
    huella = CampoTexto(
        label="Huella del servidor",
        widget=forms.TextInput(attrs={"size": 60}),
        help_text="Empieza por «SHA256:». Pídasela a quien administra el servidor. A otra huella no se le envía nada.",
    )
    # A file, because a page with an error would show again whatever had been typed in a box.
    clave_privada = forms.FileField(
        required=False, help_text="El fichero de la clave, sin frase de paso. Se guarda cifrada y no se muestra nunca."
    )
    agentes = CampoDeAgentes(
        required=False,
        help_text="Códigos separados por comas: solo admite y entrega los mensajes de esos agentes. "
        "En blanco, sirve a todos los que no tienen otro canal.",
    )

    class Meta:
        model = Canal
        fields = ("nombre", "activo", "servidor", "puerto", "usuario", "huella", "recoger", "dejar", "agentes")
        field_classes = dict.fromkeys(("nombre", "servidor", "usuario", "recoger", "dejar"), CampoTexto)

    def clean_nombre(self) -> str:
        nombre: str = self.cleaned_data["nombre"]
        if not _NOMBRE.fullmatch(nombre):
            raise forms.ValidationError("Solo puede llevar letras, cifras, puntos y guiones, sin espacios.")
        if self._otros().filter(nombre__iexact=nombre).exists():
            raise forms.ValidationError("Ya hay un canal que se llama así.")
        return nombre

    def clean_servidor(self) -> str:
        servidor: str = self.cleaned_data["servidor"].lower().strip("[]")
        if not _SERVIDOR.fullmatch(servidor):
            raise forms.ValidationError("Escriba solo su nombre o su dirección IP, sin «sftp://», usuario ni puerto.")
        return servidor

    def clean_huella(self) -> str:
        """It may come inside the line that `ssh-keygen -l` prints."""
        if not (hallada := _HUELLA.search(self.cleaned_data["huella"])):
            raise forms.ValidationError("Debe ser «SHA256:» y 43 caracteres, como la da «ssh-keygen -l».")
        return f"SHA256:{hallada[1]}"

    def clean_recoger(self) -> str:
        return _carpeta(self.cleaned_data["recoger"])

    def clean_dejar(self) -> str:
        return _carpeta(self.cleaned_data["dejar"])

    def clean_clave_privada(self) -> None:
        if fichero := self.cleaned_data["clave_privada"]:
            try:
                claves.poner_clave(self.instance, fichero.read(claves.MAX_BYTES))
            except ErrorDeNegocio as error:
                raise forms.ValidationError(str(error)) from None
        elif not self.instance.clave_cifrada:
            raise forms.ValidationError("Falta la clave privada.", code="required")

    def clean_agentes(self) -> list[str]:
        agentes: list[str] = self.cleaned_data["agentes"]
        for otro in self._otros():
            if not agentes and not otro.agentes:
                raise forms.ValidationError(
                    f"El canal «{otro}» ya sirve a todos los agentes sin canal propio: indique los de este."
                )
            if comunes := [agente for agente in agentes if agente in otro.agentes]:
                raise forms.ValidationError(f"El canal «{otro}» ya sirve a {', '.join(comunes)}.")
        return agentes

    def clean(self) -> dict[str, Any]:
        """A channel that collected where one delivers would delete the answers before their recipient saw them."""
        datos = self.cleaned_data
        if self.errors:
            return datos
        cuenta = self._otros().filter(servidor=datos["servidor"], puerto=datos["puerto"], usuario=datos["usuario"])
        if datos["recoger"] == datos["dejar"]:
            self.add_error("dejar", "Debe ser distinta de la carpeta de la que recoge.")
        elif otro := cuenta.filter(recoger=datos["dejar"]).first():
            self.add_error("dejar", f"El canal «{otro}» recoge de esa carpeta.")
        elif otro := cuenta.filter(dejar=datos["recoger"]).first():
            self.add_error("recoger", f"El canal «{otro}» deja sus ficheros en esa carpeta.")
        return datos

    def save(self, commit: bool = True) -> Canal:
        # Whoever has changed it wants the next round to try.
        for campo, valor in estado.SIN_ESPERA.items():
            setattr(self.instance, campo, valor)
        return super().save(commit)

    def _otros(self) -> Any:
        return Canal.objects.exclude(pk=self.instance.pk)


def _carpeta(texto: str) -> str:
    if not texto.isprintable():
        raise forms.ValidationError("Debe ser una sola línea.")
    # SFTP has no `~`: a relative path already starts at the user's home.
    return posixpath.normpath(re.sub(r"^~(/+|$)", "./", texto))


def guardar(nombre: str, ajustes: dict[str, Any], *, clave: bytes | None, actor: str) -> Canal:
    """Add a channel, or change the settings given and keep the rest."""
    with turno_de_escritura(), transaction.atomic():
        canal = Canal.objects.select_for_update().filter(nombre=nombre).first() or Canal(nombre=nombre)
        antes = auditoria.instantanea(canal) if canal.pk else {}
        datos = forms.model_to_dict(canal, FormularioDeCanal.Meta.fields) | ajustes
        ficheros: Any = {} if clave is None else {"clave_privada": SimpleUploadedFile("clave", clave)}
        formulario = FormularioDeCanal(datos, ficheros, instance=canal)
        if not formulario.is_valid():
            causas = errores_de(formulario).replace("«clave_privada»", "«clave-privada»")
            raise ErrorDeNegocio(f"No se ha guardado el canal «{nombre}». {causas}")
        formulario.save()
        auditoria.registrar_cambio(
            actor=actor,
            modelo=Canal,
            clave=canal.nombre,
            operacion=auditoria.MODIFICACION if antes else auditoria.ALTA,
            cambios=auditoria.diferencias(antes, auditoria.instantanea(canal)),
        )
    return canal
