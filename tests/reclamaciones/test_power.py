"""What only R1 has: its checks, its step 04 and its annulment."""

from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from maestras.tablas.codigos import Codigos
from tests.installation import OLD, THIRD
from tests.procesos.kinds import BAD_NIF, POWER_CLAIM, due
from tests.reclamaciones.sectors import Power, content, header

ID, ANNULMENT = Power.id, POWER_CLAIM.annulment_id()


def reasons(messages):
    return [message.all("CodigoMotivo") for message in messages]


def test_the_checks_run_in_their_order(relevo):
    checks = relevo.request(POWER_CLAIM.start(relevo)).eventos.last().comprobaciones
    assert [(code, outcome) for code, _, outcome in checks] == [
        (code, "superada") for code in ("70", "01", "36", "85", "85", "84")
    ]


def test_a_subtype_of_another_type_is_one_fault_and_is_named(relevo):
    relevo.power_points(1)
    (rejection,) = relevo.exchange(POWER_CLAIM.message(tipo="05", VariablesDetalleReclamacion=None))
    assert rejection.all("Comentarios") == ['Falta campo obligatorio "subtipo del tipo 05, pues el 009 no lo es"']


def test_the_claimants_document_is_checked_too_and_finds_the_claim(relevo):
    def claimant(number):
        identity = {"TipoIdentificador": "NI", "Identificador": number}
        return {"Reclamante": {"IdReclamante": identity, "Nombre": {"RazonSocial": "Seguros del Ensayo"}}}

    POWER_CLAIM.start(relevo, 1, **claimant(datos.nif(7)))
    POWER_CLAIM.start(relevo, 2, **claimant(BAD_NIF))
    POWER_CLAIM.start(relevo, 3, tipo="07", subtipo="027", Cliente=None)
    assert reasons(relevo.sent()) == [[], ["36"], []]
    assert (relevo.request(ID).documento, relevo.request(ID).clave_nombre) == (datos.nif(7), "SEGUROS DEL ENSAYO")


def test_a_duplicate_is_equal_in_all_but_its_code_and_the_suffix_of_its_cups(relevo):
    POWER_CLAIM.start(relevo)
    out = relevo.exchange(
        r1.reclamacion(OLD, 2, 1).replace(b"0F</CUPS>", b"</CUPS>"),
        r1.reclamacion(OLD, 3, 1, TipoReclamante="04"),
        r1.reclamacion(OLD, 4, 1, DatosSolicitud={"ReferenciaOrigen": "7"}),
        r1.reclamacion(THIRD, 5, 1),
        Power.without_cups(6),
        Power.without_cups(7),
    )
    assert reasons(out[1:]) == [["84"], [], [], [], [], ["84"]]
    assert (out[1]["CUPS"], out[-1]["CUPS"]) == (datos.cups(1), None)


def test_it_closes_as_a_duplicate_once_retipified_into_another_types_claim(relevo):
    POWER_CLAIM.start(relevo)
    relevo.receive(r1.reclamacion(OLD, 2, 1, tipo="07", subtipo="027"))
    relevo.act(ID, "retipificar", subtipo="027")
    relevo.act(ID, "cerrar", resultado="05", texto="Igual a la otra.")
    assert relevo.sent()[-1]["ResultadoReclamacion"] == "05"


def test_a_rejected_claim_may_come_again_with_a_higher_sequence(relevo):
    POWER_CLAIM.start(relevo, Comentarios=None)
    relevo.receive(POWER_CLAIM.message(secuencia="02"), Power.answer())
    assert (relevo.state(ID), relevo.request(ID).seguimientos.count()) == ("aceptada", 1)


def test_step_04_answers_the_open_request_and_is_information_if_there_is_none(relevo):
    POWER_CLAIM.start(relevo)
    relevo.receive(Power.answer("Uno."))
    relevo.act(ID, "solicitar_informacion", tipo="05", texto="El IBAN.")
    relevo.receive(Power.answer("Dos."), Power.answer("Tres."))
    assert list(relevo.request(ID).eventos.values_list("accion", flat=True))[2:] == [
        *("aportar_informacion", "solicitar_informacion", "recibir_respuesta", "aportar_informacion")
    ]


def test_staff_reject_with_the_codes_of_table_27(relevo):
    offered = [code for code, _ in Codigos().opciones("rechazo_electricidad", "R1")]
    assert sorted(offered) == ["01", "03", "11", "36", "70", "84", "85", "86", "87", "88", "C9", "G3"]
    relevo.configure(revision_manual=["R1"])
    assert "motivo" in relevo.refuses(POWER_CLAIM.start(relevo), "rechazar", motivo="99", texto="Otro.")
    relevo.act(ID, "rechazar", motivo="C9")
    assert relevo.sent()[0]["Comentarios"] == "Expediente erróneo o no existe"


def test_an_annulment_is_answered_with_step_09(relevo):
    POWER_CLAIM.start(relevo)
    relevo.receive(POWER_CLAIM.annulment())
    assert (due(relevo, ANNULMENT), relevo.state(ID)) == (("2026-12-14", "respuesta"), "aceptada")
    relevo.act(ID, "aprobar_anulacion")
    answer = relevo.sent().one("09 AceptacionAnulacionReclamacion")
    assert header(answer)[2:] == ["R1", "09", "000000000001", "01", "2026-12-03T10:00:00", datos.cups(1) + "0F"]
    assert (content(answer), relevo.state(ID)) == (["FechaAceptacion: 2026-12-03"], "anulada")


def test_an_annulment_is_refused_with_no_claim_a_pending_action_a_closure_or_by_staff(relevo):
    relevo.act(POWER_CLAIM.start(relevo, 2), "anotar_accion", texto="Visita.")
    relevo.act(POWER_CLAIM.start(relevo, 3), "cerrar", resultado="01", texto="Abonado.")
    POWER_CLAIM.start(relevo, 4)
    relevo.sent()
    relevo.receive(*(r1.anulacion(OLD, n) for n in (1, 2, 3, 4)), r1.anulacion(THIRD, 4))
    relevo.act(POWER_CLAIM.id(4), "denegar_anulacion", texto="El perito ya ha ido.")
    out = relevo.sent()
    assert {message.kind for message in out} == {"09 RechazoReclamacion"}
    assert reasons(out) == [["G3"], ["42"], ["43"], ["G3"], ["42"]]
