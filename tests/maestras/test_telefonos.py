import pytest

from maestras.herramientas.errores import ErrorDeNegocio, FaltaDato
from maestras.herramientas.telefonos import prefijo_y_numero, telefono


@pytest.mark.parametrize(
    ("typed", "stored", "sent"),
    [
        *(
            (typed, "600000001", ("34", "600000001"))
            for typed in ("600000001", "600 00 00 01", "600.000.001", "(+34) 600000001", "34600000001", "0034600000001")
        ),
        ("+33612345678", "+33 612345678", ("33", "612345678")),
        ("+33 (0)6 12 34 56 78", "+33 612345678", ("33", "612345678")),
        ("0039 06 1234 5678", "+39 0612345678", ("39", "0612345678")),
        ("+376 812345", "+376 812345", ("376", "812345")),
    ],
)
def test_a_phone_is_a_prefix_and_a_number_however_it_was_stored(typed, stored, sent):
    assert telefono(typed) == stored
    assert prefijo_y_numero(stored) == prefijo_y_numero(typed) == sent


@pytest.mark.parametrize(
    "typed",
    ["60000000", "33612345678", "600000001 / 910000000", "600000001 ext 2", "900 GAS GAS", "no tiene", "+999 1"],
)
def test_what_is_not_one_phone_is_refused(typed):
    with pytest.raises(ErrorDeNegocio, match="no es un teléfono"):
        telefono(typed)


def test_a_phone_that_a_retailer_gave_goes_back_as_it_came():
    assert prefijo_y_numero("+1809 5550100") == ("1809", "5550100")
    assert prefijo_y_numero("123456") == ("34", "123456")


def test_a_stored_text_that_is_no_phone_names_its_columns():
    with pytest.raises(FaltaDato, match="contacto_telefono"):
        prefijo_y_numero("no tiene")
