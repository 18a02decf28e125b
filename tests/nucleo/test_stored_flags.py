"""Flags as earlier releases stored them, by their sentence alone, taken through their migration."""

from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection

from atr.models import Solicitud
from atr.nucleo import avisos
from maestras.models import Festivo
from maestras.senales import calendario_cambiado
from tests.installation import NEW
from tests.procesos.kinds import CUT, add_holiday, update_point

CREW_IS_OUT = (
    "Una cuadrilla ya había salido a cortar este suministro. Avísela: si ya ha cortado, anótelo en su solicitud; "
    "si no, active el cambio."
)


def upgrade(relevo, request_id, *sentences):
    Solicitud.objects.filter(pk=relevo.request(request_id).pk).update(aviso="\n".join(sentences), codigos_de_aviso="")
    import_module("atr.migrations.0025_avisos_por_codigo").completar(apps, SimpleNamespace(connection=connection))
    return avisos.de(relevo.request(request_id))


def test_a_known_sentence_gets_its_code_and_an_unknown_one_is_kept(relevo):
    relevo.gas_points(1)
    relevo.receive(NEW.cambio(1, 1))
    flags = upgrade(relevo, NEW.id("A1_42", 1), "Otra cosa, del 01/02/2026.", CREW_IS_OUT)
    assert flags == {"anterior_1": "Otra cosa, del 01/02/2026.", "cuadrilla_cortando": CREW_IS_OUT}
    import_module("atr.migrations.0030_avisos_de_vigencia").renombrar(apps, SimpleNamespace(connection=connection))
    update_point(relevo, calle="Otra")
    assert list(avisos.de(relevo.request(NEW.id("A1_42", 1)))) == ["anterior_1"]


def test_a_held_cuts_flag_goes_with_its_cause(relevo):
    cut = CUT.start(relevo)
    Festivo.objects.filter(comunidad="").delete()
    calendario_cambiado.send(sender=None)
    held = avisos.de(relevo.request(cut))
    assert held and upgrade(relevo, cut, *held.values()) == held
    add_holiday("2026-08-17")
    assert relevo.request(cut).avisos == []
