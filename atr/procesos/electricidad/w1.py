"""W1: the customer's own reading of an electricity meter."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import cast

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
from maestras.herramientas.errores import FaltaDato
from maestras.models import Lectura, Sector
from maestras.models.medida import PERIODOS
from maestras.registro import vecinas
from maestras.registro.aplicacion import Efecto, Medida
from maestras.registro.lecturas import mostrar

CONSUMO = Lectura.Magnitud.CONSUMO.value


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
    completas = all((CONSUMO, periodo) in dadas for periodo in periodos[1:])
    return completas and len(set(dadas)) == len(dadas) and all(periodo in periodos for _, periodo in dadas)


@regla("No es futura, y es posterior a la última lectura real")
def en_su_fecha(s: "W1", t: Tramite) -> Veredicto:
    ultima = s.ultima_real
    return s.fecha <= s.fecha_recepcion and (ultima is None or s.fecha > ultima.fecha)


@regla("No es menor que la última lectura real")
def no_retrocede(s: "W1", t: Tramite) -> Veredicto:
    if any(Decimal(una["LecturaPropuesta"]) < 0 for una in todos(s.datos, "LecturaAportada")):
        return False
    return all(consumo >= 0 for consumo in s.consumos) if s.consumos else None


@regla("El consumo cabe en la potencia contratada")
def es_posible(s: "W1", t: Tramite) -> Veredicto:
    if s.ultima_real is None or not s.consumos:
        return None
    # Neither reading has an hour, so both of their days count whole.
    horas = 24 * ((s.fecha - s.ultima_real.fecha).days + 1)
    return sum(s.consumos) * 1000 <= s.potencia * horas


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
    def ultima_real(self) -> Lectura | None:
        return vecinas.ultima_real(self.suministro)

    @property
    def consumos(self) -> list[Decimal]:
        """Since the last real reading: by period if that has the same ones, and else in all."""
        ultima, nueva = self.ultima_real, self.lecturas().get(CONSUMO)
        if ultima is None or nueva is None:
            return []
        comparables = len(ultima.periodos) == len(nueva.periodos)
        pares = zip(ultima.periodos, nueva.periodos, strict=True) if comparables else [(ultima.total, nueva.total)]
        return [despues - antes for antes, despues in pares if antes is not None and despues is not None]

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
