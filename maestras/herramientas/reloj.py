"""The clock that the engine reads. It is the machine's, unless the caller gives it another time.

The demo plays past months this way. Sessions, the task queue and the channels keep the machine's time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, timedelta, tzinfo

from django.utils import timezone

_desfase = ContextVar("desfase", default=timedelta())


def ahora() -> datetime:
    return timezone.now() + _desfase.get()


def hoy(zona: tzinfo | None = None) -> date:
    """In the active time zone, unless one is given."""
    return timezone.localdate(ahora(), zona)


@contextmanager
def puesto_en(momento: datetime) -> Iterator[None]:
    """For this thread, the clock runs on from that moment until the block ends."""
    anterior = _desfase.set(momento - timezone.now())
    try:
        yield
    finally:
        _desfase.reset(anterior)
