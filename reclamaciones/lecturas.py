"""The reading that settles a claim. It is judged as any other, and billing is told if it corrects one that was sent."""

from datetime import date
from decimal import Decimal
from typing import Any

from atr.nucleo.acciones import Accion, Condicion, anadir_accion, frases
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import Tramite
from maestras import auditoria
from maestras.campos_de_formulario import CampoCodigo, CampoDecimal, CampoEntero, CampoFecha, CampoSiNo
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contador, Lectura, Sector, Via
from maestras.models.medida import PERIODOS
from maestras.registro import juez, lecturas, vecinas
from maestras.registro.correcciones import avisar_a_facturacion
from reclamaciones.flujo import EN_TRAMITE, Reclamacion
from reclamaciones.models import AccionPendiente

_TIPOS = [(Lectura.Tipo.REAL.value, "Real"), (Lectura.Tipo.CLIENTE.value, "Del cliente")]


def _valor(etiqueta: str) -> CampoDecimal:
    return CampoDecimal(label=etiqueta, min_value=0, max_digits=12, decimal_places=2, required=False)


class AnotarLectura(FormularioDeAccion):
    lectura = CampoEntero(label="Lectura (m³)", min_value=0, max_value=10**10 - 1)
    lectura_p1, lectura_p2, lectura_p3 = _valor("P1 (kWh)"), _valor("P2 (kWh)"), _valor("P3 (kWh)")
    lectura_p4, lectura_p5, lectura_p6 = _valor("P4 (kWh)"), _valor("P5 (kWh)"), _valor("P6 (kWh)")
    fecha = CampoFecha(label="Día de la lectura", required=False, help_text="En blanco, hoy.")
    tipo_lectura = CampoCodigo("", label="Tipo de lectura", required=False, choices=_TIPOS)
    confirmar = CampoSiNo(label="Es correcta, aunque no parezca verosímil")

    def adaptar(self) -> None:
        if self.solicitud.SECTOR == Sector.GAS:
            for periodo in PERIODOS:
                del self.fields[f"lectura_{periodo}"]
        else:
            del self.fields["lectura"]
            self.plegados = ("Periodos 4 a 6", ("lectura_p4", "lectura_p5", "lectura_p6"))


@anadir_accion(
    "Lectura anotada",
    Accion("Anotar lectura", RECLAMACIONES, AnotarLectura, "Pasa al registro, y corrige la de ese día si ya la hay."),
    si=Condicion(
        lambda s: isinstance(s, Reclamacion) and s.estado in EN_TRAMITE and s.punto_id is not None,
        "no es una reclamación en trámite sobre un punto",
    ),
)
def anotar_lectura(
    s: Reclamacion,
    t: Tramite,
    *,
    fecha: date | None = None,
    lectura: int | None = None,
    tipo_lectura: str = Lectura.Tipo.REAL.value,
    confirmar: bool = False,
    **periodos: Decimal,
) -> str:
    punto, fecha = s.suministro, fecha or t.hoy
    if fecha > t.hoy:
        raise ErrorDeNegocio("La fecha de una lectura no puede ser futura.", campo="fecha")
    if lectura is None and not periodos:
        raise ErrorDeNegocio("Falta el valor de la lectura.", campo="lectura_p1")
    contador = lecturas.contador_de(list(Contador.objects.filter(punto=punto).order_by("pk")), fecha)
    valores: dict[str, Any] = {campo.removeprefix("lectura_"): valor for campo, valor in periodos.items()}
    valores["valor"] = None if lectura is None else Decimal(lectura)
    nueva = Lectura(punto=punto, contador=contador, fecha=fecha, tipo=tipo_lectura, confirmada=confirmar, **valores)
    iguales = [una for una in vecinas.en_torno(punto, contador, fecha) if (una.fecha, una.tipo) == (fecha, nueva.tipo)]
    anterior = iguales[-1] if iguales else None
    juez.corregir(nueva, anterior)
    if anterior and anterior.huella == nueva.huella:
        hecho = "ya constaba"
    else:
        juez.comprobar_lectura(punto, contador, nueva, t.metodo, corrige=True)
        _guardar(nueva, anterior, t.actor.nombre)
        for otra in t.en_curso(s):
            if otra.abierta:
                otra.al_cambiar_los_datos(t)
        hecho = f"corrige a {lecturas.mostrar(anterior, s.SECTOR)}" if anterior else "pasa al registro"
    detalle = f"{lecturas.mostrar(nueva, s.SECTOR)} el {dia(fecha)} ({nueva.get_tipo_display().lower()}): {hecho}"
    return frases(detalle, s.completar_la_de(t, AccionPendiente.Tipo.LECTURA))


def _guardar(nueva: Lectura, anterior: Lectura | None, autor: str) -> None:
    """One that a request has sent is part of a message, so it stays beside its correction."""
    antes = {}
    if anterior and not anterior.solicitud:
        nueva.pk, antes = anterior.pk, auditoria.instantanea(anterior)
        nueva.sustituir_a(anterior)
        nueva.anotada_el = anterior.anotada_el
    nueva.save()
    auditoria.registrar_cambio(
        actor=autor,
        modelo=Lectura,
        clave=f"{nueva.punto.cups} · {nueva}",
        operacion=auditoria.MODIFICACION if antes else auditoria.ALTA,
        cambios=auditoria.diferencias(antes, auditoria.instantanea(nueva)),
    )
    avisar_a_facturacion([nueva], Via.ADMINISTRACION, autor)
