import gc
from contextlib import nullcontext

import pytest
import time_machine
from django.contrib.auth.models import Group
from django.db import connection
from django.utils import timezone

pytest.register_assert_rewrite(
    "tests.installation", "tests.machines", "tests.procesos", "tests.flujos", "tests.servicios"
)

from maestras.models import Distribuidora  # noqa: E402
from tests.database import flushing_the_log, migrated_once  # noqa: E402
from tests.installation import Installation, prepare, unprepare  # noqa: E402

PASSWORD = "una clave de pruebas"


def pytest_configure():
    # As in the `relevo` command. The default scans every module and test over and over.
    gc.set_threshold(50_000, 20, 20)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that share a costly fixture go to one worker. xdist starts with the groups, so nobody ends late."""
    for item in items:
        for fixture in {"prepared_on_disk", "chromium", "upgraded"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(fixture))


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def django_db_setup(request, django_db_blocker):
    """Prepared once, since nearly every test wants it so."""
    cache = getattr(request.config, "cache", None)
    with migrated_once(cache.mkdir("database")) if cache and connection.vendor == "sqlite" else nullcontext():
        request.getfixturevalue("django_db_setup")
    with django_db_blocker.unblock():
        prepare()
    with flushing_the_log():
        yield


@pytest.fixture(autouse=True)
def empty_unless_relevo(request):
    """A test that asks for the database, but not for `relevo`, finds it empty."""
    wanted = set(request.fixturenames)
    if "relevo" not in wanted and (wanted & {"db", "transactional_db"} or request.node.get_closest_marker("django_db")):
        request.getfixturevalue("db")
        unprepare()


@pytest.fixture
def relevo(db, settings, tmp_path):
    """A prepared installation with agents and no points, on 3 December 2026 at 10:00."""
    settings.DATOS = tmp_path / "datos"
    # A test with real transactions empties the database as it ends.
    if not Distribuidora.objects.exists():
        prepare()
    with time_machine.travel(0, tick=False) as traveller:
        yield Installation(traveller)
    timezone.deactivate()


@pytest.fixture
def user(relevo, django_user_model):
    """`user("Campo")` makes a user with that role, whose password is PASSWORD."""

    def make(*roles, **fields):
        fields.setdefault("username", "-".join(roles).lower() or "sin-perfil")
        created = django_user_model.objects.create_user(password=PASSWORD, **fields)
        created.groups.set(Group.objects.get(name=role) for role in roles)
        return created

    return make
