from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from maestras.admin.base import ConAuditoria, ListaGrande
from maestras.campos_de_formulario import CampoTexto
from maestras.herramientas import valores
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contador, Distribuidora, Lectura, PuntoSuministro, Via
from maestras.models.medida import PERIODOS
from maestras.registro import juez, lecturas, sustituidos, vecinas
from maestras.registro.busqueda import empieza_por
from maestras.registro.correcciones import avisar_a_facturacion
from maestras.senales import puntos_cambiados


class FormularioDeLectura(forms.ModelForm):
    cups = CampoTexto(label="CUPS")
    contador_numero = CampoTexto(label="Número del contador", required=False, help_text="En blanco, el principal.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["cups"], self.fields["contador_numero"]

    def _post_clean(self) -> None:
        """The checks need the instance, which is filled in only here."""
        super()._post_clean()  # type: ignore[misc]
        try:
            if not self.errors:
                self._comprobar(self.instance)
        except juez.LecturaInverosimil as error:
            self.add_error("confirmada", f"{error.motivo} Si es correcta, marque esta casilla.")
        except ErrorDeNegocio as error:
            campo = "valor" if error.campo == "lectura" else error.campo.removeprefix("lectura_")
            self.add_error(campo if campo in self.fields else None, ValidationError(str(error)))

    def _comprobar(self, lectura: Lectura) -> None:
        cups = lectura.punto.cups if lectura.pk else valores.cups(self.cleaned_data["cups"])
        # The same lock that every action on the point's requests takes.
        if not (punto := PuntoSuministro.objects.select_for_update(no_key=True).filter(cups=cups).first()):
            raise ErrorDeNegocio(f"{cups} no es un punto de la distribuidora.", campo="cups")
        if lectura.fecha > timezone.localdate():
            raise ErrorDeNegocio("La fecha de una lectura no puede ser futura.", campo="fecha")
        if Lectura.objects.filter(pk=lectura.pk).exclude(solicitud="").exists():
            raise ErrorDeNegocio("Una solicitud acaba de enviar esta lectura, y ya no se puede cambiar.")
        contadores = list(Contador.objects.filter(punto=punto).order_by("pk"))
        if lectura.pk:
            contador = lectura.contador or lecturas.primer_contador(contadores)
            if "fecha" in self.changed_data:
                lecturas.exigir_que_siguiera_puesto(contador, lectura.fecha)
        else:
            contador = lecturas.contador_de(contadores, lectura.fecha, self.cleaned_data["contador_numero"])
            lectura.punto, lectura.contador = punto, contador
        cercanas = vecinas.en_torno(punto, contador, lectura.fecha, lectura.magnitud)
        iguales = [una for una in cercanas if (una.fecha, una.tipo) == (lectura.fecha, lectura.tipo)]
        if (otras := [una for una in iguales if una.pk != lectura.pk]) and not otras[-1].solicitud:
            raise ErrorDeNegocio("El contador ya tiene una lectura de ese día y de ese tipo: corrija esa.")
        if iguales and not lectura.pk:
            juez.corregir(lectura, iguales[-1])
        juez.comprobar_lectura(punto, contador, lectura, lecturas.Metodo.cargar(Distribuidora.actual()), corrige=True)


@admin.register(Lectura)
class LecturaAdmin(ListaGrande, ConAuditoria):
    """One that a request has sent is part of a message, so it is never changed or deleted: a new one corrects it."""

    form = FormularioDeLectura
    list_display = ("punto", "fecha", "tipo", "magnitud", "cifras", "contador", "solicitud")
    list_select_related = ("punto", "contador")
    ordering = ("-pk",)
    search_fields = ("punto__cups",)
    search_help_text = "Un CUPS entero."

    def view_on_site(self, obj: Lectura) -> str:
        return reverse("punto", args=[obj.punto.cups]) + "#lecturas"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        de_quien = self.get_readonly_fields(request, obj) or ("cups", "contador_numero")
        return (*de_quien, "fecha", "tipo", "magnitud", "valor", PERIODOS[:3], PERIODOS[3:], "confirmada")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("punto", "contador", "solicitud") if obj else ()

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        if cups := "".join(valores.texto_limpio(search_term).split()).upper()[:20]:
            puntos = PuntoSuministro.objects.filter(empieza_por("cups", cups)).values("pk")[:100]
            queryset = queryset.filter(punto__in=puntos)
        return queryset, False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.solicitud) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.solicitud) and super().has_delete_permission(request, obj)

    def clave_de_registro(self, objeto: Lectura) -> str:
        return f"{objeto.punto.cups} · {objeto}"

    def tras_cambiar(self, request: HttpRequest, objeto: Lectura, diferencias: dict[str, list[Any]]) -> None:
        puntos_cambiados.send(sender=None, cups=[objeto.punto.cups], actor=request.user.get_username())

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        # It may have been a correction on the day that it leaves.
        como_estaba = list(Lectura.objects.filter(pk=obj.pk))
        if como_estaba and como_estaba[0].huella != obj.huella:
            obj.sustituir_a(como_estaba[0])
        super().save_model(request, obj, form, change)
        tocadas = {(una.fecha, una.tipo, una.magnitud): una for una in (*como_estaba, obj)}
        if len(tocadas) > 1:
            sustituidos.anotar_que_se_quita(como_estaba[0], timezone.localdate())
        avisar_a_facturacion(tocadas.values(), Via.ADMINISTRACION, request.user.get_username())

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        PuntoSuministro.objects.select_for_update(no_key=True).get(pk=obj.punto_id)
        super().delete_model(request, obj)
        sustituidos.anotar_que_se_quita(obj, timezone.localdate())
        avisar_a_facturacion([obj], Via.ADMINISTRACION, request.user.get_username())

    @admin.display(description="lectura")
    def cifras(self, lectura: Lectura) -> str:
        return lecturas.mostrar(lectura, lectura.punto.sector)
