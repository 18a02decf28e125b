import json
import zipfile

import pytest
from django.core.management import call_command
from django.urls import reverse

from atr.demo import datos
from atr.models import Anonimizacion, Custodia
from atr.servicios.llamadas import anotar_llamada
from tests.installation import CLERK, NEW
from tests.privacidad import life
from tests.privacidad.life import LEAVER, OF_THE_LEAVER, OF_THE_OTHERS, OF_THOSE_WHO_STAY, found, unpacked
from tests.web.site import html, text


def test_each_person_gets_all_that_is_theirs_and_nothing_of_the_others(relevo, client, user, tmp_path):
    life.live(relevo)
    client.force_login(user("Consulta", username="curiosa"))
    client.get(reverse("punto", args=[datos.cups(1)]))
    everybody = [*OF_THE_LEAVER, *OF_THE_OTHERS, *OF_THOSE_WHO_STAY]
    for document, theirs in {
        life.SUCCESSOR: [life.SUCCESSOR, "Urdaneta"],
        life.NEIGHBOUR: [life.NEIGHBOUR, "Vecinez"],
        life.STRANGER: [life.STRANGER],
        life.CLAIMANT: [life.CLAIMANT, "Quintanar", "677889900", "huele a gas"],
        LEAVER: OF_THE_LEAVER,
    }.items():
        call_command("datos_personales", document, str(path := tmp_path / "datos.zip"))
        assert list(found(everybody, {"zip": unpacked(path.read_bytes())})) == theirs
    with zipfile.ZipFile(path) as archive:
        held = json.loads(archive.read("datos.json"))["datos"]
        assert "señora Zubizarreta" in archive.read("datos.html").decode()
        assert [archive.read(name) for name in archive.namelist()[2:]] == [b"Contrato de Eustaquia"]
    assert "curiosa" in str(held["Quién ha consultado sus datos"])


def test_what_was_noted_under_a_mistyped_document_is_the_holders_and_not_its_owners(relevo, tmp_path):
    relevo.gas_points(2, titular_apellido1="Vecinez")
    relevo.gas_points(1, titular_documento=datos.nif(2), titular_apellido1="Zubizarreta", telefono="655443322")
    anotar_llamada(relevo.point(1), "Pregunta por su perro", actor=CLERK)
    relevo.exchange(NEW.cambio(1, 1, documentnum=datos.nif(2), extrainfo="Llamen al Traspatio"))
    relevo.go_to("2026-12-04")
    relevo.gas_points(1, titular_apellido1="Zubizarreta", telefono="699000111")
    words = ["Zubizarreta", "655443322", "su perro", "Traspatio", "Vecinez"]
    for person, theirs in ((1, words[:4]), (2, words[4:])):
        call_command("datos_personales", datos.nif(person), str(path := tmp_path / "datos.zip"))
        assert list(found(words, {"zip": unpacked(path.read_bytes())})) == theirs


def test_an_unknown_document_gets_an_error_and_no_file(relevo, tmp_path, capsys):
    with pytest.raises(SystemExit):
        call_command("datos_personales", datos.nif(1), str(path := tmp_path / "datos.zip"))
    assert "No consta nadie" in capsys.readouterr().err and not path.exists()


def test_the_page_erases_only_what_it_has_previewed(relevo, client, user):
    for point in (1, 2):
        relevo.gas_points(point)
        relevo.gas_points(point, titular_documento=datos.nif(100 + point), titular_apellido1="Urdaneta")
    life.expire(relevo)
    client.force_login(user("Supervisión"))

    def post(what, **fields):
        return client.post(reverse("datos_personales"), {"que": what, **fields}, follow=True)

    def confirm(preview):
        return post("anonimizar", previsto=html(preview).xpath("//input[@name='previsto']/@value")[0])

    assert datos.nif(1).encode() in unpacked(post("dossier", documento=datos.nif(1)).getvalue())
    assert "ha caducado" in text(post("anonimizar", previsto="x"))
    assert "Diga el motivo" in text(post("custodiar", documento=datos.nif(1)))
    preview = post("ver_una", documento=datos.nif(1))
    post("custodiar", documento=datos.nif(1), motivo="Inspección")
    assert "en custodia" in text(confirm(preview)) and not Anonimizacion.objects.exists()
    post("levantar", custodia=Custodia.objects.get().pk)
    confirm(preview)
    everybody = post("ver_todas")
    assert datos.nif(2) in text(everybody) and datos.nif(1) not in text(everybody)
    assert "Sin terminar" in text(confirm(everybody))
    relevo.sent()
    assert [(one.personas, bool(one.terminada_en)) for one in Anonimizacion.objects.all()] == [(1, True)] * 2
    assert "No consta nadie" in text(post("dossier", documento=datos.nif(2)))
