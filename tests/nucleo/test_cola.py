"""Under cron, the round is the queue's worker."""

from django_q.models import OrmQ
from django_q.tasks import async_task

from atr.explotacion import ronda
from atr.nucleo import cola

DONE = []


def job(*args, **kwargs):
    DONE.append((args, kwargs))


def test_a_round_runs_once_whatever_is_queued_but_another_round(relevo, monkeypatch):
    DONE.clear()
    monkeypatch.setattr(ronda, "ronda_del_servidor", lambda: DONE.append("round"))
    async_task(job, 1, day=2)
    async_task(cola.RONDA)
    for task in (f"{__name__}.job", f"{__name__}.job", cola.RONDA):
        cola.pedir(task)
    relevo.sent()
    assert DONE == [((1,), {"day": 2}), ((), {})]
    assert not OrmQ.objects.exists()
