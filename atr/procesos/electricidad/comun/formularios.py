"""The fields with which staff activate or reject an electricity request."""

from collections.abc import Iterator
from typing import Any

from django import forms

from atr.nucleo.formularios import Activar, CampoTipoDeLectura, Cuadricula, Rechazar
from atr.nucleo.proceso import Proceso
from atr.procesos.electricidad.comun import autoconsumo, revisiones, tarifas, terminos
from atr.procesos.electricidad.comun.al_registro import DE_LA_MEDIDA, LAS_DOS_POTENCIAS
from atr.procesos.electricidad.comun.medida import MAGNITUDES, SUFIJOS
from maestras.campos_de_formulario import SIN_ELEGIR, CampoCodigo, CampoDecimal, CampoEntero, CampoSiNo, CampoTexto
from maestras.models.medida import PERIODOS, PRINCIPAL

MAX_GENERADORES = 9
_TITULOS = {
    "lectura": "Consumo (kWh)",
    "exportada": "Exportada (kWh)",
    "reactiva": "Reactiva (kVArh)",
    "maximetro": "Maxímetro (W)",
}
_COLUMNAS = {"": "Total"} | {f"_{periodo}": periodo.upper() for periodo in PERIODOS}
# Table 44. A real one takes the code of the way in which its point is read.
_PROCEDENCIAS = {"real": "", "cliente": "50", "estimada": "40"}
Campos = Iterator[tuple[str, forms.Field]]


def _codigo(tabla: str, etiqueta: str, ayuda: str = "", **opciones: Any) -> CampoCodigo:
    return CampoCodigo(tabla, label=etiqueta, required=False, help_text=ayuda, **opciones)


def _entero(etiqueta: str, minimo: int, maximo: int) -> CampoEntero:
    return CampoEntero(label=etiqueta, min_value=minimo, max_value=maximo, required=False)


def _segun_el_caso() -> Campos:
    """Shown only on the requests that ask for them."""
    yield "tension", _codigo("tension", "Tensión del suministro", "La que queda en el punto.")
    yield "esencial", _codigo("esencial_electricidad", "Suministro esencial", "Cómo queda con el nuevo titular.")
    yield "telegestion", _codigo("telegestion", "Telegestión")
    yield "modo_lectura", _codigo("modo_lectura", "Modo de lectura")
    for periodo in (1, 2):
        yield f"potencia_p{periodo}", _entero(f"Potencia que queda en P{periodo} (W)", 0, 15_000)
    for numero in range(1, MAX_GENERADORES + 1):
        cual = f"del generador {numero}" if numero > 1 else "del generador"
        ayuda = "En blanco, como el primero." if numero > 1 else ""
        yield autoconsumo.campo_de("tecnologia", numero), _codigo("tecnologia_generador", f"Tecnología {cual}", ayuda)
        yield autoconsumo.campo_de("esquema_medida", numero), _codigo("esquema_medida", f"Esquema {cual}", ayuda)


def _del_contador(prefijo: str) -> Campos:
    yield f"{prefijo}_numero", CampoTexto(label="Número de serie", max_length=18, required=False)
    yield f"{prefijo}_tipo", _codigo("tipo_aparato", "Tipo de aparato")
    yield f"{prefijo}_marca", _codigo("marca_aparato", "Marca")
    yield f"{prefijo}_modelo", CampoTexto(label="Modelo", max_length=30, required=False)
    yield f"{prefijo}_equipo", _codigo("equipo_medida", "Tipo de equipo de medida")
    yield f"{prefijo}_propiedad", _codigo("propiedad_aparato", "Propiedad")
    yield f"{prefijo}_precinto", CampoTexto(label="Precinto", max_length=8, required=False)
    yield f"{prefijo}_fabricacion", _entero("Año de fabricación", 1900, 2999)
    yield f"{prefijo}_digitos", _entero("Dígitos enteros", 3, 11)
    yield (
        f"{prefijo}_discriminacion",
        _codigo("discriminacion_horaria", "Discriminación", "En blanco, la de la tarifa."),
    )
    ayuda = "Si el punto no tenía ninguno anotado. En blanco, solo en un alta."
    yield f"{prefijo}_montado", _codigo("", "Se monta ahora", ayuda, choices=[SIN_ELEGIR, ("S", "Sí"), ("N", "No")])


def _filas(sufijo: str) -> dict[str, str]:
    """The name of each row's first field, and its title."""
    del_puesto = {nombre + sufijo: _TITULOS[nombre] for nombre in MAGNITUDES}
    return del_puesto | {
        f"{nombre}{sufijo}_retirado": f"Retirado o tarifa anterior: {_TITULOS[nombre]}"
        for nombre in ("lectura", "exportada")
    }


def _de_las_lecturas(sufijo: str) -> Campos:
    for fila, titulo in _filas(sufijo).items():
        for columna, periodo in _COLUMNAS.items():
            limites: dict[str, Any] = {"min_value": 0, "max_digits": 12, "decimal_places": 2}
            yield fila + columna, CampoDecimal(label=f"{titulo}, {periodo}", required=False, **limites)


def _cuadricula(posicion: int) -> Cuadricula:
    sufijo = SUFIJOS[posicion]
    return Cuadricula(
        "Contador y lecturas (opcional)" if posicion == PRINCIPAL else "Segundo contador (opcional)",
        [*dict(_del_contador(f"contador{sufijo}")), *(("tipo_lectura", "confirmar") if posicion == PRINCIPAL else ())],
        list(_COLUMNAS.values()),
        {titulo: [fila + columna for columna in _COLUMNAS] for fila, titulo in _filas(sufijo).items()},
    )


class ActivarElectricidad(Activar):
    plegados = ("Contador instalado y lecturas (opcional)", ("contador_", "lectura", "tipo_lectura"))
    cuadriculas = tuple(map(_cuadricula, SUFIJOS))

    tipo_lectura = CampoTipoDeLectura(
        "procedencia_lectura", _PROCEDENCIAS, label="Procedencia de las lecturas", help_text="En blanco, son reales."
    )
    confirmar = CampoSiNo(label="Admitirlas aunque no sean verosímiles")

    def __init__(self, data: Any = None, *, solicitud: Any, **opciones: Any) -> None:
        # Where they are not asked for, these would get round their checks.
        usados = {"fecha", *self.campos_del_caso(solicitud), *(data or {}).keys() - {*LAS_DOS_POTENCIAS, "esencial"}}
        if not self.es_de_una_fila(data, opciones):
            usados.update(*(cuadricula.campos for cuadricula in self.cuadriculas))
        self.limitar_a(usados)
        super().__init__(data, solicitud=solicitud, **opciones)


# Its subclasses read the declared fields, which are also its `base_fields`.
ActivarElectricidad.declared_fields.update(_segun_el_caso())
for _sufijo in SUFIJOS.values():
    ActivarElectricidad.declared_fields.update([*_del_contador(f"contador{_sufijo}"), *_de_las_lecturas(_sufijo)])


def lo_que_no_consta(s: Proceso) -> list[str]:
    """The fields for what step 05 tells of the generators and the measuring point, and the register lacks."""
    campos = terminos.falta_del_generador(s)
    if (punto := s.punto) and not all(getattr(punto, columna) for columna in DE_LA_MEDIDA):
        tipo = punto.tipo_punto_medida or tarifas.tipo_de_punto_de_medida(terminos.potencias(s) or [0])
        pedidas = ("telegestion",) if tipo == tarifas.TIPO_5 else DE_LA_MEDIDA
        campos += [columna for columna in pedidas if not getattr(punto, columna)]
    return campos


class ActivarEnVigor(ActivarElectricidad):
    @staticmethod
    def campos_del_caso(s: Proceso) -> list[str]:
        campos = lo_que_no_consta(s) + (["tension"] if terminos.diferencias(s).tension else [])
        campos += ["esencial"] if terminos.calla_la_esencialidad(s) else []
        return [*campos, *(LAS_DOS_POTENCIAS if terminos.falta_decir_las_potencias(s) else ())]


class RechazarConPropuesta(Rechazar):
    def adaptar(self) -> None:
        super().adaptar()
        self.fields["motivo"].initial = revisiones.rechazo_propuesto(self.solicitud)
