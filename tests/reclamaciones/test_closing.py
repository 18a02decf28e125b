"""What a closure needs besides an allowed result."""

import pytest

from reclamaciones.formularios import Cerrar
from reclamaciones.models import DetalleResolucion
from tests.installation import OLD
from tests.procesos.kinds import CLAIM

ID = CLAIM.id()


@pytest.fixture(autouse=True)
def claim(relevo):
    CLAIM.start(relevo)


def close(relevo, result, **fields):
    relevo.act(ID, "cerrar", resultado=result, texto="Hecho.", **fields)
    return relevo.sent().one("A348")


def refuses(relevo, result, **fields):
    return relevo.refuses(ID, "cerrar", resultado=result, texto="Hecho.", **fields)


def test_a_claim_does_not_close_until_every_pending_action_is_completed(relevo):
    for text in ("Visita del perito.", "Refacturar."):
        relevo.act(ID, "anotar_accion", texto=text)
    relevo.act(ID, "completar_accion", numero=2)
    assert "numero" in relevo.refuses(ID, "completar_accion", numero=2)
    assert "acción pendiente" in refuses(relevo, "01")
    relevo.act(ID, "completar_accion", numero=1)
    assert close(relevo, "01")["result"] == "01"


def test_the_closing_text_is_mandatory_and_the_form_warns_against_promises(relevo):
    assert "texto" in relevo.refuses(ID, "cerrar", resultado="01")
    assert "compromiso" in Cerrar.base_fields["texto"].help_text


def test_there_is_no_result_for_a_wrongly_typed_claim(relevo):
    assert "01, 02, 03, 05" in refuses(relevo, "04")


def test_it_closes_as_a_duplicate_only_when_a_retipification_made_it_one(relevo):
    relevo.receive(OLD.reclamacion(2, 1, claimsubtype="011"))
    assert "retipificación" in refuses(relevo, "05")
    relevo.act(ID, "retipificar", subtipo="010")
    assert "ninguna otra" in refuses(relevo, "05")
    relevo.act(ID, "retipificar", subtipo="011")
    assert close(relevo, "05")["result"] == "05"


def test_the_a3_carries_the_final_type_and_subtype(relevo):
    relevo.act(ID, "retipificar", subtipo="027")
    done = close(relevo, "02")
    assert (done["claimtype"], done["claimsubtype"], done["extrainfo"]) == ("07", "027", "Hecho.")


def test_the_detail_belongs_to_the_subtype_and_to_the_result(relevo):
    assert "del subtipo 009" in refuses(relevo, "01", detalle="0100101")
    assert "del resultado 02" in refuses(relevo, "01", detalle="0090202")
    done = close(relevo, "01", detalle="0090102", importe="1.234,50")
    assert (done["resolutiondetail"], done["creditedcompensation"]) == ("0090102", "1234.5")
    assert done["resolutiondetaildesc"] == DetalleResolucion.objects.get(pk="0090102").nombre


def test_a_pending_action_keeps_its_text_and_holds_only_its_own_claim(relevo):
    other = CLAIM.start(relevo, 2)
    relevo.act(other, "anotar_accion", texto="Refacturar.")
    relevo.act(ID, "anotar_accion", texto="Visita.")
    relevo.act(ID, "completar_accion", numero=1)
    assert [str(action) for action in relevo.request(other).caso.acciones_por_completar()] == ["1 · Refacturar."]
    assert close(relevo, "01")["result"] == "01"
