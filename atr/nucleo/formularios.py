"""The fields of the shared actions. Pages, admin and `tramitar` all read them through these forms."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms

from atr.nucleo.fechas import dia
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoFecha, CampoTexto
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.herramientas.valores import texto_limpio
from maestras.registro.columnas import tipo_de_lectura
from maestras.tablas import motivos
from maestras.tablas.codigos import HUECO, Codigos

# Tables that say which of their codes apply to each process.
_POR_PROCESO = ("rechazo_", "incidencia_", "comunicacion_")
DE_ACTIVACION = "Fecha de activación"


def campo_de_texto(*, etiqueta: str = "Texto para el comercializador", maximo: int = 400, **opciones: Any) -> Any:
    opciones.setdefault("required", False)
    return CampoTexto(
        label=etiqueta, max_length=maximo, widget=forms.Textarea({"rows": 3, "data-maximo": maximo}), **opciones
    )


@dataclass(frozen=True, slots=True)
class Cuadricula:
    """Fields that a page folds away together: some loose, and the rest as a table."""

    titulo: str
    sueltos: Sequence[str]
    columnas: Sequence[str]
    # The fields of each row, by its title.
    filas: Mapping[str, Sequence[str]]

    @property
    def campos(self) -> list[str]:
        return [*self.sueltos, *(nombre for fila in self.filas.values() for nombre in fila)]


class FormularioDeAccion(forms.Form):
    # (title, name prefixes) of the fields that a page folds away, because they are seldom needed.
    plegados: tuple[str, tuple[str, ...]] | None = None
    cuadriculas: Sequence[Cuadricula] = ()

    def __init__(self, data: Any = None, *, solicitud: Any, codigos: Codigos, **opciones: Any) -> None:
        super().__init__(data, **opciones)
        self.solicitud = solicitud
        self.codigos = codigos
        self.adaptar()
        for campo in self.fields.values():
            if isinstance(campo, CampoCodigo) and campo.tabla:
                campo.tabla = campo.tabla.format(sector=self.solicitud.SECTOR)
                campo.cargar(codigos, solicitud.proceso if campo.tabla.startswith(_POR_PROCESO) else None)

    def adaptar(self) -> None:
        """Fit the fields to `self.solicitud`."""

    def admite(self, nombre: str) -> bool:
        """A widget with several inputs names each after its field, and a hyphen."""
        campo = self.fields.get(nombre.partition("-")[0])
        return campo is not None and (nombre in self.fields or campo.widget.use_fieldset)

    def es_de_una_fila(self, data: Any, opciones: Mapping[str, Any]) -> bool:
        """Whether it only reads values, all of them known. A page has initial values, and shows every field."""
        return data is not None and "initial" not in opciones and data.keys() <= self.base_fields.keys()

    def limitar_a(self, nombres: Iterable[str]) -> None:
        """Before `__init__`, where copying dozens of blank fields would take longer than the action."""
        usados = set(nombres)
        self.base_fields = {n: campo for n, campo in self.base_fields.items() if n in usados}  # type: ignore[misc]


class ConNota(FormularioDeAccion):
    texto = campo_de_texto(etiqueta="Comentario para el historial", maximo=2000)


class ConTexto(FormularioDeAccion):
    texto = campo_de_texto()

    def adaptar(self) -> None:
        self.fields["texto"] = campo_de_texto(maximo=self.solicitud.FORMATO.max_texto)


class Aceptar(FormularioDeAccion):
    fecha = CampoFecha(label="Fecha prevista", required=False, help_text="En blanco, la calcula Relevo.")


class Rechazar(ConTexto):
    motivo = CampoCodigo("rechazo_{sector}", label="Motivo")
    field_order = ["motivo"]

    def __init__(self, *args: Any, **opciones: Any) -> None:
        super().__init__(*args, **opciones)
        if "initial" in opciones:
            # A page offers only those that fit. A script may still give any of its process's.
            lista: Any = self.fields["motivo"].widget
            if self.solicitud.fecha_aceptacion:
                lista.choices = [SIN_ELEGIR, *motivos.en_campo(lista.choices)]
            else:
                lista.choices = [una for una in lista.choices if una[0] not in motivos.DE_UNA_ANULACION]
            por_explicar = self.solicitud.FORMATO.rechazos_por_explicar
            if con_texto := [uno for uno, _ in lista.choices if uno in por_explicar or self._con_huecos(uno)]:
                self.fields["texto"].help_text = f"Hace falta con estos motivos: {', '.join(con_texto)}."

    def _con_huecos(self, motivo: str) -> bool:
        return bool(motivo and HUECO.search(self.codigos.etiqueta(f"rechazo_{self.solicitud.SECTOR}", motivo)))


class AbrirIncidencia(ConTexto):
    motivo = CampoCodigo("incidencia_{sector}", label="Motivo")
    fecha = CampoFecha(label="Fecha de la próxima visita", required=False, help_text="Si ya se ha concertado.")
    field_order = ["motivo", "fecha"]


class Comunicar(ConTexto):
    motivo = CampoCodigo("comunicacion_{sector}", label="Qué se comunica")
    fecha = CampoFecha(label="Fecha", required=False, help_text="La de la visita o, con 060, la nueva fecha prevista.")
    field_order = ["motivo", "fecha"]


class OfrecerDeNuevo(FormularioDeAccion):
    fecha = CampoFecha(
        label="Fecha del traspaso",
        required=False,
        help_text="En blanco, la prevista o, si ha llegado, el siguiente día hábil.",
    )


class CampoTipoDeLectura(CampoCodigo):
    """The sector's code, or the word that a table of readings uses. `por_tipo` says what each word stands for."""

    def __init__(self, tabla: str, por_tipo: Mapping[str, str], **opciones: Any) -> None:
        super().__init__(tabla, required=False, **opciones)
        self.por_tipo = por_tipo

    def to_python(self, value: Any) -> str:
        if len(texto_limpio(value)) > 2:
            with suppress(ErrorDeNegocio):
                return self.por_tipo[tipo_de_lectura(value)]
        return super().to_python(value)

    def valid_value(self, value: str) -> bool:
        return value in self.por_tipo.values() or super().valid_value(value)


class Activar(FormularioDeAccion):
    fecha = CampoFecha(label=DE_ACTIVACION, required=False, help_text="En blanco, hoy.")

    @staticmethod
    def campos_del_caso(s: Any) -> list[str]:
        """The fields that only some requests need."""
        return []

    def __init__(self, *args: Any, **opciones: Any) -> None:
        super().__init__(*args, **opciones)
        # The rest only words a page.
        if self.is_bound and "initial" not in opciones:
            return
        hoy = reloj.hoy()
        if "initial" in opciones and self.solicitud.palabras.verbo and self.fields["fecha"].label == DE_ACTIVACION:
            self.fields["fecha"].label = "Día en que se hace"
        if self.solicitud.pk and (fecha := self.solicitud.fecha_de_activacion(hoy)) != hoy:
            self.fields["fecha"].help_text = f"En blanco, el {dia(fecha)}, que es el día que se prometió."
            if "lectura" in self.fields:
                self.fields["lectura"].help_text = f"La del {dia(fecha)}. {self.fields['lectura'].help_text}"
