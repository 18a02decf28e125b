from datetime import date
from itertools import count

import pytest
from django.urls import reverse
from django.utils import timezone

from atr.buzon import carpetas, salida
from atr.informes.definicion import Criterio
from atr.informes.plazos import hoja_de_plazos, plazos
from atr.listados import salud
from atr.models import Canal, EntregaEnCurso, Mensaje
from atr.nucleo import silencio
from atr.transporte import sftp, viajes
from atr.transporte.errores import SinConexion
from maestras.models import Agente
from tests.installation import CLERK, NEW, OLD, TODAY
from tests.transporte.conftest import before, cut_at, outbox, run
from tests.transporte.openssh import Remote
from tests.web.desk import records
from tests.web.site import admin_url, page_of, text


def deliver():
    visit = viajes.ViajeDeEntrega(Canal.objects.get(nombre="portal"), None)
    visit.hacer()
    return visit.trasiego


def answer(relevo, *files):
    relevo.receive(*files)
    salida.publicar_pendientes()


def cut():
    raise SinConexion("Corte.")


def test_files_appear_whole_and_in_the_order_of_sending(relevo, portal, monkeypatch):
    answer(relevo, NEW.cambio(1, 1))
    # Names begin with the time, and a clock may be put back.
    relevo.go_to(TODAY, "09:00")
    answer(relevo, NEW.cambio(2, 2))
    real, seen = sftp.Sesion.renombrar, []

    def rename(*arguments):
        assert not portal.take()
        real(*arguments)
        seen.extend(portal.take().items())

    monkeypatch.setattr(sftp.Sesion, "renombrar", rename)
    assert deliver().ficheros == 4
    assert seen == [(message.nombre, message.contenido) for message in Mensaje.objects.order_by("pk")]
    assert (outbox(), portal.delivered(), EntregaEnCurso.objects.count()) == ([], [], 0)


def test_a_cut_at_any_step_delivers_each_file_once_and_in_order(relevo, portal):
    relevo.gas_points(*range(4, 40))
    doubtful = 0
    for step in count():
        answer(relevo, NEW.cambio(step + 1, step + 1))
        messages = list(Mensaje.objects.filter(entregado_en=None).order_by("pk"))
        with pytest.MonkeyPatch.context() as patch:
            cut_at(patch, step)
            was_cut = deliver().sin_conexion
        taken = list(portal.take().items())
        again = deliver()
        doubtful += len(again.avisos)
        assert taken + list(portal.take().items()) == [(one.nombre, one.contenido) for one in messages], step
        assert (again.error, outbox(), portal.delivered(), Mensaje.objects.filter(entregado_en=None).count()) == (
            "",
            [],
            [],
            0,
        )
        if not was_cut:
            break
    # Only when the answer to a rename is lost, and the retailer has taken the file.
    assert step > 20 and doubtful == Mensaje.objects.filter(entrega_dudosa=True).count() == 2


def test_a_temporary_file_that_vanishes_during_a_cut_is_flagged_until_resent(relevo, portal, admin_client):
    answer(relevo, NEW.cambio(1, 1))
    with pytest.MonkeyPatch.context() as patch:
        before(patch, "renombrar", cut)
        deliver()
    next(portal.from_us.iterdir()).unlink()
    assert "Se da por entregado, sin confirmar" in run("procesar")
    assert "Mensajes entregados sin confirmar en los últimos 7 días: 1" in text(admin_client.get("/"))
    (message,) = records(admin_client.get(reverse("mensajes"), {"ver": "sin_confirmar"}))
    assert "Entregado sin confirmar" in text(admin_client.get(page_of(relevo, NEW.id("A1_42", 1))))
    salida.reenviar(message.pk, actor=CLERK)
    run("procesar")
    assert portal.delivered() == ["A242_r1", "A2S42"]
    assert not [problem for problem in salud.problemas() if problem.area == salud.CANALES]


def test_a_temporary_file_that_vanishes_before_relevos_eyes_goes_up_again(relevo, portal, monkeypatch):
    answer(relevo, NEW.cambio(1, 1))
    before(monkeypatch, "renombrar", lambda: next(portal.from_us.iterdir()).unlink())
    assert "ha desaparecido" in deliver().error
    assert (deliver().avisos, portal.delivered()) == ([], ["A242", "A2S42"])


@pytest.mark.parametrize("change", ["moved", "missing"])
def test_a_cut_delivery_is_not_taken_as_done_when_the_folder_has_changed(relevo, portal, tmp_path, change):
    answer(relevo, NEW.cambio(1, 1))
    with pytest.MonkeyPatch.context() as patch:
        before(patch, "renombrar", cut)
        deliver()
    if change == "moved":
        portal = Remote(portal.server, tmp_path / "otro")
        run("canal", "portal", *portal.options())
    else:
        portal.from_us.rename(tmp_path / "desmontada")
        assert "no existe en el servidor" in deliver().error
        (tmp_path / "desmontada").rename(portal.from_us)
    assert (deliver().avisos, portal.delivered()) == ([], ["A242", "A2S42"])


def test_the_same_file_already_there_counts_and_another_is_never_replaced(relevo, portal):
    answer(relevo, NEW.cambio(1, 1), NEW.cambio(2, 2))
    first, notice, *_ = Mensaje.objects.order_by("pk")
    (portal.from_us / first.nombre).write_bytes(first.contenido)
    (portal.from_us / notice.nombre).write_bytes(b"otro")
    assert f"otro {notice.nombre}" in deliver().error
    # The outgoing retailer's second notice waits behind its first. The other retailer's files do not.
    assert [name.rpartition("_")[2] for name in outbox()] == ["A2S42.xml", "A2S42.xml"]
    assert portal.take()[notice.nombre] == b"otro"
    assert (deliver().error, portal.delivered()) == ("", ["A2S42", "A2S42"])


@pytest.mark.parametrize(("key", "cause"), [("read_only", "escribir en"), ("no_rename", "renombrar")])
def test_a_refusal_keeps_the_files_in_the_outbox(relevo, portal, key, cause):
    run("canal", "portal", *portal.options(key))
    relevo.receive(NEW.cambio(1, 1))
    assert f"Canal «portal»: No se puede {cause}" in run("procesar", status=1)
    assert (len(outbox()), portal.take(), EntregaEnCurso.objects.count()) == (2, {}, 0)


def test_a_delivered_file_that_comes_back_is_not_delivered_again(relevo, portal):
    relevo.receive(NEW.cambio(1, 1))
    run("procesar")
    name, content = next(iter(portal.take().items()))
    (carpetas.ruta(carpetas.SALIDA) / NEW.codigo / name).write_bytes(content)
    run("procesar")
    assert (portal.delivered(), outbox()) == ([], [])


def test_only_relevos_own_published_files_go(relevo, portal, tmp_path):
    answer(relevo, NEW.cambio(1, 1))
    Mensaje.objects.filter(paso="A2S").update(estado=Mensaje.Situacion.PREPARADO)
    folder = carpetas.ruta(carpetas.SALIDA) / NEW.codigo
    (folder / "notas.txt").write_text("del operador")
    (tmp_path / "privado").write_text("privado")
    (folder / "20261203090000_0000009999_A242.xml").symlink_to(tmp_path / "privado")
    assert (deliver().error, portal.delivered(), len(outbox())) == ("", ["A242"], 3)


def test_each_agent_has_one_channel_even_while_it_is_paused(relevo, portal, tmp_path):
    own = Remote(portal.server, tmp_path / "propio")
    run("canal", "propio", *own.options(), "--agentes", OLD.codigo, "--pausar")
    own.put("espera.xml", OLD.baja(2, 2))
    relevo.receive(NEW.cambio(1, 1))
    run("procesar")
    assert (portal.delivered(), own.delivered(), own.waiting()) == (["A242"], [], ["espera.xml"])
    run("canal", "propio", "--reanudar")
    assert "Canal «propio». Ficheros recogidos: 1. Ficheros entregados: 2." in run("procesar")
    assert (portal.delivered(), own.delivered()) == (["A242"], ["A2S42", "A204"])


def test_a_grouped_file_marks_its_messages_but_not_one_that_was_resent(relevo, portal):
    Agente.objects.update(agrupar=True)
    answer(relevo, NEW.cambio(1, 1), NEW.cambio(2, 2))
    first = Mensaje.objects.order_by("pk").first()
    salida.reenviar(first.pk, actor=CLERK)
    deliver()
    assert (portal.delivered(), list(Mensaje.objects.filter(entregado_en=None))) == (["A242", "A2S42"], [first])


def test_every_page_of_a_message_says_when_it_was_delivered(relevo, portal, admin_client):
    answer(relevo, NEW.cambio(1, 1))
    message = Mensaje.objects.first()
    pages = (page_of(relevo, NEW.id("A1_42", 1)), reverse("mensajes"), reverse("ver_enviado", args=[message.pk]))
    assert all("Aún en el buzón de salida" in text(admin_client.get(page)) for page in pages)
    relevo.go_to(TODAY, "10:17")
    deliver()
    for page in pages:
        shown = text(admin_client.get(page))
        assert "Entregado 03/12/2026 10:17 por «portal»" in shown and "Aún en el buzón" not in shown
    for page in (admin_url(Mensaje, "changelist"), admin_url(Mensaje, "change", message.pk)):
        assert "10:17" in text(admin_client.get(page))
    salida.reenviar(message.pk, actor=CLERK)
    assert "Ya se había entregado el 03/12/2026 a las 10:17" in message.solicitud.eventos.order_by("pk").last().detalle
    relevo.go_to(TODAY, "10:20")
    run("procesar")
    assert Mensaje.objects.get(pk=message.pk).entregado_en == timezone.now()


def test_a_channel_set_up_after_a_restore_repeats_nothing_before_reanudar(relevo, portal):
    answer(relevo, NEW.cambio(1, 1))
    silencio.callar(por_restauracion=True)
    silencio.adoptar_canal(Canal.objects.get().pk)
    assert "«reanudar»" in deliver().error and portal.delivered() == []
    told = run("reanudar")
    assert all(message.nombre in told for message in Mensaje.objects.all())
    assert deliver().ficheros == 2


def test_a_message_meets_its_limit_on_the_day_that_it_is_first_delivered(relevo, portal):
    def answered(day):
        first, *_ = hoja_de_plazos(Criterio(date(2026, 12, 1), day, day)).filas
        page = plazos(Criterio(date(2026, 12, 1), day, day))[0].filas[0]
        return first.cumplido.day, first.entregado and first.entregado.day, first.dias_de_retraso, page[1:3]

    answer(relevo, NEW.cambio(1, 1))
    relevo.go_to("2026-12-17")
    deliver()
    assert answered(date(2026, 12, 16)) == (3, None, 0, (1, 0))
    assert answered(date(2026, 12, 17)) == (3, 17, 2, (0, 1))
    corrections = plazos(Criterio(date(2026, 12, 1), eve := date(2026, 12, 16), eve))[-1]
    assert corrections.filas == [("Contaba como en plazo, pero su mensaje se entregó tarde", 1)]
