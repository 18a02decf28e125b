"""Model fields. Released migrations depend on them."""

from decimal import Decimal
from typing import Any

from django.db import models


class DecimalExacto(models.DecimalField):
    """For more than the 15 digits that SQLite keeps of a number. There it is text, so no query may compare it."""

    def get_internal_type(self) -> str:
        """Or Django would read it back through a float."""
        return "DecimalExacto"

    def db_type(self, connection: Any) -> str:
        return "text" if connection.vendor == "sqlite" else f"numeric({self.max_digits}, {self.decimal_places})"

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else round(Decimal(value), self.decimal_places)
