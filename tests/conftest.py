from contextlib import nullcontext

import pytest
import time_machine
from django.contrib.auth.models import Group
from django.db import connection
from django.utils import timezone

pytest.register_assert_rewrite("tests.installation")

from atr.nucleo.permisos import crear_roles  # noqa: E402
from tests.database import migrated_once  # noqa: E402
from tests.installation import Installation  # noqa: E402

PASSWORD = "una clave de pruebas"


@pytest.fixture(scope="session")
def django_db_setup(request):
    cache = getattr(request.config, "cache", None)
    with migrated_once(cache.mkdir("database")) if cache and connection.vendor == "sqlite" else nullcontext():
        request.getfixturevalue("django_db_setup")


@pytest.fixture
def relevo(db, settings, tmp_path):
    """A prepared installation with agents and no points, on 3 December 2026 at 10:00."""
    settings.DATOS = tmp_path / "datos"
    with time_machine.travel(0, tick=False) as traveller:
        installation = Installation(traveller)
        installation.prepare()
        yield installation
    timezone.deactivate()


@pytest.fixture
def user(relevo, django_user_model):
    """`user("Campo")` makes a user with that role, whose password is PASSWORD."""
    crear_roles()

    def make(*roles, **fields):
        fields.setdefault("username", "-".join(roles).lower() or "sin-perfil")
        created = django_user_model.objects.create_user(password=PASSWORD, **fields)
        created.groups.set(Group.objects.get(name=role) for role in roles)
        return created

    return make
