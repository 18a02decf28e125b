"""No restore issues a number that the lost installation, or an earlier restore, may have issued."""

import time

import pytest
from django.db import connection

from atr.explotacion import numeracion
from atr.models import Restauracion
from tests.installation import NEW

TABLE = "atr_solicitud"
# 3 December 2026 at 10:00, at five a second since the year began.
BY_THE_CLOCK = 145_314_000


@pytest.fixture
def restore(relevo, tmp_path, monkeypatch):
    """Return the requests' floor after restoring, each time afresh, a backup taken now."""
    taken = time.time()
    # PostgreSQL would keep its sequences ahead for every later test.
    if connection.vendor != "sqlite":
        monkeypatch.setattr(numeracion, "reponer", lambda: None)

    def run(folder, at_least=0, floor_in_backup=0):
        (tmp_path / folder).mkdir(exist_ok=True)
        Restauracion.objects.create(momento="2026-12-01T00:00Z", suelos={TABLE: floor_in_backup})
        numeracion.adelantar(tmp_path / folder / "copia.tar.gz", taken, at_least, pytest.fail)
        return Restauracion.objects.latest("pk").suelos[TABLE]

    return run


def test_the_clock_parts_two_restores_that_know_nothing_of_each_other(relevo, restore):
    assert restore("a") == BY_THE_CLOCK
    relevo.go_to("2026-12-04")
    assert restore("b") == BY_THE_CLOCK + 432_000


def test_two_restores_at_the_same_instant_are_parted_by_the_note_beside_the_backup(restore, tmp_path):
    first = restore("a")
    with (tmp_path / "a" / numeracion.LIBRO).open("a") as note:
        note.write('\n{"cortada": ')
    assert [restore("a"), restore("a")] == [first + 1_000_000, first + 2_000_000]


def test_a_backup_that_is_ahead_of_the_clock_still_gains_with_time(relevo, restore):
    assert restore("a", floor_in_backup=900_000_000) == 901_000_000
    relevo.go_to("2026-12-04")
    assert restore("b", floor_in_backup=900_000_000) == 901_432_000


def test_the_operator_may_ask_for_more(restore):
    assert restore("a", at_least=2_000_000_000) == 2_000_000_000


@pytest.mark.skipif(connection.vendor != "sqlite", reason="only SQLite forgets")
def test_the_floor_outlives_a_migration_that_makes_the_table_anew(relevo, restore):
    restore("a")
    connection.cursor().execute("DELETE FROM sqlite_sequence WHERE name = %s", [TABLE])
    numeracion.reponer()
    relevo.gas_points(1)
    assert relevo.exchange(NEW.cambio(1, 1)).one("A242")["reqcode"] == "0145314001"
