"""A claim that a consumer brings to the distributor."""

from datetime import date
from io import BytesIO

import pytest
from django.urls import reverse

from atr.demo import datos
from atr.listados import colas
from atr.models import AvisoAlConsumidor, Solicitud
from atr.nucleo import avisos_al_consumidor
from atr.servicios.desde_tabla import abrir_tabla, ejecutar_por_nombre, tramitar_tabla
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import CLERK, US
from tests.procesos.kinds import CUT, SWITCH
from tests.reclamaciones.sectors import IBAN, Gas, complain, supplied

HOLDER = {"correo": "titular@example.org", "telefono": "600000001"}


def notices():
    return list(AvisoAlConsumidor.objects.select_related("correo").order_by("pk"))


def test_it_is_accepted_at_once_under_our_code_and_sends_no_xml(relevo):
    relevo.gas_points(1, **HOLDER)
    claim = relevo.request(complain(1, texto="No vino <nadie>"))
    assert (str(claim), claim.estado, claim.agente) == (f"RD/{US}/{claim.codigo}", "aceptada", None)
    (receipt,) = notices()
    assert receipt.correo.destinatarios == [HOLDER["correo"]]
    for fact in (claim.referencia, "No vino <nadie>", "03/12/2026 a las 10:00", "29/12/2026"):
        assert fact in receipt.texto
    relevo.act(str(claim), "cerrar", resultado="02", texto="Consta que fue.")
    outcome = notices()[-1].texto
    for fact in ("desestimado", "Consta que fue.", "Junta Arbitral", "energía", "Comunidad de Madrid"):
        assert fact in outcome
    assert relevo.sent() == []


@pytest.mark.parametrize(
    ("given", "to_the_holder"),
    [
        ({"telefono": "600 000 001"}, True),
        ({"telefono": "699999999", "titular": "S"}, True),
        ({"documento": datos.nif(1).lower()}, True),
        ({"telefono": "699999999"}, False),
        ({"nombre": "Vecina Inventada"}, False),
        ({"nombre": "Vecina Inventada", "telefono": HOLDER["telefono"]}, False),
        ({"direccion": "Otra calle, 2"}, False),
    ],
)
def test_nothing_goes_to_the_holder_when_someone_else_claims(relevo, given, to_the_holder):
    relevo.gas_points(1, **HOLDER)
    claim = complain(1, **given)
    relevo.act(claim, "cerrar", resultado="01", texto="Se abona.", importe="5")
    street = relevo.point(1).calle
    assert [(bool(one.correo), one.postal.calle == street) for one in notices()] == [(to_the_holder,) * 2] * 2
    assert relevo.request(claim).resolucion.documento == (datos.nif(1) if to_the_holder else "")


def test_another_persons_name_is_not_taken_for_the_holders(relevo):
    relevo.gas_points(1)
    with pytest.raises(ErrorDeNegocio, match="No es el nombre del titular"):
        complain(1, nombre="Vecina Inventada", titular="S")
    assert not Solicitud.objects.exists() and not notices()


def test_it_takes_its_sectors_limits_and_is_in_that_sectors_lists(relevo):
    relevo.free_gas_points(1)
    supplied(relevo, 2)
    gas, power = complain(1, subtipo="009", fecha="2026-12-01"), complain(2, subtipo="009")
    assert [relevo.request(one).vence for one in (gas, power)] == [date(2026, 12, 24), date(2026, 12, 14)]
    assert [[str(one) for one in colas.pendientes(sector)] for sector in ("gas", "electricidad")] == [[gas], [power]]


def test_one_with_no_point_needs_a_sector_and_may_get_its_point_and_contact_later(relevo):
    relevo.gas_points(1, **HOLDER)
    with pytest.raises(ErrorDeNegocio, match="sector"):
        complain(None)
    with pytest.raises(ErrorDeNegocio, match="ninguno"):
        complain(9)
    with pytest.raises(ErrorDeNegocio, match="sobre un punto"):
        ejecutar_por_nombre("ninguno", "B2", {}, actor=CLERK)
    claim = complain(None, sector="Gas")
    assert "No consta cómo avisar" in relevo.request(claim).aviso
    assert "ningún punto" in relevo.refuses(claim, "anotar_respuesta", texto="Es este.", cups=datos.cups(9))
    relevo.act(claim, "anotar_respuesta", texto="Es este.", cups=datos.cups(1), correo="otra@example.org", iban=IBAN)
    assert (relevo.request(claim).cups, relevo.request(claim).aviso) == (datos.cups(1), "")
    relevo.act(claim, "cerrar", resultado="01", texto="Se abona.", importe="5")
    assert (notices()[-1].correo.destinatarios, relevo.request(claim).resolucion.iban) == (["otra@example.org"], IBAN)


def test_silence_never_closes_it_but_a_refusal_may(relevo):
    relevo.gas_points(1)
    claim = complain(1)
    relevo.act(claim, "solicitar_informacion", tipo="01", texto="La factura del arreglo.")
    assert "hasta el 23/12/2026" in notices()[-1].texto
    relevo.go_to("2027-03-01")
    relevo.sent()
    assert "silencio" in relevo.refuses(claim, "cerrar", resultado="03", texto="No contesta.")
    relevo.act(claim, "retirar_peticion", texto="Seguimos sin ella.")
    relevo.refuses(claim, "cerrar", resultado="03", texto="No contesta.")
    relevo.act(claim, "solicitar_informacion", tipo="01", texto="La factura, por favor.")
    relevo.act(claim, "anotar_respuesta", texto="No la dará.", sin_lo_pedido="S")
    relevo.act(claim, "cerrar", resultado="03", texto="No da la factura.")


def test_only_the_same_persons_later_claim_is_a_duplicate(relevo):
    relevo.gas_points(1)
    first, others, again = complain(1), complain(1, nombre="Vecina Inventada"), complain(1)
    for claim in (first, others):
        relevo.refuses(claim, "cerrar", resultado="05", texto="Repetida.")
    relevo.act(again, "cerrar", resultado="05", texto="Repetida.")


def test_one_about_billing_holds_a_cut_until_its_outcome_has_been_sent(relevo):
    cut = CUT.start(relevo)
    claim = complain(1, telefono="699999999")
    assert not relevo.request(cut).retenciones
    relevo.act(claim, "retipificar", subtipo="009")
    assert claim in relevo.request(cut).aviso
    avisos_al_consumidor.dar_por_enviados(avisos_al_consumidor.por_enviar(), CLERK)
    relevo.act(claim, "cerrar", resultado="02", texto="La factura es correcta.")
    relevo.sent()
    assert "falta enviar la resolución" in relevo.request(cut).aviso
    avisos_al_consumidor.dar_por_enviados(avisos_al_consumidor.por_enviar(), CLERK)
    relevo.sent()
    assert not relevo.request(cut).retenciones
    withdrawn = complain(1, subtipo="009")
    assert relevo.request(cut).retenciones
    relevo.act(withdrawn, "desistir", texto="Lo pide ella.")
    assert not relevo.request(cut).retenciones


def test_a_table_records_them_and_other_actions_still_ignore_who_a_row_is_about(relevo):
    Gas.kind.start(relevo)
    who = {"nombre": "Vecina Inventada", "sector": "gas", "cups": datos.cups(1), "texto": "Texto."}
    who |= {"iban": IBAN, "canal": "carta", "responsable": "Ana", "cuadrilla": "C1", "hasta": "14:00", "tension": "02"}
    rows = [{"id": "ninguno", "accion": "RD", "subtipo": "001"} | who, {"id": Gas.id, "accion": "informar"} | who]
    table = abrir_tabla(BytesIO(datos.tabla(rows)), "acciones.csv")
    assert [row.error for row in tramitar_tabla(table, actor=CLERK)] == ["", ""]
    assert [one.nombre for one in notices()] == ["Vecina Inventada"]


def test_a_table_keeps_such_a_column_for_the_action_that_takes_it(relevo):
    switch = SWITCH.start(relevo)
    rows = [{"id": switch, "accion": "citar", "fecha": "2026-12-04", "desde": "09:00", "hasta": "11:00"}]
    list(tramitar_tabla(abrir_tabla(BytesIO(datos.tabla(rows)), "acciones.csv"), actor=CLERK))
    assert relevo.request(switch).visita.hasta.hour == 11


def test_whoever_handles_claims_marks_only_their_notices_as_sent(relevo, user, client):
    relevo.act(SWITCH.start(relevo), "citar", fecha="2026-12-04")
    complain(1, nombre="Vecina Inventada")
    client.force_login(user("Reclamaciones"))
    home = client.get(reverse("hoy"))
    assert "Vecina Inventada" in home.text
    assert [one.total for one in home.context["grupos"]["Reclamaciones"] if "Cartas" in one.titulo] == [1]
    assert client.get(reverse("avisos_a_consumidores")).text.count("Dar por enviado<") == 1
    for notice in notices():
        client.post(reverse("dar_avisos_por_enviados"), {"aviso": notice.pk})
    assert [one.atendido_por for one in notices()] == ["", "reclamaciones"]
