"""What the engine guarantees to every process, and offers to the packages above it."""

import pytest
from django.db import IntegrityError, transaction
from django_fsm import TransitionNotAllowed

from atr.flujos import activacion, prioridad
from atr.flujos.activacion import Activable
from atr.flujos.campo import ConCampo
from atr.models import Incidencia, Solicitud
from atr.nucleo import acciones, avisos, formularios, permisos
from atr.nucleo.acciones import Accion, Condicion
from atr.nucleo.catalogo import procesos
from atr.nucleo.proceso import Proceso
from atr.nucleo.tablas import Aviso
from atr.nucleo.tramite import tramitar
from atr.nucleo.vigencia import Antes, Cierra, Exige, comercializador_activo
from tests.procesos.kinds import PLAIN_SWITCH, SWITCH


def in_a_unit(relevo, request_id, step):
    tramitar(lambda t: step(t.solicitud(relevo.request(request_id).pk), t))


@pytest.mark.parametrize("model", procesos().values(), ids=procesos())
def test_a_process_has_one_base_and_is_named_by_its_code(model):
    ours = [base for base in model.__mro__[1:] if base.__module__.startswith(("atr.", "reclamaciones.", "maestras."))]
    assert (model.__name__, len(model.__bases__)) == (model.CODIGO, 1)
    assert len([base for base in ours if not base._meta.abstract]) <= 6
    assert not [base for base in ours if base.__module__.startswith("atr.procesos")]


def test_no_process_can_be_activated_out_of_date():
    for model in filter(lambda model: issubclass(model, Activable), procesos().values()):
        assert Exige(Antes.DE_ACTIVAR, activacion.en_fecha) in model.SIGUE_VALIENDO, model.CODIGO


@pytest.mark.parametrize("code", [code for code, model in procesos().items() if model.FAMILIA == prioridad.CAMBIO])
def test_every_switch_protects_the_supply_as_the_plainest_does(code):
    """Each module spells out its own tables, so one could fall behind the rest."""
    switch, plainest = procesos()[code], procesos()["A1_02"]
    assert set(plainest.AVISOS) <= set(switch.AVISOS)
    shared = {one.guarda for one in plainest.SIGUE_VALIENDO if "procesos" not in one.guarda.__module__}
    assert shared <= {one.guarda for one in switch.SIGUE_VALIENDO}
    assert set(plainest.SE_ACTIVA_SOLA_SALVO) <= set(switch.SE_ACTIVA_SOLA_SALVO)
    assert prioridad.paralizar_bajas_y_cortes in switch.PASOS.recibir
    assert switch.REACCIONES.al_terminar is prioridad.cerrar_o_reanudar_lo_paralizado


@pytest.mark.parametrize("model", [one for one in procesos().values() if issubclass(one, ConCampo)], ids=str)
def test_a_process_can_close_by_itself_just_if_its_table_says_when(model):
    assert model.PASOS.cerrar_sin_contrato == any(isinstance(one, Cierra) for one in model.SIGUE_VALIENDO)
    assert comercializador_activo in {getattr(one, "guarda", None) for one in model.SIGUE_VALIENDO}


def test_a_step_that_a_process_lacks_is_refused_to_code_too(relevo):
    request = PLAIN_SWITCH.start(relevo)
    assert "no tiene la acción" in relevo.refuses(request, "abrir_incidencia", motivo="909")
    with pytest.raises(TransitionNotAllowed):
        in_a_unit(relevo, request, lambda s, t: s.abrir_incidencia(t, motivo="909"))


@pytest.mark.parametrize("model", [Proceso, Incidencia])
def test_only_a_transition_changes_a_state(model):
    with pytest.raises(AttributeError):
        model().estado = "cerrada"


@pytest.mark.parametrize("columns", [{"abierta": False}, {"estado": "activada"}, {"familia": "anula"}])
def test_the_database_refuses_a_state_that_contradicts_being_in_progress(relevo, columns):
    SWITCH.start(relevo)
    with pytest.raises(IntegrityError), transaction.atomic():
        Solicitud.objects.update(**columns)


def test_a_flag_that_is_reworded_is_still_one_flag_and_still_clears(relevo):
    request = SWITCH.start(relevo)
    for text in ("Antes.", "Ahora,\nen dos líneas."):
        in_a_unit(relevo, request, lambda s, t, text=text: avisos.poner(s, t, Aviso("prueba", text)))
    assert avisos.de(relevo.request(request)) == {"prueba": "Ahora, en dos líneas."}
    assert relevo.request(request).eventos.last().valores == {"aviso": "prueba"}
    in_a_unit(relevo, request, lambda s, t: avisos.revisar(s, t, [Aviso("prueba", "Otra.", lambda s, t: False)]))
    assert relevo.request(request).avisos == []


def test_a_refusal_has_its_guards_code_and_a_step_keeps_its_values(relevo):
    request = SWITCH.start(relevo)
    with pytest.raises(Exception, match="futura") as refusal:
        relevo.act(request, "activar", lectura=5, fecha="2026-12-04")
    assert refusal.value.codigo == "en_fecha"
    relevo.act(request, "abrir_incidencia", motivo="909", texto="No abre")
    assert relevo.request(request).eventos.last().valores == {"motivo": "909"}


@pytest.fixture
def package():
    """Whatever the test adds to the engine is taken away."""
    listeners, added = list(acciones.OYENTES), dict(acciones.ANADIDAS)
    yield
    acciones.OYENTES[:] = listeners
    acciones.ANADIDAS.clear()
    acciones.ANADIDAS.update(added)


def test_a_package_adds_an_action_and_hears_of_every_step(relevo, package):
    heard = []
    acciones.escuchar(lambda s, t, event: heard.append((event.accion, event.despues)))
    in_the_field = Condicion(lambda s: s.trabajos_iniciados, "no ha salido la cuadrilla")

    @acciones.anadir_accion("Llamada", Accion("Llamar", permisos.CAMPO, formularios.ConNota), si=in_the_field)
    def llamar(s, t, *, texto):
        return texto

    request = SWITCH.start(relevo)
    assert "no ha salido la cuadrilla" in relevo.refuses(request, "llamar", texto="Hola")
    relevo.act(request, "iniciar_trabajos")
    assert "llamar" in relevo.request(request).acciones()
    relevo.act(request, "llamar", texto="Hola")
    assert relevo.request(request).eventos.values_list("titulo", "detalle").last() == ("Llamada", "Hola")
    assert heard == [("aceptar_automaticamente", "aceptada"), ("iniciar_trabajos", "en_campo"), ("llamar", "en_campo")]
