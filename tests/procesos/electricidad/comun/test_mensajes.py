"""What all of electricity's messages share."""

from atr.models import Mensaje
from atr.nucleo.catalogo import procesos


def test_every_schemas_name_fits_its_column_as_postgresql_demands():
    longest = max(len(schema) for process in procesos().values() for schema in process.ENVIA)
    assert longest <= Mensaje._meta.get_field("esquema").max_length
