"""The base of the tables whose rows a batch reads by the hundred."""

from collections.abc import Collection
from typing import Any, Self

from django.db import models
from django.db.models.base import ModelState


class DeLote(models.Model):
    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **kwargs: Any) -> Self:
        """Without `__init__` and its signals, which take as long as the query. A deferred column is an absent one."""
        fila = object.__new__(cls)
        fila.__dict__ = dict(zip(field_names, values, strict=True), _state=ModelState())
        fila._state.adding, fila._state.db = False, db
        return fila
