"""Channels in their own threads, in real processes."""

import socket
import time

from tests.installation import NEW, OLD
from tests.ordenes.conftest import OnDisk, database
from tests.transporte.conftest import remote, server  # noqa: F401
from tests.transporte.openssh import Remote


def test_a_silent_server_holds_up_neither_the_inbox_nor_another_channel(on_disk, remote, tmp_path):  # noqa: F811
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        other = Remote(remote.server, tmp_path / "mudo")
        on_disk.run("canal", "mudo", *other.options(puerto=silent.getsockname()[1], agentes=OLD.codigo))
        on_disk.run("canal", "portal", *remote.options())
        # Not before, or saving each channel would wait for it.
        silent.listen()
        remote.put("a.xml", NEW.cambio(1, 1))
        (on_disk.inbox / "b.xml").write_bytes(NEW.cambio(2, 2))
        process = on_disk.start("procesar")
        while remote.delivered() != ["A242", "A242"] and process.poll() is None:
            time.sleep(0.05)
    # The server hangs up only now, so the answers went while it was still being waited for.
    output = on_disk.finish(process, 1)
    assert "Canal «mudo»" in output and "ha cortado la conexión" in output
    assert [message.kind for message in on_disk.outbox()] == ["A2S42", "A2S42"]


def test_a_restore_elsewhere_keeps_the_channel_and_repeats_no_delivery(on_disk, remote, tmp_path):  # noqa: F811
    assert "Warning" not in on_disk.run("canal", "portal", *remote.options(agentes=NEW.codigo))
    # One answer is pending in the backup, and is delivered after it.
    on_disk.run("importar", on_disk.file(NEW.cambio(2, 2)))
    on_disk.run("copia", tmp_path / "copia")
    on_disk.run("procesar")
    (tmp_path / "otra").mkdir()
    with database() as name:
        restored = OnDisk(tmp_path / "otra", name)
        told = restored.run("restaurar", tmp_path / "copia")
        assert "en silencio" in told and NEW.id("A1_42", 2) in told
        remote.put("a.xml", NEW.cambio(3, 3))
        assert "Canal" not in restored.run("procesar")
        assert "portal" in restored.run("reanudar")
        assert "Ficheros recogidos: 1. Ficheros entregados: 2." in restored.run("procesar")
    assert remote.delivered() == ["A242", "A242"]
