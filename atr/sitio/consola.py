"""The entry point of `relevo` and `manage.py`."""

import os
import sys


def main() -> None:
    # Everything that Relevo writes holds personal data.
    os.umask(0o077)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "atr.sitio.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
