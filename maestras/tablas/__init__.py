"""The reference tables: the CNMC's codes and the calendar."""
