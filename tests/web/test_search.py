import pytest
from django.urls import reverse

from atr.demo import datos
from atr.listados import busqueda
from tests.installation import NEW, THIRD
from tests.web.desk import switches, visit, words

HOLDER = {"titular_nombre": "María José", "titular_apellido1": "Núñez", "titular_apellido2": "de la Peña"}


@pytest.fixture(autouse=True)
def reader(client, user):
    client.force_login(user("Consulta"))


def lands_on(client, text):
    return client.get(reverse("buscar"), {"q": text}).get("Location")


def found(text):
    results = busqueda.buscar(text)
    return [point.cups for point, _ in results.puntos], [str(request) for request in results.solicitudes]


def test_a_cups_or_a_document_jumps_to_its_point(relevo, client):
    switches(relevo, 1)
    relevo.gas_points(2, titular_documento="01234567L")
    cups, nif = datos.cups(1), datos.nif(1)
    spaced = " ".join(cups[n : n + 4] for n in range(0, 20, 4))
    for text in (
        cups,
        f"{cups}0F",
        spaced.lower(),
        nif,
        f" {nif[:2]}.{nif[2:5]}.{nif[5:8]}-{nif[8].lower()}",
        f"ES{nif}",
    ):
        assert lands_on(client, text) == reverse("punto", args=[cups]), text
    assert lands_on(client, "1234567l") == reverse("punto", args=[datos.cups(2)])
    assert found(cups[:10].lower()) == ([cups, datos.cups(2)], [NEW.id("A1_42", 1)])
    assert lands_on(client, nif[:8]) is None
    assert found(nif[:8])[0] == [cups]


def test_a_reference_an_id_or_our_code_jumps_to_its_request(relevo, client):
    relevo.gas_points(99)
    relevo.receive(NEW.cambio(700_123, 5))
    request = relevo.request(NEW.id("A1_42", 700_123))
    page = reverse("solicitud", args=[request.pk])
    for text in ("700123", "000000700123", str(request), "a1_42 / 101 / 700123", request.codigo, datos.cups(5)):
        assert lands_on(client, text) == page, text
    relevo.receive(THIRD.cambio(700_123, 5))
    assert lands_on(client, "700123") is None
    assert THIRD.id("A1_42", 700_123) in words(visit(client, "buscar", q="700123"))


def test_a_name_is_found_in_any_order_and_spelling(relevo):
    relevo.gas_points(1, **HOLDER)
    relevo.gas_points(2, **HOLDER | {"titular_nombre": "Pedro"})
    relevo.receive(NEW.cambio(1, 1))
    for text in ("maria jose nunez", "NÚÑEZ DE LA PEÑA, María", "nuñez maria", "peña jose maría", "mar nuñ"):
        assert found(text) == ([datos.cups(1)], [NEW.id("A1_42", 1)]), text
    assert len(found("nunez")[0]) == 2
    assert found("maria pedro") == ([], [])


def test_the_person_in_a_request_is_found_before_holding_any_point(relevo, client):
    relevo.free_gas_points(3)
    relevo.receive(NEW.alta_de_gas(3, 3))
    name, surname, _ = datos.persona(3)
    assert found(f"{surname} {name}") == ([], [NEW.id("A1_38", 3)])
    assert lands_on(client, datos.nif(3)) == reverse("solicitud", args=[relevo.request(NEW.id("A1_38", 3)).pk])


def test_too_many_hits_and_none_are_explained(relevo, client, monkeypatch):
    monkeypatch.setattr(busqueda, "MAXIMO", 2)
    relevo.gas_points(1, 2, 3, **HOLDER)
    assert "Hay más de 2" in words(visit(client, "buscar", q="nuñez"))
    assert "No se ha encontrado nada" in words(visit(client, "buscar", q="%_"))
