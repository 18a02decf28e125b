"""Electricity: a module per process, named by its code, and their helpers in `comun`."""
