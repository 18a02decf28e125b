"""Bulk work gives way to pages. The clock is a fake one, which only work and sleep advance."""

import shutil
from contextlib import contextmanager
from contextvars import Context

import pytest
from django.db import transaction

from atr.nucleo import pausas
from atr.nucleo.mitades import por_mitades
from atr.nucleo.tramite import tramitar
from atr.web.intermedios import con_preferencia

pytestmark = pytest.mark.django_db(transaction=True)


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def pause_after(self, seconds):
        """How long a batch that takes so long then waits."""
        start = self.now
        por_mitades([seconds], lambda batch: self.sleep(*batch), pytest.fail)
        return self.now - start - seconds


@pytest.fixture
def clock(relevo, monkeypatch):
    monkeypatch.setattr(pausas, "time", clock := Clock())
    return clock


@contextmanager
def someone_elses_page():
    page, theirs = pausas.sirviendo_una_pagina(), Context()
    theirs.run(page.__enter__)
    yield
    theirs.run(page.__exit__, None, None, None)


def test_a_batch_waits_for_pages_twice_as_long_as_it_took_up_to_a_limit(clock):
    with someone_elses_page():
        assert [clock.pause_after(0.25), clock.pause_after(64)] == pytest.approx([0.5, 1.5], abs=0.03)
    assert clock.pause_after(0.25) == pytest.approx(0)


def test_it_does_not_wait_where_that_would_hold_up_a_page(clock):
    with someone_elses_page(), transaction.atomic():
        assert clock.pause_after(1) == 0
    with someone_elses_page():
        assert con_preferencia(lambda request: clock.pause_after(1))(None) == 0


def test_a_single_step_never_waits(clock):
    with someone_elses_page():
        tramitar(lambda t: clock.sleep(1))
    assert clock.now == 1


def test_every_page_says_that_it_is_being_served(clock, client, monkeypatch):
    seen = []
    monkeypatch.setattr(
        "atr.web.intermedios.add_never_cache_headers", lambda _: seen.append(pausas._hay_paginas_en_curso())
    )
    client.get("/entrar/")
    assert (seen, pausas._hay_paginas_en_curso()) == ([True], False)


def test_a_page_is_served_with_no_folder_for_the_locks(clock, client, settings):
    shutil.rmtree(settings.DATOS / "cerrojos", ignore_errors=True)
    (settings.DATOS / "cerrojos").touch()
    assert client.get("/entrar/").status_code == 200
