from django.apps import apps

from atr.privacidad.campos import Criba
from atr.privacidad.declaracion import De, declaraciones
from atr.privacidad.personas import Senas

MAY_HOLD_ANYTHING = {"CharField", "TextField", "JSONField", "BinaryField", "GenericIPAddressField", "FileField"}
HOW = "Say whose it is in atr/privacidad/tablas.py, or in its app's privacidad.py"


def test_every_table_and_every_column_says_how_it_is_erased():
    stored = {
        model._meta.label: {
            field.name
            for field in model._meta.concrete_fields
            if field.get_internal_type() in MAY_HOLD_ANYTHING and not field.choices
        }
        for model in apps.get_models()
        if not model._meta.proxy
    }
    assert {label: set(one.tratos) for label, one in declaraciones().items()} == stored, HOW


def test_each_declaration_names_the_columns_that_find_its_owner():
    for one in declaraciones().values():
        needed = {
            De.SOLICITUD: ["solicitud_id"],
            De.CONTRATO: ["contrato_id"],
            De.PUNTO: [one.punto, one.cuando],
            De.CUALQUIERA: [one.cuando],
        }.get(one.de, [])
        assert {field.attname for field in one.modelo._meta.concrete_fields} >= set(needed), one.etiqueta
        assert one.titulo or one.de == De.NADIE


def test_a_work_orders_description_is_personal_and_a_defects_is_not():
    defects = {"defectlist": {"defect": [{"description": "Fuga de gas"}]}}
    erased = Criba(lambda person: True, True, Senas()).datos({"description": "Avisar a Eustaquia", **defects})
    assert erased == {"description": "[anonimizado]", **defects}
