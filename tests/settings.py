"""The real settings, kept away from any real installation. DATABASE_URL selects PostgreSQL."""

import os

for name in [name for name in os.environ if name.startswith("RELEVO_")]:
    del os.environ[name]
os.environ["RELEVO_DATOS"] = os.devnull

from atr.sitio.settings import *  # noqa: E402, F403

DEFAULT_FROM_EMAIL = "atr@example.org"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
