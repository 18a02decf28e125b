import pytest
from django.db.models import Q
from django.urls import reverse

from atr.demo import datos
from atr.listados import busqueda
from maestras.importacion.municipios import nombrar_municipios
from maestras.models import TextoDePunto
from tests.installation import NEW, OLD, THIRD, stored
from tests.reclamaciones.sectors import complain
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


def matched(text):
    results = busqueda.buscar(text)
    return {str(row): ", ".join(fields) for row, fields in results.coincide.items()}


@pytest.fixture
def households(relevo):
    nombrar_municipios({"28065": "Getafe", "28005": "Alcalá de Henares"}, fuente="tests", actor="tests")
    where = {"municipio": "0650", "calle": "O'Donnell", "numero": "12", "piso": "3", "puerta": "B"}
    relevo.gas_points(1, **HOLDER, **where, correo="m.nunez@example.org", contador_numero="00AB-778899")
    other = {"municipio": "28005", "tipo_via": "AV", "calle": "Getafe", "telefono": "+33 612345678"}
    relevo.load_points(datos.cliente_electrico(2, OLD.codigo, **other))
    return datos.cups(1), datos.cups(2)


def test_any_fact_finds_its_point_and_says_that_it_matched(households):
    first, second = households
    for text, expected in {
        "C/ O’Donnell, nº 12, 3ºB": {first: "dirección"},
        "odonnell 12 3b": {first: "dirección"},
        "getafe peña Mª": {first: "nombre, municipio"},
        "GETAFE": {first: "municipio", second: "dirección"},
        "avda. getafe, alcala de hen": {second: "dirección, municipio"},
        "28011": {first: "dirección"},
        "+34 600 00 00 01": {first: "teléfono"},
        "nuñez 600 000 001": {first: "nombre, teléfono"},
        "0033612345678": {second: "teléfono"},
        "M.Nunez@example.org": {first: "correo"},
        "ab 778899": {first: "contador"},
        "e00000002": {second: "contador"},
        "7700000002": {second: "código del contrato"},
        "plaza getafe alcala": {},
        "nunez alcala": {},
        "nunez@example.org": {},
    }.items():
        assert matched(text) == expected, text


@pytest.mark.parametrize("text", ['peña"', "peña*", "(peña) & !", "peña:* | '", "^peña\\ \0", "{peña} -"])
def test_the_databases_operators_are_only_punctuation(households, text):
    assert list(matched(text)) == [households[0]]


def test_a_town_is_found_by_its_new_name_with_no_entry_rewritten(households):
    before = stored(TextoDePunto)
    nombrar_municipios({"28065": "Villanueva"}, fuente="tests", actor="tests")
    assert (list(matched("villanueva")), list(matched("getafe"))) == ([households[0]], [households[1]])
    assert stored(TextoDePunto) == before


def test_whole_words_are_not_crowded_out_by_longer_ones(relevo, monkeypatch):
    monkeypatch.setattr(busqueda, "MAXIMO", 1)
    for number, name in enumerate(("Evaristo", "Evaristo", "Eva", "Evaristo", "Evaristo"), 1):
        relevo.gas_points(number, titular_nombre=name)
    assert found("eva")[0] == [datos.cups(3)]


def test_a_pending_alta_is_found_by_its_customer_and_its_address_as_it_now_is(relevo):
    relevo.free_gas_points(3, calle="Olmo")
    relevo.receive(NEW.alta_de_gas(3, 3))
    alta, surname = NEW.id("A1_38", 3), datos.persona(3)[1]
    assert matched(f"{surname} olmo") == {alta: "nombre, dirección"}
    assert matched(datos.telefono(3)) == {alta: "teléfono"}
    relevo.free_gas_points(3, calle="Roble")
    assert (list(matched(f"{surname} roble")), matched(f"{surname} olmo")) == ([alta], {})


def test_a_direct_claim_is_found_by_what_was_dictated(relevo):
    relevo.gas_points(1)
    claim = complain(1, nombre="Íñigo Zabala", telefono="699887766", direccion="Paseo del Olmo 4, Getafe")
    assert matched("zabala olmo") == {claim: "nombre, domicilio"} and matched("699 88 77 66") == {claim: "teléfono"}


def test_a_former_holder_is_found_apart_from_the_next(relevo):
    relevo.gas_points(1, **HOLDER)
    relevo.gas_points(1, titular_documento="01234567L", titular_nombre="Pedro")
    ((_, contract),) = busqueda.buscar("maria nunez").puntos
    assert contract.hasta and found("pedro")[0] == [datos.cups(1)] and found("pedro nunez") == ([], [])


def test_a_crew_finds_only_its_jobs_and_only_by_what_they_show(households, relevo):
    relevo.gas_points(3, **HOLDER)
    relevo.receive(OLD.baja(1, 1))

    def jobs(text):
        results = busqueda.buscar_trabajos(text, Q(proceso="A1_04"))
        assert not results.puntos and not results.ficheros
        return list(map(str, results.solicitudes))

    for text in ("nunez", "odonnell getafe", "600 000 001"):
        assert jobs(text) == [OLD.id("A1_04", 1)], text
    for text in (datos.nif(1), "m.nunez@example.org", datos.telefono(3), datos.cups(3), "unez"):
        assert jobs(text) == [], text


def test_the_page_says_what_matched_and_lists_a_refused_file(households, relevo, client):
    relevo.deliver(NEW.cambio(4455, 1).replace(b"<cups>", b"<sobra/><cups>"))
    assert "Por nombre, municipio" in words(visit(client, "buscar", q="nunez getafe"))
    for text in (households[0], "4455", NEW.id("A1_42", 4455)):
        page = words(visit(client, "buscar", q=text))
        assert "Ficheros que no entraron" in page and "«sobra»" in page, text


def test_a_points_many_holders_do_not_hide_that_there_are_more(relevo, monkeypatch):
    monkeypatch.setattr(busqueda, "MAXIMO", 1)
    relevo.gas_points(1, 3, calle="Olmo")
    for holder in range(10, 15):
        relevo.gas_points(2, calle="Olmo", titular_documento=datos.nif(holder))
    assert busqueda.buscar("olmo").hay_mas


def test_words_are_found_as_they_are_dictated_however_the_register_spelt_them(relevo):
    spellings = {
        "Paral·lel": ("paral.lel", "paral-lel", "parallel"),
        "Dartagnan": ("d'Artagnan",),
        "Łukasz Sørensen Weiß": ("lukasz sorensen weiss",),
        "M. Carmen": ("maría carmen", "mª carmen"),
        "María Luz": ("m. luz",),
        "Sta. Engracia 7 BJ IZ": ("santa engracia n7 bajo izquierda", "engracia 7 bajo izda."),
        "Olmo 2 DCHA": ("olmo segundo derecha",),
    }
    for number, street in enumerate(spellings, 1):
        relevo.gas_points(number, calle=street, titular_nombre="Ana", titular_apellido1="Gil", titular_apellido2="Paz")
    for number, texts in enumerate(spellings.values(), 1):
        for text in texts:
            assert found(text)[0] == [datos.cups(number)], text


def test_a_code_is_found_after_its_label_and_a_cups_without_its_country(relevo):
    relevo.gas_points(1)
    cups = datos.cups(1)
    for text in (f"CUPS: {cups}", cups[2:], cups[2:18], f"DNI {datos.nif(1)}", "Tel. 600 000 001"):
        assert found(text)[0] == [cups], text


def test_a_direct_claim_is_found_by_the_contact_that_was_given_later(relevo):
    claim = complain(None, sector="gas", nombre="Mª Teresa Zabala")
    relevo.act(
        claim, "anotar_respuesta", texto="Llama.", telefono="688888888", correo="t@example.org", direccion="Olmo"
    )
    for text in ("mª teresa", "688 888 888", "t@example.org", "zabala olmo"):
        assert found(text)[1] == [claim], text
