"""W1: the customer's own reading of an electricity meter."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple, cast

from atr.flujos import reglas as comunes
from atr.formatos import datos as formato
from atr.formatos.datos import todos
from atr.models.solicitud import AUTOLECTURAS
from atr.nucleo import formularios
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Veredicto, regla
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite, comercializador_vigente
from atr.nucleo.tablas import Entra, Habiles, Pasos, Plazos, Sale
from atr.procesos.electricidad.comun import mensajes, tarifas
from atr.procesos.electricidad.comun.formato import FORMATO
from maestras.herramientas.en_bloque import nueva_fila
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models import Contador, Lectura, Sector
from maestras.models.medida import PERIODOS
from maestras.registro import juez, vecinas
from maestras.registro.aplicacion import Efecto, Medida
from maestras.registro.lecturas import mostrar

CONSUMO = Lectura.Magnitud.CONSUMO.value


class Consumo(NamedTuple):
    desde: date
    # None if the meter went back.
    kwh: Decimal | None
    da_la_vuelta: bool


@regla("El punto tiene un contrato en vigor con ese comercializador")
def es_su_contrato(s: "W1", t: Tramite) -> Veredicto:
    return s.punto is not None and s.punto.contratado and comercializador_vigente(s, t) == s.agente


@regla("La potencia no supera los 15 kW")
def hasta_15_kw(s: "W1", t: Tramite) -> Veredicto:
    return s.potencia <= tarifas.TOPE_DE_20TD


@regla("Trae una lectura por cada periodo de la tarifa")
def una_por_periodo(s: "W1", t: Tramite) -> Veredicto:
    if not s.contrato.tarifa:
        raise FaltaDato("No consta la tarifa del contrato (tarifa).")
    esquema = tarifas.discriminacion(s.contrato.tarifa)
    periodos = [f"{esquema}{periodo}" for periodo in range(tarifas.PERIODOS[esquema] + 1)]
    dadas = [(una["Integrador"], una["TipoCodigoPeriodoDH"]) for una in todos(s.datos, "LecturaAportada")]
    if len(set(dadas)) < len(dadas) or any(periodo not in periodos for _, periodo in dadas):
        return False
    lecturas = s.lecturas()
    if s.datos["TipoDHEdM"] != esquema or (CONSUMO, periodos[1]) not in dadas:
        return False
    try:
        for lectura in lecturas.values():
            juez.comprobar_forma(Sector.ELECTRICIDAD, lectura, juez.Esfera(periodos=tarifas.PERIODOS[esquema]))
    except ErrorDeNegocio:
        return False
    return True


@regla("No es futura, y es posterior a la última lectura real")
def en_su_fecha(s: "W1", t: Tramite) -> Veredicto:
    ultimas = (vecinas.ultima_real(s.suministro), s.ultima_real())
    return s.fecha <= s.fecha_recepcion and all(una is None or s.fecha > una.fecha for una in ultimas)


@regla("Cabe en los dígitos del contador")
def cabe(s: "W1", t: Tramite) -> Veredicto:
    return not any(juez.no_cabe(una, s.digitos) for una in s.lecturas().values()) if s.digitos else None


@regla("No es menor que la última lectura real, salvo que el contador haya dado la vuelta")
def no_retrocede(s: "W1", t: Tramite) -> Veredicto:
    if any(Decimal(una["LecturaPropuesta"]) < 0 for una in todos(s.datos, "LecturaAportada")):
        return False
    if not (consumos := s.consumos()):
        return None
    # It cannot have gone round on more than the point can use.
    return all(uno.kwh is not None and (not uno.da_la_vuelta or _es_posible(s, uno)) for uno in consumos.values())


@regla("El consumo cabe en la potencia contratada")
def es_posible(s: "W1", t: Tramite) -> Veredicto:
    return _es_posible(s, consumo) if (consumo := s.consumos().get(CONSUMO)) else None


def _es_posible(s: "W1", consumo: Consumo) -> bool:
    # Neither reading has an hour, so both of their days count whole.
    horas = 24 * ((s.fecha - consumo.desde).days + 1)
    return (consumo.kwh or 0) * 1000 <= s.potencia * horas


def aceptacion_y_lectura(s: "W1", t: Tramite) -> str:
    lecturas = s.lecturas()
    t.aplicar(s, Efecto(fecha=s.fecha, medida=Medida(lecturas=list(lecturas.values()))))
    s.enviar(t, "02", FechaAceptacion=t.hoy)
    return f"Se guarda como lectura del cliente: {mostrar(lecturas[CONSUMO], Sector.ELECTRICIDAD)}."


@registrar
class W1(Proceso):
    CODIGO, TITULO = "W1", "Autolectura de electricidad"
    FORMATO, FAMILIA = FORMATO, AUTOLECTURAS
    FORMULARIOS = {"aceptar": formularios.FormularioDeAccion}

    MENSAJES = {
        "01": Entra("SolicitudAportacionLectura", "Solicitud"),
        "02": Sale("AceptacionAportacionLectura", "Respuesta"),
        "02 rechazo": Sale("Rechazo", "Respuesta"),
    }
    PASOS = Pasos(aceptar=aceptacion_y_lectura, rechazar=mensajes.rechazo("02 rechazo"))
    COMPROBACIONES = (
        ("70", comunes.emisor_activo),
        ("72", es_su_contrato),
        ("73", hasta_15_kw),
        ("75", una_por_periodo),
        ("79", en_su_fecha),
        ("76", cabe),
        ("77", no_retrocede),
        ("78", es_posible),
    )
    PLAZOS = Plazos(responder=Habiles(5))

    class Meta(MetaProceso):
        pass

    @property
    def fecha(self) -> date:
        return cast(date, formato.fecha(self.datos["FechaLectura"]))

    @property
    def potencia(self) -> int:
        if not self.contrato.vatios:
            raise FaltaDato("No constan las potencias del contrato (potencia_p1…).")
        return max(self.contrato.vatios)

    @property
    def contador(self) -> Contador | None:
        return self.suministro.contador_del(self.fecha)

    @property
    def digitos(self) -> int | None:
        return self.contador.digitos if self.contador else None

    def ultima_real(self, magnitud: str = CONSUMO) -> Lectura | None:
        """Of the meter of its day."""
        lecturas = vecinas.en_torno(self.suministro, self.contador, date.max, magnitud)
        return next((una for una in reversed(lecturas) if una.tipo == Lectura.Tipo.REAL), None)

    def consumos(self) -> dict[str, Consumo]:
        """For each magnitude that accumulates, since its last real reading."""
        return {
            magnitud: Consumo(ultima.fecha, *juez.consumo_entre(ultima, nueva, self.digitos))
            for magnitud, nueva in self.lecturas().items()
            if magnitud not in Lectura.DE_POTENCIA and (ultima := self.ultima_real(magnitud))
            if ultima.fecha <= self.fecha
        }

    def lecturas(self) -> dict[str, Lectura]:
        """By magnitude. A period's code ends in its number, and the total's in 0."""
        valores: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for una in todos(self.datos, "LecturaAportada"):
            columna = dict(zip("0123456", ("valor", *PERIODOS), strict=True)).get(una["TipoCodigoPeriodoDH"][-1])
            if columna:
                valores[una["Integrador"]][columna] = Decimal(una["LecturaPropuesta"])
        return {
            magnitud: nueva_fila(Lectura, fecha=self.fecha, tipo=Lectura.Tipo.CLIENTE.value, magnitud=magnitud, **suyos)
            for magnitud, suyos in valores.items()
        }
