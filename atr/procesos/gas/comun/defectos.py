"""The defects that a crew finds: their field, and how they reach the point and the retailer."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from atr.formatos.datos import Datos
from atr.formatos.estructura import estructura
from atr.nucleo.acciones import frases
from atr.nucleo.proceso import Proceso, Tramite
from atr.procesos.gas.comun.inspecciones import POR_ANOMALIA
from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Defecto, Hallazgo
from maestras.registro import hallazgos

CAMPO = "defectos"
_PASOS = {"abrir_incidencia": "A25", "activar": "A3", "rechazar_en_campo": "A4"}
_SIN_LISTA = "Su mensaje no tiene lista de defectos: van en su texto libre, si caben, y quedan en el punto"


def tabla() -> dict[str, Defecto]:
    return {uno.codigo: uno for uno in Defecto.objects.filter(activo=True)}


def _separar(texto: str) -> list[str]:
    return re.findall(r"[^\s,;]+", texto)


class _Casillas(forms.Widget):
    """A tick box for each, folded away. Each has a name of its own, as a page's draft needs."""

    use_fieldset = True

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name) or " ".join(str(valor) for clave, valor in data.items() if clave.startswith(f"{name}-"))

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        marcados = _separar(value or "")
        casillas = format_html_join(
            "",
            '<label><input type="checkbox" name="{0}-{1}" value="{1}"{2}> {3}</label>',
            ((name, codigo, " checked" if codigo in marcados else "", uno) for codigo, uno in tabla().items()),
        )
        return format_html(
            '<details class="defectos" id="{}"{}><summary>Marcar los que haya</summary>{}</details>',
            (attrs or {}).get("id", name),
            " open" if marcados else "",
            casillas or "La tabla de defectos está vacía.",
        )


class CampoDefectos(forms.Field):
    """Codes, between spaces, commas or semicolons. The step looks them up, once for its whole batch."""

    widget = _Casillas

    def __init__(self) -> None:
        super().__init__(label="Defectos hallados", required=False)

    def to_python(self, value: Any) -> list[str] | None:
        # A spreadsheet's «1,10» comes as «1.1», and is refused as no code.
        return _separar(valores.texto_limpio(value)) or None


def leer(t: Tramite, codigos: Iterable[str]) -> list[Defecto]:
    leidos: dict[str, Defecto] = {}
    for escrito in codigos:
        try:
            codigo = valores.codigo(escrito, t.tabla(tabla)) if escrito.isalnum() else ""
        except ErrorDeNegocio:
            codigo = ""
        if not codigo:
            raise ErrorDeNegocio(
                f"{valores.citar(escrito)} no es el código de ningún defecto activo de los datos maestros ({CAMPO}).",
                campo=CAMPO,
            )
        leidos[codigo] = t.tabla(tabla)[codigo]
    return list(leidos.values())


def anotar(s: Proceso, t: Tramite, accion: str, codigos: Sequence[str], fecha: date) -> str:
    """Keep them on the point, from where the action's message takes them. Return their line for the history."""
    defectos = leer(t, codigos)
    hallazgos.anotar(t.borrador, s.suministro, defectos, fecha, s.identificador)
    # A transfer's activation is A15.
    con_lista = _tiene_lista((s.MENSAJES.get(_PASOS[accion]) or s.MENSAJES["A15"]).esquema)
    return frases(f"Defectos: {'; '.join(map(str, defectos))}", "" if con_lista else _SIN_LISTA)


def en_mensaje(s: Proceso, paso: str, esquema: str, texto: str | None) -> Datos:
    """Those that this request found and that are still outstanding. `texto` is the message's free text."""
    if paso not in (*_PASOS.values(), "A15") or s.punto is None:
        return {}
    con_codigo = (uno for uno in hallazgos.pendientes(s.punto) if uno.codigo not in ("", POR_ANOMALIA))
    if not (suyos := [uno for uno in con_codigo if uno.solicitud == s.identificador]):
        return {}
    if _tiene_lista(esquema):
        return {"defectlist": {"defect": [{"code": uno.codigo, "description": uno.descripcion} for uno in suyos]}}
    formas: tuple[Callable[[Hallazgo], str], ...] = (str, lambda uno: uno.codigo)
    textos = (frases(texto or "", f"Defectos: {'; '.join(map(forma, suyos))}") for forma in formas)
    return {"extrainfo": next((uno for uno in textos if len(uno) <= s.FORMATO.max_texto), texto)}


def _tiene_lista(esquema: str) -> bool:
    registro = estructura(esquema).registro
    return bool(registro and registro.hijo("defectlist"))
