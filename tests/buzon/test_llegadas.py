"""A file in the inbox was received when it landed. The clock starts on 3 December at 10:00."""

from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from atr.buzon import carpetas
from atr.demo.mensajes import Remitente
from atr.explotacion.ronda import hacer_ronda
from atr.informes.definicion import Criterio
from atr.informes.plazos import plazos
from atr.models import Fichero, Llegada
from tests.installation import NEW, THIRD

HOUR, DAY = 3600, 86_400
SWITCH = NEW.id("A1_42", 1)


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.gas_points(1, 2)


def written_on(day, sender=NEW):
    return Remitente(sender.codigo, date(2026, 12, day))


def received(relevo, request_id=SWITCH):
    request = relevo.request(request_id)
    moment = timezone.localtime(request.recibida_en)
    assert (request.fecha_recepcion, request.fichero.recibido_en) == (moment.date(), moment)
    return f"{moment:%d %H:%M}"


def test_an_outage_hides_no_late_answer(relevo, drop):
    drop("a.xml", NEW.cambio(1, 1), age=HOUR)
    relevo.go_to("2026-12-16")
    drop("b.xml", written_on(16).cambio(2, 2), age=HOUR)
    relevo.sent()
    assert (received(relevo), received(relevo, NEW.id("A1_42", 2))) == ("03 09:00", "16 09:00")
    assert relevo.request(SWITCH).limite_respuesta == date(2026, 12, 15)
    answers = plazos(Criterio(date(2026, 12, 1), today := date(2026, 12, 16), today))[0]
    report = dict(zip(answers.columnas, answers.filas[0], strict=True))
    assert (report["En plazo"], report["Tarde"]) == (1, 1)


@pytest.mark.parametrize(("age", "day"), [(-30 * DAY, 3), (HOUR, 20)], ids=["by its time", "by its header"])
def test_nothing_is_received_later_than_now(relevo, drop, age, day):
    drop("a.xml", written_on(day).cambio(1, 1), age=age)
    relevo.sent()
    assert received(relevo) == "03 10:00"


def test_an_old_copy_is_not_received_before_its_headers_date(relevo, drop):
    drop("a.xml", written_on(2).cambio(1, 1), age=300 * DAY)
    relevo.sent()
    assert received(relevo) == "02 00:00"


def test_an_old_copy_is_not_received_before_the_last_round_that_did_not_find_it(relevo, drop):
    relevo.sent()
    relevo.go_to("2026-12-04")
    relevo.sent()
    relevo.go_to("2026-12-09")
    drop("a.xml", written_on(1).cambio(1, 1), age=8 * DAY)
    relevo.sent()
    assert received(relevo) == "04 10:00"


def test_a_file_that_rounds_found_and_left_keeps_its_moment_and_its_turn(relevo, drop):
    drop("z.xml", NEW.cambio(1, 1), age=HOUR)
    for day in ("2026-12-04", "2026-12-09"):
        relevo.go_to(day)
        hacer_ronda(segundos=-1)
    relevo.go_to("2026-12-10")
    drop("a.xml", written_on(1, THIRD).cambio(1, 1), age=300 * DAY)
    relevo.sent()
    assert (received(relevo), received(relevo, THIRD.id("A1_42", 1))) == ("03 09:00", "09 10:00")
    assert (relevo.state(SWITCH), Llegada.objects.count()) == ("aceptada", 0)


def test_old_copies_that_land_together_keep_their_own_order(relevo, drop):
    relevo.sent()
    drop("a.xml", THIRD.cambio(1, 1), age=DAY)
    drop("z.xml", NEW.cambio(1, 1), age=2 * DAY)
    relevo.sent()
    assert relevo.state(SWITCH) == "aceptada"


def test_a_refused_file_shows_when_it_landed(relevo, drop):
    drop("a.xml", b"<roto>", age=HOUR)
    relevo.sent()
    assert f"{timezone.localtime(Fichero.objects.get().recibido_en):%H:%M}" == "09:00"


def test_a_broken_file_dated_in_the_future_does_not_wait_until_then(relevo, drop):
    path = drop("a.xml", b"<roto>", age=-100 * 365 * DAY)
    relevo.go_to(datetime.fromtimestamp(path.stat().st_ctime + 2 * DAY, UTC).date())
    relevo.sent()
    assert (carpetas.ruta("rechazados") / "a.xml").exists()


def test_a_file_that_lands_in_octobers_repeated_hour_has_its_true_time(relevo, drop):
    landed, now = datetime(2026, 10, 25, 0, 50, tzinfo=UTC), datetime(2026, 10, 25, 1, 10, tzinfo=UTC)
    relevo._traveller.move_to(now.timestamp())
    sender = Remitente(NEW.codigo, landed.date())
    drop("a.xml", sender.cambio(1, 1), age=(now - landed).seconds)
    drop("b.xml", sender.cambio(2, 2), age=0)
    relevo.sent()
    assert [relevo.request(NEW.id("A1_42", number)).recibida_en for number in (1, 2)] == [landed, now]
