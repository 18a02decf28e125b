import errno
import os
import zipfile
from io import BytesIO
from itertools import count

import pytest
from django.utils import timezone

from atr.buzon import carpetas, entrada
from atr.buzon.integridad import esta_a_medias
from atr.models import Canal, Fichero, Solicitud
from atr.transporte import viajes
from tests.installation import NEW, THIRD, TODAY
from tests.transporte.conftest import before, cut_at, run


def collect(seconds=60):
    visit = viajes.ViajeDeRecogida(Canal.objects.get(), seconds)
    visit.hacer()
    return visit.trasiego


def inbox():
    return [path.read_bytes() for path in sorted(entrada.en_espera(), key=lambda path: path.stat().st_mtime_ns)]


def test_a_repeated_name_is_a_new_file_even_with_the_same_size_and_time(portal):
    for number in (1, 2):
        portal.put("A142.xml", NEW.cambio(number, number))
        collect()
    assert (inbox(), portal.waiting()) == ([NEW.cambio(1, 1), NEW.cambio(2, 2)], [])
    assert "Solicitudes aceptadas: 2" in run("procesar")


@pytest.mark.parametrize(("moment", "key"), [("renombrar", "client"), ("borrar", "client"), ("renombrar", "no_rename")])
def test_a_file_that_replaces_the_one_being_collected_is_not_deleted(portal, monkeypatch, moment, key):
    run("canal", "portal", *portal.options(key))
    portal.put("A142.xml", NEW.cambio(1, 1))
    before(monkeypatch, moment, lambda: portal.put("A142.xml", NEW.cambio(2, 2)))
    assert (collect().error, collect().error) == ("", "")
    assert (inbox(), portal.waiting()) == ([NEW.cambio(1, 1), NEW.cambio(2, 2)], [])


def test_temporary_and_hidden_files_folders_and_links_are_left(portal):
    for name in (".oculto.xml", "a.xml.part", "a.FILEPART", "a.tmp"):
        portal.put(name, NEW.cambio(1, 1), age=10**6)
    (portal.to_us / "carpeta").mkdir()
    (portal.to_us / "enlace.xml").symlink_to("a.tmp")
    assert (run("procesar"), len(portal.waiting()), Fichero.objects.count()) == ("", 6, 0)
    assert "ocultos o temporales): 6." in run("canal", "portal", "--probar")


def nested():
    with zipfile.ZipFile(inner := BytesIO(), "w") as file:
        file.writestr("a.xml", b"<a/>")
    with zipfile.ZipFile(outer := BytesIO(), "w") as file:
        file.writestr("interior.zip", inner.getvalue())
        file.comment = b"lote"
    return outer.getvalue()


@pytest.mark.parametrize("kind", ["xml", "zip", "zip64"])
def test_no_beginning_of_a_file_passes_for_a_whole_one(tmp_path, monkeypatch, kind):
    if kind == "zip64":
        monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 0)
    xml = '\ufeff<?xml version="1.0"?>\n<!-- uno -->\n<a xmlns="b">\n<c d="e">Ñu &amp; <![CDATA[f]]></c>\n</a>'
    content, path = xml.encode() if kind == "xml" else nested(), tmp_path / "file"
    taken = []
    for size in range(len(content) + 1):
        path.write_bytes(content[:size])
        taken += [] if esta_a_medias(path) else [size]
    assert taken == [len(content)]


def test_a_file_cut_short_waits_while_it_grows_and_is_refused_once_it_has_stopped(relevo, portal):
    portal.put("crece.xml", NEW.cambio(1, 1)[:200])
    portal.put("cortado.xml", NEW.cambio(2, 2)[:200])
    run("procesar")
    relevo.go_to(TODAY, "10:09")
    portal.put("crece.xml", NEW.cambio(1, 1)[:400])
    run("procesar")
    assert portal.waiting() == ["cortado.xml", "crece.xml"]
    relevo.go_to(TODAY, "10:10")
    run("procesar")
    assert portal.waiting() == ["crece.xml"]
    portal.put("crece.xml", NEW.cambio(1, 1))
    output = run("procesar", status=1)
    assert "canal@portal/cortado.xml: Línea" in output and "Solicitudes aceptadas: 1" in output


def test_a_file_cut_short_days_ago_or_that_is_no_message_is_refused_at_once(portal):
    portal.put("viejo.xml", NEW.cambio(1, 1)[:200], age=25 * 3600)
    portal.put("carta.pdf", b"%PDF-1.7 una carta")
    assert "No entraron: 2" in run("procesar", status=1)


def test_files_keep_their_order_and_no_time_before_the_last_collection_is_believed(relevo, portal):
    collect()
    relevo.go_to(TODAY, "12:00")
    for name, age in (("d", 10**7), ("c", 10**6), ("b", 3600), ("a", -3600)):
        portal.put(name, f"el fichero {name}".encode(), age)
    collect()
    assert [content[-1:] for content in inbox()] == [b"d", b"c", b"b", b"a"]
    ages = [round(timezone.now().timestamp() - path.stat().st_mtime) for path in entrada.en_espera()]
    assert ages == [0, 3600, 7200, 7200]


def test_any_name_is_collected(portal):
    for number, name in enumerate((os.fsdecode(b"a\xf1o.xml"), "ñ" * 125 + ".xml", "dos\nlíneas *"), 1):
        portal.put(name, NEW.cambio(number, number))
    assert "Solicitudes aceptadas: 3" in run("procesar")
    assert portal.waiting() == [] and Fichero.objects.filter(nombre="canal@portal/año.xml").exists()


def test_nothing_is_deleted_that_could_not_be_stored(portal, monkeypatch):
    def full(path):
        raise OSError(errno.ENOSPC, "")

    portal.put("a.xml", NEW.cambio(1, 1))
    monkeypatch.setattr(carpetas, "sincronizar", full)
    assert "el disco está lleno" in collect().error
    assert (portal.waiting(), list(carpetas.ruta(carpetas.ENTRADA).glob("*/*"))) == (["a.xml"], [])


def test_a_file_over_the_limit_stays_and_holds_up_no_other(portal, settings):
    settings.MAX_MB_ARCHIVO = settings.MAX_MB_MENSAJE = 1
    portal.put("enorme.zip", bytes(2 << 20), age=60)
    portal.put("a.xml", NEW.cambio(1, 1))
    assert "«enorme.zip»: Supera el límite de 1 MB" in run("procesar", status=1)
    assert (portal.waiting(), portal.delivered()) == (["enorme.zip"], ["A242", "A2S42"])


@pytest.mark.parametrize("key", ["no_delete", "read_only"])
def test_a_file_that_cannot_be_deleted_is_reported_and_stored_once(portal, key):
    run("canal", "portal", *portal.options(key))
    for number in (1, 2):
        portal.put("a.xml", NEW.cambio(number, number))
        for _ in range(2):
            assert "«a.xml»: Ya está recogido. No se puede borrar" in collect().error
    run("canal", "portal", *portal.options())
    assert collect().error == ""
    assert (inbox(), portal.waiting()) == ([NEW.cambio(1, 1), NEW.cambio(2, 2)], [])
    assert Canal.objects.get().remotos == {}


def test_a_cut_at_any_step_stores_the_file_once(portal):
    for step in count():
        portal.put("a.xml", content := NEW.cambio(step + 1, 1))
        with pytest.MonkeyPatch.context() as patch:
            cut_at(patch, step)
            was_cut = collect().sin_conexion
        assert collect().error == ""
        assert (inbox()[step:], portal.waiting()) == ([content], []), step
        if not was_cut:
            break
    assert step > 20


def test_what_the_time_does_not_cover_is_left_and_said(portal):
    portal.put("a.xml", NEW.cambio(1, 1))
    assert "quedan para la siguiente: 1" in collect(seconds=0).error
    assert (portal.waiting(), Canal.objects.get().recogido_en) == (["a.xml"], None)


def test_a_retailers_channel_lets_in_no_other_sender(portal):
    run("canal", "portal", "--agentes", NEW.codigo)
    portal.put("propio.xml", NEW.cambio(1, 1))
    portal.put("ajeno.xml", THIRD.cambio(2, 2))
    assert "solo admite mensajes de 0101" in run("procesar", status=1)
    assert (Solicitud.objects.get().emisor, Fichero.objects.get(pendiente=True).contenido) == (
        "0101",
        THIRD.cambio(2, 2),
    )
