"""A channel's settings, checked in the same way for the command and for the admin."""

import posixpath
import re
from contextlib import suppress
from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from atr.models import Canal
from atr.nucleo import silencio
from atr.nucleo.cerrojos import turno_de_escritura
from atr.transporte import claves, estado
from atr.transporte.errores import SinConexion
from maestras import auditoria
from maestras.campos_de_formulario import CampoEntero, CampoTexto, errores_de
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente

TODOS = "todos"
# Giving or changing any of these sets a channel up anew.
_CUENTA = {"servidor", "puerto", "usuario", "clave_privada"}
_CARPETAS = {"servidor", "puerto", "usuario", "huella", "recoger", "dejar"}
_NOMBRE = re.compile(r"\w[\w.-]*")
_SERVIDOR = re.compile(r"[\w.-]+|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*")
_HUELLA = re.compile(r"(?:^|(?i:SHA256):)([A-Za-z0-9+/]{43})=?(?:\s|$)")


class CampoDeAgentes(CampoTexto):
    def prepare_value(self, value: Any) -> Any:
        return (", ".join(value) or TODOS) if isinstance(value, list) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> list[str] | None:
        """Empty for «todos», and None for a blank."""
        if not (texto := super().clean(self.prepare_value(value))):
            return None
        if texto.lower() == TODOS:
            return []
        codigos = sorted({codigo.zfill(4) for codigo in re.findall(r"[^\s,;]+", texto)})
        if not codigos:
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
        help_text="Códigos separados por comas: solo admite y entrega los mensajes de esos agentes. "
        f"O «{TODOS}», para un portal común a todos los que no tienen otro canal.",
    )
    # What `solape` found for these same data, before the transaction began.
    solape_hallado = ""

    class Meta:
        model = Canal
        fields = ("nombre", "activo", "servidor", "puerto", "usuario", "huella", "recoger", "dejar", "agentes")
        field_classes = dict.fromkeys(("nombre", "servidor", "usuario", "recoger", "dejar"), CampoTexto)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "agentes" in self.fields and (self.instance.pk is None or self.instance.provisionales is not None):
            self.initial["agentes"] = ""
            # One that was never told its agents can still be paused, or mended.
            self.fields["agentes"].required = self.instance.pk is None

    def solape(self) -> str:
        """Ask the server whether its folders clash. Outside any transaction, since it may be slow to answer."""
        from atr.transporte import sftp, solapes

        if self.is_valid() and _CARPETAS.intersection(self.changed_data):
            if self.instance.pk in silencio.canales_callados() and _CUENTA.isdisjoint(self.changed_data):
                return ""
            # One that is down can still be set up: no collection takes Relevo's own messages.
            with suppress(SinConexion), sftp.abrir(self.instance) as sesion:
                return solapes.buscar(sesion, self.instance)
        return ""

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
        agentes: list[str] | None = self.cleaned_data["agentes"]
        if agentes is None:
            return []
        self.instance.provisionales = None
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
        if self.solape_hallado:
            raise forms.ValidationError(self.solape_hallado)
        cuenta = self._otros().filter(servidor=datos["servidor"], puerto=datos["puerto"], usuario=datos["usuario"])
        if datos["recoger"] == datos["dejar"]:
            self.add_error("dejar", "Debe ser distinta de la carpeta de la que recoge.")
        elif otro := cuenta.filter(recoger=datos["dejar"]).first():
            self.add_error("dejar", f"El canal «{otro}» recoge de esa carpeta.")
        elif otro := cuenta.filter(dejar=datos["recoger"]).first():
            self.add_error("recoger", f"El canal «{otro}» deja sus ficheros en esa carpeta.")
        elif "recoger" in self.changed_data and (otro := cuenta.filter(recoger=datos["recoger"]).first()):
            self.add_error("recoger", f"El canal «{otro}» ya recoge de esa carpeta.")
        return datos

    def save(self, commit: bool = True) -> Canal:
        # Whoever has changed it wants the next round to try.
        for campo, valor in estado.SIN_ESPERA.items():
            setattr(self.instance, campo, valor)
        if self.instance.pk and _CUENTA.intersection(self.changed_data):
            silencio.adoptar_canal(self.instance.pk)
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

    def formulario_de(canal: Canal) -> FormularioDeCanal:
        ficheros: Any = {} if clave is None else {"clave_privada": SimpleUploadedFile("clave", clave)}
        return FormularioDeCanal({**FormularioDeCanal(instance=canal).initial, **ajustes}, ficheros, instance=canal)

    suyo = Canal.objects.filter(nombre=nombre)
    solape = formulario_de(suyo.first() or Canal(nombre=nombre)).solape()
    with turno_de_escritura(), transaction.atomic():
        canal = suyo.select_for_update().first() or Canal(nombre=nombre)
        antes = auditoria.instantanea(canal) if canal.pk else {}
        formulario = formulario_de(canal)
        formulario.solape_hallado = solape
        if not formulario.is_valid():
            causas = errores_de(formulario).replace("«clave_privada»", "«clave-privada»")
            if formulario.has_error("agentes", "required"):
                causas += (
                    f" Indique a quién sirve con --agentes: sus códigos, o «{TODOS}» los que no tienen otro canal."
                )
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
