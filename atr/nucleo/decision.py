"""How any request is decided: accepted, rejected, left for staff, or annulled. `s` is a `Proceso`."""

from datetime import timedelta
from typing import Any

from atr.models import Estado
from atr.nucleo import adelantadas, avisos, formularios, permisos
from atr.nucleo.acciones import Accion, frases
from atr.nucleo.avisos import Unidad
from atr.nucleo.comprobaciones import Examen, Motivo, Regla, examinar
from atr.nucleo.tablas import Aviso, Revision
from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.models.agentes import SIN_ULTIMO_RECURSO
from maestras.tablas.codigos import HUECO

# An older one is likelier an archive's file, imported by mistake, than something still wanted.
EDAD_MAXIMA = timedelta(days=30)
_REFERENCIA_NUEVA = Regla("La referencia no se había usado antes", lambda s, t: not s.repetida)
# The codes of the flags of a request that waits for a fact.
SIN_COMPROBAR = "sin_comprobar"
_POR_UN_DATO = (FaltaDato.__name__, SIN_COMPROBAR, SIN_ULTIMO_RECURSO)
_YA_NO_SUPERA = "ya_no_supera"


class Denegar(formularios.ConTexto):
    def adaptar(self) -> None:
        self.fields["texto"] = formularios.campo_de_texto(
            etiqueta="Qué trabajo había empezado, para el comercializador",
            maximo=self.solicitud.FORMATO.max_texto,
            required=True,
        )


ACEPTAR = Accion(
    "Aceptar",
    permisos.DECIDIR,
    formularios.Aceptar,
    "Se repiten las comprobaciones y se envía la aceptación.",
    "principal",
)
RECHAZAR = Accion("Rechazar", permisos.DECIDIR, formularios.Rechazar, "Se envía el rechazo.", "negativa")
APROBAR = Accion(
    "Aprobar la anulación",
    permisos.ANULACIONES,
    formularios.ConTexto,
    "La solicitud queda anulada y se comunica al comercializador.",
    "principal",
)
DENEGAR = Accion(
    "Denegar la anulación",
    permisos.ANULACIONES,
    Denegar,
    "Solo si los trabajos ya habían empezado. La solicitud sigue su curso.",
    "negativa",
)


def es_antigua(s: Any, t: Unidad) -> bool:
    return bool(s.fecha_recepcion - s.fecha_cabecera > EDAD_MAXIMA)


# Besides each process's own.
_REVISIONES = (
    Revision(lambda s, t: s.CODIGO in t.distribuidora.revision_manual),
    Revision(lambda s, t: avisos.tiene(s, adelantadas.AVISO), ineludible=True),
    Revision(
        es_antigua,
        Aviso(
            "antigua",
            f"Su cabecera tiene más de {EDAD_MAXIMA.days} días al recibirla: "
            "confirme con el comercializador que sigue en pie antes de aceptarla.",
        ),
    ),
)


def recibir(s: Any, t: Unidad) -> None:
    formato = s.FORMATO
    if s.repetida:
        s.rechazar_por_contenido(t, examinar(s, t, [(formato.por_referencia_repetida, _REFERENCIA_NUEVA)], todas=False))
        return
    for paso in s.PASOS.recibir:
        paso(s, t)
    if (examen := s.examinar(t)).motivos:
        s.rechazar_por_contenido(t, examen)
    else:
        s.continuar(t, examen)
    if s.fecha_respuesta is None and formato.comprobar_eco:
        formato.comprobar_eco(s, t)


def revisiones(s: Any, t: Unidad) -> list[Revision]:
    return [una for una in (*_REVISIONES, *s.REVISIONES) if una.cuando(s, t)]


def aceptar_o_esperar(s: Any, t: Unidad, examen: Examen) -> None:
    adelantadas.avisar_si_se_anulo(t, s)
    pendientes = revisiones(s, t)
    if pendientes:
        _dejar_en_espera(s, t, examen, _carencia(examen))
    else:
        _aceptar_si_se_puede(s, t, examen)
    for una in pendientes:
        if una.aviso:
            avisos.poner(s, t, una.aviso)


def responder_ya(s: Any, t: Unidad, examen: Examen) -> None:
    """Accept it without the review that it was waiting for, unless only staff can."""
    pendientes = revisiones(s, t)
    if any(una.ineludible for una in pendientes):
        _dejar_en_espera(s, t, examen, _carencia(examen))
        return
    # Its acceptance reads this. If it still waits, staff will see it after all.
    s.sin_revisar = bool(pendientes)
    _aceptar_si_se_puede(s, t, examen)
    s.sin_revisar &= s.fecha_aceptacion is not None


def _aceptar_si_se_puede(s: Any, t: Unidad, examen: Examen) -> None:
    try:
        if examen.carencia:
            raise _carencia(examen)
        with t.intento(s):
            s.aceptar_automaticamente(t, examen)
    except FaltaDato as falta:
        _dejar_en_espera(s, t, examen, falta)


def _carencia(examen: Examen) -> FaltaDato:
    """Under a code of its own, so that its flag does not replace that of a fact which the answer lacks."""
    return FaltaDato(examen.carencia, codigo=SIN_COMPROBAR)


def _dejar_en_espera(s: Any, t: Unidad, examen: Examen, falta: FaltaDato) -> None:
    """`falta` is blank if it lacks nothing."""
    t.anotar(s, "esperar", "Pendiente de revisión").comprobaciones = examen.comprobaciones
    if str(falta):
        avisos.poner(s, t, _aviso_de(falta))
    # What it declares may hold a cut, although its state has not changed.
    for una in (s, *(otra for otra in t.en_curso(s) if otra.fecha_aceptacion and otra.SE_AFECTAN_ENTRE_SI)):
        una.revisar_avisos(t)


def _aviso_de(falta: FaltaDato) -> Aviso:
    return Aviso(falta.codigo if falta.codigo in _POR_UN_DATO else FaltaDato.__name__, str(falta))


def reconsiderar(s: Any, t: Unidad) -> None:
    """Run again the checks of one that has no answer yet. If it only waited for a fact, and has it, decide it."""
    examen = s.examinar(t)
    esperaba = not s.anulacion_id and not avisos.de(s).keys().isdisjoint(_POR_UN_DATO)
    vigentes = []
    try:
        if examen.carencia and not examen.motivos:
            raise _carencia(examen)
        if esperaba and (examen.motivos or not revisiones(s, t)):
            with t.intento(s):
                (s.rechazar_por_contenido if examen.motivos else s.aceptar_automaticamente)(t, examen)
    except FaltaDato as falta:
        vigentes.append(_aviso_de(falta))
    if s.estado != Estado.RECIBIDA:
        return
    if examen.motivos:
        fallos = frases(*(s.rotular(t, motivo) for motivo in examen.motivos))
        vigentes.append(Aviso(_YA_NO_SUPERA, f"Ya no supera las comprobaciones, y debe rechazarse: {fallos}"))
    elif not vigentes:
        # A review may depend on the fact that has come.
        vigentes += [una.aviso for una in revisiones(s, t) if una.aviso]
    # Until its answer can be tried again, it keeps saying what that lacked.
    caducados = {_YA_NO_SUPERA} if s.anulacion_id or examen.carencia else {_YA_NO_SUPERA, *_POR_UN_DATO}
    avisos.retirar(s, *caducados - {uno.codigo for uno in vigentes})
    for uno in vigentes:
        avisos.poner(s, t, uno)


def motivo_elegido(s: Any, t: Unidad, codigo: str, texto: str) -> Motivo:
    """The gaps in a description that staff choose are filled by the failing check, or else by their text."""
    if codigo in s.FORMATO.rechazos_por_explicar and not any(map(str.isalnum, texto)):
        causa = f"El motivo {codigo} no dice la causa: explíquela en el texto para el comercializador (texto)."
        raise ErrorDeNegocio(causa, campo="texto")
    huecos = len(HUECO.findall(t.codigos.etiqueta(f"rechazo_{s.SECTOR}", codigo)))
    if not huecos:
        return Motivo(codigo)
    examen: Examen = s.examinar(t)
    if fallido := next((motivo for motivo in examen.motivos if motivo.codigo == codigo), None):
        return fallido
    valores = tuple(valor.strip() for valor in texto.split(";", huecos - 1))
    if len(valores) < huecos or not all(valores):
        como = "" if huecos == 1 else f", con {huecos} valores separados por «;»"
        causa = f"La descripción del motivo {codigo} hay que completarla en el texto para el comercializador{como}"
        raise ErrorDeNegocio(f"{causa} (texto).", campo="texto")
    return Motivo(codigo, valores)


# Its pending annulment


def dar_por_anulada(s: Any, t: Unidad, texto: str) -> str:
    anulacion = _soltar_anulacion(s, t)
    anulacion.aprobar(t, texto)
    s.PASOS.anular(s, t, anulacion)
    return frases(f"A petición de {anulacion}", texto)


def seguir_sin_anular(s: Any, t: Unidad, texto: str) -> str:
    s.exigir_que_pueda_haber_empezado(t)
    anulacion = _soltar_anulacion(s, t)
    anulacion.denegar_por_empezada(t, texto)
    return frases(f"La pedía {anulacion}", texto)


def negar_la_anulacion_sin_objeto(s: Any, t: Unidad) -> None:
    """Another process has ended the request, so there is nothing left to annul."""
    if s.anulacion_id:
        _soltar_anulacion(s, t).denegar_sin_objetivo(t)


def _soltar_anulacion(s: Any, t: Unidad) -> Any:
    anulacion = t.solicitud(s.anulacion_id)
    s.anulacion_id = None
    return anulacion
