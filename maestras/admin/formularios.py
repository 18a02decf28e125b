"""Admin forms. They check a value with the same reader as the imports."""

from datetime import date
from functools import cache, partial
from typing import Any

from django import forms
from django.core.validators import validate_email
from django.db.models import F, Q
from django.utils import timezone
from django.utils.text import capfirst

from maestras.admin.base import con_los_guardados, conservar_valores
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoFecha, CampoTexto, SelectorLargo, leer
from maestras.herramientas import valores
from maestras.models import Agente, Contador, Distribuidora, EstadoPunto, PuntoSuministro, Sector
from maestras.models.contratos import DEL_DOMICILIO, POTENCIAS, faltan_del_domicilio
from maestras.models.medida import PRINCIPAL
from maestras.registro import hallazgos
from maestras.registro.aplicacion import es_otro_contador
from maestras.registro.columnas import LECTORES, TABLAS, completar_titular, lector_de, tabla_de
from maestras.registro.contadores import Parque, en_otro_punto
from maestras.registro.potencias import fallo_en_las_potencias
from maestras.registro.tabla_de_puntos import columna_de
from maestras.tablas import catalogo
from maestras.tablas.codigos import Codigos, cabe_en_los_mensajes
from maestras.tablas.direcciones import completar_direcciones
from maestras.tablas.procesos import opciones_de_proceso

_CUATRO_CIFRAS = partial(valores.cifras, ancho=4)


def _casillas_de_procesos(**kwargs: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        choices=opciones_de_proceso, widget=forms.CheckboxSelectMultiple, required=False, **kwargs
    )


class FormularioDeColumnas(forms.ModelForm):
    """Turns coded fields into labelled selects, and cleans the others as `registro.columnas` says."""

    def __init__(
        self, *args: Any, punto: PuntoSuministro | None = None, codigos: Codigos | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.punto, self.codigos = punto, codigos or Codigos()
        sectores = [self.sector] if self.sector else Sector.values
        self._tablas = {
            nombre: dict.fromkeys(tabla_de(columna, sector) for sector in sectores)
            for nombre in self.fields
            if (columna := self.columna(nombre)) in TABLAS
        }
        self.codigos.precargar(*(tabla for varias in self._tablas.values() for tabla in varias))
        for nombre, varias in self._tablas.items():
            self.codificar(nombre, *varias)

    @property
    def sector(self) -> str:
        """Blank until a point that is being added has one."""
        return self.punto.sector if self.punto else ""

    def columna(self, nombre: str) -> str:
        modelo: Any = type(self.instance)
        return columna_de(modelo, nombre)

    def codificar(self, nombre: str, *tablas: str) -> None:
        original, guardado = self.fields[nombre], getattr(self.instance, nombre)

        # When needed: the admin builds several forms for each one that it shows.
        @cache
        def opciones() -> list[tuple[str, str]]:
            activas = (opcion for tabla in tablas for opcion in self.codigos.opciones(tabla))
            return con_los_guardados([SIN_ELEGIR, *activas], [guardado])

        self.fields[nombre] = CampoCodigo(
            tablas[0], choices=opciones, widget=SelectorLargo, label=original.label, required=original.required
        )

    def clean(self) -> dict[str, Any]:
        for nombre in self.changed_data:
            if (valor := self.cleaned_data.get(nombre)) not in (None, ""):
                try:
                    self.cleaned_data[nombre] = self._limpiar(nombre, valor)
                except forms.ValidationError as error:
                    self.add_error(nombre, error)
        tecleados = {nombre: self.cleaned_data[nombre] for nombre in self.changed_data if nombre in self.cleaned_data}
        errores = completar_direcciones(tecleados, self.sector, self.cleaned_data) if self.sector else {}
        self.cleaned_data |= tecleados
        for nombre, causa in errores.items():
            self.add_error(nombre, capfirst(causa))
        super().clean()
        return self.cleaned_data

    def _limpiar(self, nombre: str, valor: Any) -> Any:
        columna = self.columna(nombre)
        if columna in LECTORES:
            return leer(lector_de(columna, self.sector, self.codigos), valor)
        de_dos_sectores = len(self._tablas.get(nombre, ())) > 1 and self.sector
        if de_dos_sectores and not self.codigos.etiqueta(tabla_de(columna, self.sector), valor):
            raise forms.ValidationError(f"No es un código de {self.sector}.")
        return valor


def _termina_antes_de_empezar(formulario: forms.ModelForm) -> bool:
    """Only as typed: a product that was replaced on its first day is stored so."""
    desde, hasta = formulario.cleaned_data.get("desde"), formulario.cleaned_data.get("hasta")
    return bool(desde and hasta and hasta < desde and {"desde", "hasta"} & {*formulario.changed_data})


class FormularioDePunto(FormularioDeColumnas):
    fecha_efecto = CampoFecha(
        label="Fecha de efecto del cambio",
        required=False,
        help_text="Para facturación y para las estimaciones. En blanco, la del contrato o contador que cambie, u hoy.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            # With spaces or its suffix, a CUPS is typed longer than it is stored.
            self.fields["cups"] = CampoTexto(label="CUPS")

    @property
    def sector(self) -> str:
        return str(self.instance.sector or getattr(self, "cleaned_data", {}).get("sector", ""))

    def clean_resultado_inspeccion(self) -> str:
        resultado: str = self.cleaned_data["resultado_inspeccion"]
        if hallazgos.borra_los_criticos(self.instance.resultado_inspeccion, resultado):
            raise forms.ValidationError("El punto tiene defectos críticos: solo los sustituye otra inspección hecha.")
        return resultado

    def clean_fecha_efecto(self) -> date | None:
        if (fecha := self.cleaned_data["fecha_efecto"]) and self.instance.pk:
            if fecha > timezone.localdate(timezone=Distribuidora.actual().zona):
                raise forms.ValidationError("No puede ser futura.")
            de_estado = self.instance.movimientos.exclude(estado=F("estado_anterior"))
            if "estado" in self.changed_data and (posterior := de_estado.filter(fecha__gt=fecha).last()):
                raise forms.ValidationError(f"El estado del punto cambió después, el {posterior.fecha:%d/%m/%Y}.")
        return fecha

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if datos.get("con_impago") and datos.get("estado", EstadoPunto.CORTADO) != EstadoPunto.CORTADO:
            self.add_error("con_impago", "Solo vale para un punto cortado por la distribuidora.")
        return datos


class FormularioDeHistorial(FormularioDeColumnas):
    """Typing another meter, holder or retailer over a stored one would hand it all that was the other's."""

    correccion = forms.BooleanField(label="Solo corrijo un dato mal escrito", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.fields["correccion"].widget = forms.HiddenInput()

    def exigir_otra_fila(self, campo: str, que: str) -> None:
        if not self.cleaned_data.get("correccion"):
            como = "ponga aquí la fecha de fin y añada uno nuevo"
            self.add_error(campo, f"Si es {que}, {como}. Si no, marque «{self.fields['correccion'].label}».")


class FormularioDeContador(FormularioDeHistorial):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "posicion" in self.fields:
            self.fields["posicion"].required = False

    def clean_posicion(self) -> int:
        return int(self.cleaned_data["posicion"] or PRINCIPAL)

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if es_otro_contador(self.instance, datos.get("numero")):
            self.exigir_otra_fila("numero", "otro contador")
        if _termina_antes_de_empezar(self):
            self.add_error("hasta", "El contador no puede retirarse antes de instalarse.")
        # A pair that was already stored stops no other change.
        llega = not datos.get("hasta") and not {"numero", "hasta"}.isdisjoint(self.changed_data)
        if llega and self.punto and (otro := en_otro_punto(Parque(), self.punto, datos)):
            self.add_error("numero", otro.ocupado)
        return datos


class FormularioDeContrato(FormularioDeHistorial):
    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if not (sector := self.sector):
            return datos
        if (agente := datos.get("comercializador")) and agente.sector != sector:
            self.add_error("comercializador", f"No es un agente de {sector}.")
        elif agente and self.instance.comercializador_id not in (None, agente.pk):
            self.exigir_otra_fila("comercializador", "un contrato con otro comercializador")
        documentos = self.instance.titular_documento, datos.get("titular_documento", "")
        if all(documentos) and not valores.mismo_documento(*documentos):
            self.exigir_otra_fila("titular_documento", "un contrato de otro titular")
        if "titular_tipo_documento" in datos:
            completar_titular(datos, sector)
        potencias = not {"tarifa", *POTENCIAS}.isdisjoint(self.changed_data) and not self.errors
        if potencias and (fallo := fallo_en_las_potencias(datos)):
            self.add_error(fallo[0], capfirst(fallo[1]))
        if not set(DEL_DOMICILIO).isdisjoint(self.changed_data):
            self._exigir_el_domicilio_entero(datos)
        return datos

    def _exigir_el_domicilio_entero(self, datos: dict[str, Any]) -> None:
        """A transfer to the retailer of last resort cannot go out with half of it."""
        for campo in faltan_del_domicilio(datos):
            if campo in datos:
                self.add_error(campo, "Hace falta en el domicilio del titular. Si es el del suministro, déjelo vacío.")


class FormularioDeProducto(FormularioDeColumnas):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "tipo" in self.fields:
            self.codificar("tipo", "tipo_producto")

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if _termina_antes_de_empezar(self):
            self.add_error("hasta", "El producto no puede terminar antes de empezar.")
        return datos


class ProductosDelContrato(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        peaje = self.instance.punto.peaje
        if self.instance.hasta or not peaje:
            return
        hoy = timezone.localdate()
        for fila in self.forms:
            producto = fila.instance
            if "peaje" in fila.changed_data and producto.peaje not in ("", peaje) and (producto.hasta or hoy) >= hoy:
                fila.add_error(
                    "peaje", f"El peaje del punto es {peaje}: cámbielo en el punto, y pasará a sus productos."
                )


class FilasDelPunto(forms.BaseInlineFormSet):
    """Meters or contracts: a history in which one row at most is open in each position."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.form_kwargs = {**self.form_kwargs, "punto": self.instance, "codigos": Codigos()}
        # A form for each row of a long history would take seconds.
        filas: Any = self.queryset
        self.queryset = filas.filter(
            Q(hasta=None) | Q(pk__in=filas.exclude(hasta=None).order_by("-pk").values("pk")[:1])
        )

    def posiciones_abiertas(self) -> list[int]:
        filas = (fila.instance for fila in self.forms if fila.instance.pk or fila.has_changed())
        return [getattr(fila, "posicion", PRINCIPAL) for fila in filas if not fila.hasta]

    def abiertas(self) -> int:
        return len(self.posiciones_abiertas())

    def clean(self) -> None:
        super().clean()
        if not any(self.errors) and self.abiertas() > len(set(self.posiciones_abiertas())):
            raise forms.ValidationError("Solo puede haber uno en vigor: ponga la fecha de fin del anterior.")

    def save_existing_objects(self, commit: bool = True) -> list[Any]:
        # The row that closes goes first, or the database would see two open ones.
        # So does one that moves to another position, closed for the moment.
        for fila in self.initial_forms:
            if commit and "hasta" in fila.changed_data and fila.instance.hasta:
                fila.save()
            elif commit and "posicion" in fila.changed_data:
                Contador.objects.filter(pk=fila.instance.pk).update(hasta=date.max)
        return super().save_existing_objects(commit)


class ContratosDelPunto(FilasDelPunto):
    def clean(self) -> None:
        super().clean()
        if any(self.errors) or not self.instance.estado:
            return
        if self.instance.contratado and not self.abiertas():
            raise forms.ValidationError("Un punto con suministro necesita un contrato en vigor: añádalo.")
        if self.abiertas() and not self.instance.contratado:
            raise forms.ValidationError("Un punto sin suministro no tiene contrato en vigor: ponga su fecha de fin.")


class FormularioDeAgente(forms.ModelForm):
    def clean_codigo(self) -> str | None:
        return leer(_CUATRO_CIFRAS, self.cleaned_data["codigo"])

    def clean_correo(self) -> str:
        return leer(LECTORES["correo"], self.cleaned_data["correo"]) or ""

    def clean_telefono(self) -> str:
        return leer(LECTORES["telefono"], self.cleaned_data["telefono"]) or ""


class FormularioDeDistribuidora(FormularioDeColumnas):
    revision_manual = _casillas_de_procesos(
        label="Procesos con revisión manual", help_text="Sus solicitudes válidas esperan a que alguien las acepte."
    )
    activacion_manual = _casillas_de_procesos(
        label="Procesos con activación manual", help_text="Sus solicitudes nunca se activan solas."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sectores = [sector for sector in Sector.values if self.instance.codigo(sector)]
        for nombre in self.fields.keys() & {"revision_manual", "activacion_manual"}:
            campo: Any = self.fields[nombre]
            campo.choices = opciones_de_proceso(sectores)

    def clean_codigo_gas(self) -> str:
        return leer(_CUATRO_CIFRAS, self.cleaned_data["codigo_gas"]) or ""

    def clean_codigo_electricidad(self) -> str:
        return leer(_CUATRO_CIFRAS, self.cleaned_data["codigo_electricidad"]) or ""

    def clean_correo_resumen(self) -> str:
        direcciones = self.cleaned_data["correo_resumen"].replace(";", " ").replace(",", " ").split()
        for direccion in direcciones:
            try:
                validate_email(direccion)
            except forms.ValidationError:
                raise forms.ValidationError(f"«{direccion}» no es una dirección de correo.") from None
        return ",".join(direcciones)

    def clean(self) -> dict[str, Any]:
        datos = super().clean()
        if datos.get("codigo_gas") == datos.get("codigo_electricidad") == "":
            raise forms.ValidationError("Hace falta el código de gas, el de electricidad o ambos.")
        for sector, de_ultimo_recurso in ((Sector.GAS, "cur"), (Sector.ELECTRICIDAD, "cor")):
            self._comprobar_el_sector(sector, de_ultimo_recurso)
        return datos

    def _comprobar_el_sector(self, sector: str, de_ultimo_recurso: str) -> None:
        campo, cambiados = f"codigo_{sector}", {nombre: self.cleaned_data.get(nombre) for nombre in self.changed_data}
        if cambiados.get(campo) == "" and PuntoSuministro.objects.filter(sector=sector).exists():
            self.add_error(campo, f"No puede quedar en blanco: hay puntos de {sector}, y va en todos sus mensajes.")
        marcados = Agente.objects.filter(sector=sector, cur=True, activo=True)
        if (elegido := cambiados.get(de_ultimo_recurso)) and not marcados.filter(codigo=elegido).exists():
            self.add_error(de_ultimo_recurso, f"No es un agente de {sector} activo y marcado como de último recurso.")


def opciones_de_tabla() -> list[tuple[str, str]]:
    return sorted(((tabla.nombre, tabla.titulo) for tabla in catalogo.tablas().values()), key=lambda par: par[1])


class FormularioDeCodigo(forms.ModelForm):
    procesos = _casillas_de_procesos(
        label="Procesos a los que se aplica", help_text="Solo para motivos de rechazo, de incidencia y de comunicación."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.fields["tabla"] = forms.ChoiceField(choices=[SIN_ELEGIR, *opciones_de_tabla()])
        if "procesos" in self.fields:
            conservar_valores(self.fields["procesos"], self.instance.procesos)

    def clean(self) -> dict[str, Any]:
        super().clean()
        datos = self.cleaned_data
        tabla, codigo = datos.get("tabla", self.instance.tabla), datos.get("codigo", self.instance.codigo)
        if not codigo or (propia := catalogo.tablas().get(tabla)) is None:
            return datos
        # One that was saved wrongly can still be deactivated.
        if (datos.get("activo") or not self.instance.pk) and not cabe_en_los_mensajes(tabla, codigo):
            raise forms.ValidationError(f"Los esquemas de la CNMC no admiten el código «{codigo}» en esta tabla.")
        if (largo := len(datos.get("etiqueta", ""))) > propia.largo:
            self.add_error("etiqueta", f"Tiene {largo} caracteres, y en sus mensajes solo caben {propia.largo}.")
        if (suyo := propia.exclusivos.get(codigo)) and set(datos.get("procesos", ())) - {suyo}:
            self.add_error("procesos", f"Los esquemas de la CNMC solo admiten este código en {suyo}.")
        return datos
