import errno
import grp
import os
import threading
from datetime import date
from importlib import import_module
from io import BytesIO

import pytest
from django.apps import apps
from django_q.models import OrmQ

from atr.buzon import carpetas, salida, subidas
from atr.explotacion.ronda import hacer_ronda
from atr.models import Carga, Latido, Mensaje
from atr.nucleo.permisos import SISTEMA
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from tests.installation import NEW, OLD, THIRD

SWITCH = NEW.id("A1_42", 1)


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.gas_points(1, 2, 3)


def block(agent):
    (path := carpetas.ruta("salida") / agent.codigo).touch()
    return path


def published():
    return sorted((path.parent.name, path.stem.split("_")[2]) for path in carpetas.ruta("salida").glob("*/*"))


def test_a_decision_queues_one_task_and_the_task_writes_the_kept_bytes(relevo):
    relevo.receive(NEW.cambio(1, 1))
    relevo.receive(NEW.cambio(2, 2))
    assert (OrmQ.objects.count(), published()) == (1, [])
    assert [file.content for file in relevo.sent()] == [message.contenido for message in Mensaje.objects.order_by("pk")]
    assert not OrmQ.objects.exists()


def test_a_task_that_runs_twice_or_is_lost_changes_nothing(relevo):
    relevo.receive(NEW.cambio(1, 1))
    OrmQ.objects.all().delete()
    for file in relevo.sent():
        file.path.unlink()
    assert (salida.publicar_pendientes().enviados, published()) == (0, [])


def test_a_message_that_cannot_be_written_holds_only_the_later_ones_of_its_request(relevo):
    obstacle = block(NEW)
    relevo.receive(NEW.cambio(1, 1), THIRD.cambio(2, 2))
    assert NEW.codigo in hacer_ronda().problemas[0]
    assert published() == [(OLD.codigo, "A2S42"), (THIRD.codigo, "A242")]
    assert [bool(message.error) for message in salida.sin_enviar().order_by("pk")] == [True, False]
    obstacle.unlink()
    assert len(relevo.sent()) == 4
    assert not Mensaje.objects.exclude(error="").exists()


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("damage", [lambda xml: xml.replace(b">01</result>", b">99</result>"), lambda xml: xml[:90]])
def test_no_invalid_file_reaches_the_outbox(relevo, damage, grouped):
    Agente.objects.update(agrupar=grouped)
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 2))
    first = Mensaje.objects.earliest("pk")
    Mensaje.objects.filter(pk=first.pk).update(xml=damage(bytes(first.xml)))
    assert len(hacer_ronda().problemas) == 1
    assert published() == [(NEW.codigo, "A242"), (OLD.codigo, "A2S42")]


@pytest.mark.parametrize("damaged", range(6))
def test_an_invalid_message_is_held_in_whichever_batch_it_falls(relevo, monkeypatch, damaged):
    monkeypatch.setattr(salida, "LOTE", 3)
    relevo.receive(*(NEW.cambio(number, number) for number in (1, 2, 3)))
    messages = list(Mensaje.objects.order_by("pk"))
    Mensaje.objects.filter(pk=messages[damaged].pk).update(xml=b"<roto/>")
    held = [one for one in messages[damaged:] if one.solicitud_id == messages[damaged].solicitud_id]
    assert salida.publicar_pendientes().enviados == len(published()) == 6 - len(held)
    assert list(salida.sin_enviar().order_by("pk")) == held


def test_nothing_is_published_until_it_is_flushed(relevo, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    relevo.receive(NEW.cambio(1, 1))
    with monkeypatch.context() as patch:
        patch.setattr(carpetas, "sincronizar_varios", full)
        assert hacer_ronda().problemas
    assert (published(), {message.estado for message in Mensaje.objects.all()}) == ([], {"pendiente"})
    assert len(relevo.sent()) == 2


def test_with_no_thread_to_spare_messages_are_still_flushed_and_published(relevo, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    flushed = []
    relevo.receive(NEW.cambio(1, 1))
    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(carpetas, "sincronizar_varios", lambda folder, names: flushed.extend(names))
    assert salida.publicar_pendientes().enviados == len(flushed) == 2


def test_a_message_decided_while_the_last_batch_goes_out_is_published_too(relevo, monkeypatch):
    late, rename = [NEW.cambio(2, 2)], os.rename

    def meanwhile(*paths):
        if late:
            relevo.receive(late.pop())
        rename(*paths)

    relevo.receive(NEW.cambio(1, 1))
    monkeypatch.setattr(os, "rename", meanwhile)
    assert salida.publicar_pendientes().enviados == 4


def test_the_limit_to_notify_stays_open_until_the_activation_is_written(relevo):
    relevo.exchange(NEW.cambio(1, 1))
    relevo.act(SWITCH, "activar", lectura=1)
    assert (relevo.request(SWITCH).vence, relevo.request(SWITCH).plazo) == (date(2026, 12, 4), "notificacion")
    relevo.sent()
    assert (relevo.request(SWITCH).vence, relevo.request(SWITCH).fecha_notificacion) == (None, date(2026, 12, 3))


def test_an_activation_counts_as_notified_only_when_both_retailers_have_it(relevo):
    relevo.receive(NEW.cambio(1, 1))
    hacer_ronda()
    folder = carpetas.ruta("salida") / OLD.codigo
    folder.rename(folder.with_name("aparte"))
    obstacle = block(OLD)
    relevo.act(SWITCH, "activar", lectura=1)
    hacer_ronda()
    assert (NEW.codigo, "A342") in published()
    assert (relevo.request(SWITCH).plazo, relevo.request(SWITCH).fecha_notificacion) == ("notificacion", None)
    obstacle.unlink()
    hacer_ronda()
    assert (relevo.request(SWITCH).plazo, relevo.request(SWITCH).fecha_notificacion) == ("", date(2026, 12, 3))


def test_an_agent_may_take_latin1(relevo):
    Agente.objects.filter(codigo=NEW.codigo).update(codificacion="ISO-8859-1")
    relevo.exchange(NEW.cambio(1, 1))
    relevo.act(SWITCH, "comunicar", motivo="005", texto="Mañana, 5 €")
    file = relevo.sent().one("A2542")
    assert b'encoding="ISO-8859-1"' in file.content and b"Ma\xf1ana" in file.content
    assert (file["extrainfo"], Mensaje.objects.latest("pk").contenido) == ("Mañana, 5 €", file.content)


def test_an_agent_may_take_its_gas_records_in_one_file(relevo):
    Agente.objects.filter(codigo=NEW.codigo).update(agrupar=True)
    relevo.power_points(8, 9)
    out = relevo.exchange(*(NEW.cambio(n, n) for n in (1, 2, 3)), NEW.alta_electrica(8, 8), NEW.alta_electrica(9, 9))
    assert [int(reference) for reference in out.one("A242").all("comreferencenum")] == [1, 2, 3]
    assert [file.kind for file in out].count("A2S42") == 3 and len(out) == 6


def test_a_resend_is_the_same_content_under_a_new_name_and_is_in_the_history(relevo):
    first = relevo.exchange(NEW.cambio(1, 1)).one("A242")
    message = Mensaje.objects.earliest("pk")
    salida.reenviar(message.pk, actor=SISTEMA)
    with pytest.raises(ErrorDeNegocio, match="ya está pendiente"):
        salida.reenviar(message.pk, actor=SISTEMA)
    (again,) = relevo.sent()
    assert again.content == first.content and again.path != first.path
    assert relevo.request(SWITCH).eventos.last().accion == "reenviar"


def test_only_the_owner_reads_the_data_unless_the_mailbox_is_opened_to_a_group(relevo, settings):
    def modes(file):
        return [path.stat().st_mode & 0o777 for path in (settings.DATOS, file.path.parent, file.path)]

    assert modes(relevo.exchange(NEW.cambio(1, 1))[0]) == [0o700, 0o700, 0o600]
    settings.GRUPO_BUZON = grp.getgrgid(os.getgid()).gr_name
    carpetas.crear()
    assert modes(relevo.exchange(THIRD.cambio(2, 2))[0]) == [0o710, 0o770, 0o660]


def test_a_large_upload_waits_for_the_queue_and_counts_as_received_when_uploaded(relevo, monkeypatch, settings):
    monkeypatch.setattr(subidas, "BYTES_AL_MOMENTO", 10)
    load = subidas.subir([("../a.xml", BytesIO(NEW.cambio(1, 1)))], actor=SISTEMA)
    assert load.terminada_en is None
    relevo.go_to("2026-12-04")
    assert len(relevo.sent()) == 2
    assert (Carga.objects.get().resumen["aceptada"], relevo.request(SWITCH).fecha_recepcion) == (1, date(2026, 12, 3))
    assert list((settings.DATOS / "subidas").iterdir()) == []


@pytest.mark.parametrize("upgraded", [False, True])
def test_names_sort_in_the_order_of_sending_though_a_clock_is_behind(relevo, upgraded):
    relevo.gas_points(7)
    relevo.go_to("2026-12-03", "10:30")
    sent = relevo.exchange(NEW.cambio(7, 7))
    if upgraded:
        Latido.objects.filter(nombre=Latido.SALIDA).delete()
        import_module("atr.migrations.0022_orden_y_canales").seguir_a_los_nombres(apps, None)
    relevo.go_to("2026-12-03", "10:25")
    relevo.act(NEW.id("A1_42", 7), "activar", lectura=5)
    names = [message.path.name for message in sent + relevo.sent()]
    assert names == sorted(names) == [message.nombre for message in Mensaje.objects.order_by("pk")]
