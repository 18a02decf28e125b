"""The entry point of `relevo` and `manage.py`."""

import gc
import os
import sys


def main() -> None:
    # Everything that Relevo writes holds personal data.
    os.umask(0o077)
    # A batch keeps thousands of objects alive, and the default would scan them over and over.
    gc.set_threshold(50_000, 20, 20)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
