"""C2, the switch with changes."""

from datetime import date

from atr.demo import datos
from tests.installation import NEW
from tests.procesos.electricidad.cases import (
    C2,
    NEXT_DAY,
    THREE_PHASE,
    block,
    body,
    household,
    on,
    pair,
    point_of_measure,
    step,
    steps,
)
from tests.procesos.kinds import due


def test_the_outgoing_retailer_is_not_told_the_type_that_follows_from_the_new_powers(relevo):
    household(relevo, tipo_punto_medida="05")
    relevo.exchange(NEW.c2(1, 1, **THREE_PHASE))
    relevo.act(C2, "activar", telegestion="01", modo_lectura="4")
    assert [message["TipoPM"] for message in relevo.sent()] == ["04", "05"]


def test_a_c2_changes_holder_and_terms_and_the_outgoing_retailer_learns_neither(relevo):
    household(relevo, correo="antiguo@example.org", potencia_p1=3300)
    accepted, notice = relevo.exchange(NEW.c2(1, 1, "T", **THREE_PHASE))
    powers = " ".join(f"Potencia{period}=20000" for period in range(1, 7))
    assert body(accepted) == (
        "DatosAceptacion[FechaAceptacion=2026-12-03 PotenciaActual=4600 ActuacionCampo=S "
        "FechaUltimaLecturaFirme=2026-11-14] Contrato[TipoContratoATR=01 CondicionesContractuales[TarifaATR=019 "
        f"PotenciasContratadas[{powers}]] TipoActivacionPrevista=C0 FechaActivacionPrevista=2026-12-10]"
    )
    assert (due(relevo, C2)[0], body(notice)) == ("2026-12-14", "FechaActivacionPrevista=2026-12-10 IndBonoSocial=N")
    relevo.go_to(NEXT_DAY)
    relevo.act(C2, "activar", telegestion="01", modo_lectura="4")
    done, end = relevo.sent()
    contract = relevo.point(1).contrato
    assert block(done, "Contrato") == (
        f"Contrato[IdContrato[CodContrato={relevo.request(C2).codigo}] TipoContratoATR=01 CondicionesContractuales["
        f"TarifaATR=019 PeriodicidadFacturacion=01 TipodeTelegestion=01 PotenciasContratadas[{powers}] "
        "TensionDelSuministro=06]]"
    )
    assert (done["TipoPM"], done.all("TipoMovimiento"), done["TipoDHEdM"]) == ("04", ["A", "RE"], "A")
    assert body(end).endswith(f"[CodContrato=7700000001]] {point_of_measure('B')}")
    assert (contract.titular_documento, contract.correo, contract.fecha_cambio_potencia) == (
        datos.nif(2),
        "",
        date(2026, 12, 4),
    )


def test_a_c2_that_touches_no_meter_activates_by_itself_and_a_subrogation_keeps_the_code(relevo):
    household(relevo)
    relevo.exchange(NEW.c2(1, 1, "S", potencias=(4600, 4600)))
    done = step(on(relevo, NEXT_DAY), "05")
    assert (done["Fecha"], done["CodContrato"]) == (NEXT_DAY, "7700000001")
    assert (relevo.point(1).contrato.titular_documento, relevo.point(1).contrato.fecha_cambio_potencia) == (
        datos.nif(2),
        None,
    )


def test_a_c2s_incidence_can_be_answered_and_if_it_expires_both_retailers_hear(relevo):
    household(relevo)
    relevo.exchange(NEW.c2(1, 1, **THREE_PHASE))
    relevo.act(C2, "abrir_incidencia", motivo="01")
    assert steps(relevo.exchange(NEW.respuesta_electrica(1, 1, "01", proceso="C2"))) == [("03", NEW.codigo)]
    out = on(relevo, "2027-01-03")
    assert (steps(out), out[0]["CodigoMotivo"]) == (pair("04", "12"), "A1")
