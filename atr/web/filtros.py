"""The filters of the lists. They take dates in any spelling, and say in Spanish what they cannot take."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

import django_filters as filters
from django import forms
from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils import timezone

from atr.buzon.salida import sin_enviar
from atr.listados import buzon, colas
from atr.models import EN_CURSO, Espera, Estado, Fichero, Incidencia, Mensaje, Solicitud
from maestras.campos_de_formulario import CampoFecha, CampoTexto
from maestras.models import Agente, Sector
from maestras.tablas.procesos import opciones_de_proceso

TODAS, TERMINADAS, NADIE, NINGUNA = "todas", "terminadas", colas.NADIE, "ninguna"
MIO = "mio"
MAX_ID = 2**63 - 1
AMBOS = tuple(Sector.values)
# The causes for waiting that only one sector has.
_ESPERAS_DE = dict.fromkeys((Espera.TELEMEDIDA, Espera.SIN_LECTURA, Espera.SIN_FACTOR, Espera.SIN_CONSUMO), Sector.GAS)
_ESPERAS_DE[Espera.CONTADOR] = Sector.ELECTRICIDAD


def opciones_de_agente(sectores: Sequence[str] = AMBOS) -> list[tuple[str, str]]:
    agentes = Agente.objects.filter(sector__in=sectores)
    return [(str(uno.pk), f"{uno} ({uno.sector})" if len(sectores) > 1 else str(uno)) for uno in agentes]


class FormularioCompacto(forms.Form):
    """Small controls for a filter bar. `X_desde` may not come after `X_hasta`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for campo in self.fields.values():
            clase = "form-select" if isinstance(campo.widget, forms.Select) else "form-control"
            campo.widget.attrs["class"] = f"{clase} {clase}-sm"

    def clean(self) -> dict[str, Any]:
        datos = self.cleaned_data
        for nombre in [nombre for nombre in datos if nombre.endswith("hasta")]:
            desde, hasta = datos.get(nombre.replace("hasta", "desde")), datos[nombre]
            if desde and hasta and hasta < desde:
                self.add_error(nombre, "El periodo termina antes de empezar.")
        return datos


class Fecha(filters.Filter):
    field_class = CampoFecha


class Dia(Fecha):
    """A day, against a column that holds moments."""

    def filter(self, qs: QuerySet[Any], value: date | None) -> QuerySet[Any]:
        if value is None:
            return qs
        dia = value + timedelta(1) if self.lookup_expr == "lt" else value
        return super().filter(qs, timezone.make_aware(datetime.combine(dia, time())))


class Texto(filters.Filter):
    field_class = CampoTexto


class Numero(filters.Filter):
    field_class = forms.IntegerField


class Filtro(filters.FilterSet):
    class Meta:
        form = FormularioCompacto

    @property
    def resultado(self) -> QuerySet[Any]:
        """Nothing while a filter is wrong: a list that ignored it would pass for the one asked for."""
        return self.qs if self.is_valid() else self.queryset.none()

    @property
    def activo(self) -> bool:
        return any(self.data.get(nombre) for nombre in self.filters)


class FiltroDeTrabajo(Filtro):
    sector = filters.ChoiceFilter(label="Sector", empty_label="Los dos", choices=Sector.choices, method="_del_sector")
    proceso = filters.ChoiceFilter(label="Proceso", empty_label="Todos")
    agente = filters.ChoiceFilter(label="Comercializador", empty_label="Todos")
    asignada = filters.ChoiceFilter(label="Asignada a", empty_label="Cualquiera", null_label="Nadie", null_value=NADIE)
    espera = filters.ChoiceFilter(
        label="Por qué espera",
        empty_label="Da igual",
        choices=[(NINGUNA, "Por nada: se activará sola"), *Espera.choices],
        method="_que_esperan",
    )

    def __init__(self, data: Any, consulta: QuerySet[Solicitud], jornada: colas.Jornada) -> None:
        super().__init__(data, consulta.filter(jornada.visibles))
        if len(sectores := jornada.sectores) == 1:
            del self.filters["sector"]
        self.filters["proceso"].extra["choices"] = opciones_de_proceso(sectores)
        if jornada.visibles:
            # The list of retailers is master data.
            del self.filters["agente"]
        else:
            self.filters["agente"].extra["choices"] = opciones_de_agente(sectores)
        esperas = self.filters["espera"].extra
        esperas["choices"] = [una for una in esperas["choices"] if _ESPERAS_DE.get(una[0]) in (None, *sectores)]
        self.filters["asignada"].extra["choices"] = list(
            User.objects.order_by("username").values_list("pk", "username")
        )

    def _del_sector(self, consulta: QuerySet[Solicitud], nombre: str, sector: str) -> QuerySet[Solicitud]:
        return consulta.filter(colas.del_sector(sector))

    def _que_esperan(self, consulta: QuerySet[Solicitud], nombre: str, causa: str) -> QuerySet[Solicitud]:
        return consulta.filter(colas.VA_SOLA if causa == NINGUNA else Q(abierta=True, espera=causa))


def _opciones_de_cola() -> list[tuple[str, Any]]:
    grupos: dict[str, list[tuple[str, str]]] = {}
    for cola in colas.COLAS.values():
        grupos.setdefault(cola.grupo, []).append((cola.clave, cola.titulo))
    return [(TERMINADAS, "Terminadas"), (TODAS, "Todas"), *grupos.items()]


# The filters that a package above the pages adds to the office's list, by their names.
ANADIDOS: dict[str, Callable[[colas.Jornada], filters.Filter]] = {}


class FiltroDeSolicitudes(FiltroDeTrabajo):
    cola = filters.ChoiceFilter(label="Ver", empty_label="En curso", choices=_opciones_de_cola, method="_de_la_cola")
    estado = filters.ChoiceFilter(label="Estado", empty_label="Todos", choices=Estado.choices)
    recibida_desde = Fecha("fecha_recepcion", "gte", label="Recibida desde")
    recibida_hasta = Fecha("fecha_recepcion", "lte", label="Recibida hasta")
    vence_desde = Fecha("vence", "gte", label="Vence desde")
    vence_hasta = Fecha("vence", "lte", label="Vence hasta")
    perfil = filters.ChoiceFilter(
        label="Trabajo de", empty_label="Cualquier perfil", choices=[(MIO, "Mi perfil")], method="_a_su_alcance"
    )
    causa = Texto(label="Causa de la incidencia", max_length=3, widget=forms.HiddenInput, method="_con_incidencia")
    causa_desde = Fecha(label="Incidencia desde", widget=forms.HiddenInput, method=lambda consulta, *_: consulta)
    fichero = Numero(label="Fichero", min_value=1, max_value=MAX_ID, widget=forms.HiddenInput)
    carga = Numero("fichero__carga", label="Carga", min_value=1, max_value=MAX_ID, widget=forms.HiddenInput)

    def __init__(self, data: Any, jornada: colas.Jornada) -> None:
        data = data.copy()
        # Whoever asks for the activated ones does not mean those in progress.
        if not data.get("cola") and data.get("estado") and data["estado"] not in EN_CURSO:
            data["cola"] = TODAS
        self.jornada, self.clave = jornada, data.get("cola", "")
        self.es_historico = self.clave in (TODAS, TERMINADAS)
        super().__init__(data, Solicitud.objects.all() if self.es_historico else colas.pendientes(), jornada)
        if not jornada.visibles:
            self.filters.update({nombre: crear(jornada) for nombre, crear in ANADIDOS.items()})

    @property
    def anadidos(self) -> list[forms.BoundField]:
        return [campo for campo in self.form if campo.name in ANADIDOS]

    def _a_su_alcance(self, consulta: QuerySet[Solicitud], nombre: str, valor: str) -> QuerySet[Solicitud]:
        return consulta.filter(self.jornada.alcance)

    def _con_incidencia(self, consulta: QuerySet[Solicitud], nombre: str, motivo: str) -> QuerySet[Solicitud]:
        """One that is open or, with `causa_desde`, any since that day."""
        desde = self.form.cleaned_data.get("causa_desde")
        suyas = Incidencia.objects.filter(Q(abierta_el__gte=desde) if desde else Q(terminada_el=None), motivo=motivo)
        return consulta.filter(pk__in=suyas.values("solicitud"))

    def filter_queryset(self, queryset: QuerySet[Solicitud]) -> QuerySet[Solicitud]:
        if self.es_historico and any(map(self.form.cleaned_data.get, ("espera", "vence_desde", "vence_hasta"))):
            # Only a pending request can match. In a subquery, the order cannot draw the search to the whole history.
            return queryset.filter(pk__in=super().filter_queryset(colas.pendientes()).values("pk"))
        return super().filter_queryset(queryset)

    def _de_la_cola(self, consulta: QuerySet[Solicitud], nombre: str, clave: str) -> QuerySet[Solicitud]:
        if self.es_historico:
            return consulta.filter(abierta=False) if clave == TERMINADAS else consulta
        return consulta.filter(colas.COLAS[clave].filtro(self.jornada))


class FiltroDeFicheros(Filtro):
    POR_ATENDER, NO_ENTRARON = "por_atender", "no_entraron"

    ver = filters.ChoiceFilter(
        label="Resultado",
        empty_label="Todos",
        method="_con_resultado",
        choices=[
            (POR_ATENDER, "No entraron, por atender"),
            (NO_ENTRARON, "No entraron, todos"),
            (Fichero.Resultado.LEIDO.value, "Leídos"),
            (Fichero.Resultado.REPETIDO.value, "Ya recibidos"),
            (Fichero.Resultado.OMITIDO.value, "No son mensajes"),
        ],
    )
    nombre = Texto("nombre", "icontains", label="El nombre contiene", max_length=200)
    desde = Dia("recibido_en", "gte", label="Recibido desde")
    hasta = Dia("recibido_en", "lt", label="Recibido hasta")

    def _con_resultado(self, consulta: QuerySet[Fichero], nombre: str, valor: str) -> QuerySet[Fichero]:
        if valor == self.POR_ATENDER:
            return consulta.filter(pk__in=buzon.ficheros_por_atender().values("pk"))
        return buzon.con_resultado(consulta, *(Fichero.NO_ENTRARON if valor == self.NO_ENTRARON else [valor]))


class FiltroDeMensajes(Filtro):
    CON_ERROR, SIN_ENVIAR, SIN_CONFIRMAR = "con_error", "sin_enviar", "sin_confirmar"

    ver = filters.ChoiceFilter(
        label="Estado",
        empty_label="Todos",
        method="_en_estado",
        choices=[
            (CON_ERROR, "No se pudieron escribir"),
            (SIN_ENVIAR, "Sin enviar"),
            ("enviado", "Enviados"),
            (SIN_CONFIRMAR, "Entregados sin confirmar"),
        ],
    )
    destinatario = filters.ChoiceFilter(label="Comercializador", empty_label="Todos")
    desde = Dia("creado_en", "gte", label="Creado desde")
    hasta = Dia("creado_en", "lt", label="Creado hasta")

    def __init__(self, *args: Any, sectores: Sequence[str] = AMBOS, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["destinatario"].extra["choices"] = opciones_de_agente(sectores)

    def _en_estado(self, consulta: QuerySet[Mensaje], nombre: str, valor: str) -> QuerySet[Mensaje]:
        if valor == Mensaje.Situacion.ENVIADO:
            return consulta.filter(estado=valor)
        elegidos = {
            self.CON_ERROR: buzon.mensajes_con_error(),
            self.SIN_ENVIAR: sin_enviar(),
            self.SIN_CONFIRMAR: Mensaje.objects.filter(entrega_dudosa=True),
        }[valor]
        return consulta.filter(pk__in=elegidos.values("pk")).order_by("-pk")
