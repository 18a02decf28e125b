from datetime import date, datetime
from decimal import Decimal

import pytest
from lxml import etree

from atr.formatos.desglose import desglosar_mensaje
from atr.formatos.escritura import escribir, reunir
from atr.formatos.sobres import cabecera_de_gas
from maestras.herramientas.errores import FaltaDato

NOW = datetime.fromisoformat("2026-12-03T10:00:00.5")
HEADING = cabecera_de_gas(emisor="0999", destinatario="0101", proceso="42", paso="A2", ahora=NOW)
FACTS = {
    "cups": "ES0999000000000001AA",
    "comreferencenum": "007",
    "responsedate": NOW.date(),
    "responsehour": NOW.time(),
    "result": "01",
    "resultdesc": "Aceptada",
    "nationality": "ES",
    "documenttype": "01",
    "documentnum": "X",
}
PRODUCT = {"producttype": "01", "producttolltype": "R1", "productqa": 1, "productstartdate": date(2026, 12, 4)}


def written(**facts):
    return etree.fromstring(escribir("A242", HEADING, FACTS | facts))


def test_the_schema_chooses_the_fields_and_their_order():
    tags = [etree.QName(element).localname for element in written(not_in_this_message="x")[1]]
    assert tags[:3] == ["comreferencenum", "responsedate", "responsehour"] and len(tags) == len(FACTS)


def test_each_message_has_its_own_heading():
    headings = [HEADING, HEADING | {"destinycompany": "0202"}, HEADING]
    written = [etree.fromstring(escribir("A242", heading, FACTS)) for heading in headings]
    assert [root.findtext("*/{*}destinycompany") for root in written] == ["0101", "0202", "0101"]
    with pytest.raises(FaltaDato, match="Falta"):
        escribir("A242", HEADING | {"dispatchingcompany": ""}, FACTS)


def test_users_text_stays_text_and_loses_what_xml_cannot_carry():
    assert written(extrainfo='</a242> & "ñ"\x00\x1b').findtext("*/{*}extrainfo") == '</a242> & "ñ"'


def test_every_missing_fact_is_named_with_where_to_give_it():
    with pytest.raises(FaltaDato, match=r"\(titular_nacionalidad\), .*\(titular_documento\)"):
        written(nationality=None, documentnum="")


def test_an_optional_block_that_lacks_a_fact_is_left_out():
    assert written(productlist={"product": [PRODUCT]}).find("*/{*}productlist") is None
    both = written(productlist={"product": [PRODUCT, PRODUCT | {"productqd": Decimal("1E+2")}]})
    assert [element.text for element in both.iter("{*}productqd")] == ["100"]


def test_text_too_long_is_refused_and_never_cut():
    with pytest.raises(FaltaDato, match=r"«extrainfo» tiene 401 caracteres.*400"):
        written(extrainfo="x" * 401)


def test_latin1_keeps_the_characters_that_it_lacks():
    content = reunir("A242", [escribir("A242", HEADING, FACTS | {"extrainfo": "ñ €"})], "ISO-8859-1")
    assert b"\xf1 &#8364;" in content
    assert etree.fromstring(content).findtext("*/{*}extrainfo") == "ñ €"


def test_a_message_is_shown_field_by_field_with_the_schemas_descriptions():
    rows = {row.campo: row for row in desglosar_mensaje("A242", escribir("A242", HEADING, FACTS))}
    assert (rows["responsedate"].descripcion, rows["responsedate"].valor) == ("Fecha de Respuesta", "2026-12-03")
    assert (rows["a242"].nivel, rows["a242"].valor, rows["cups"].nivel) == (0, None, 1)
