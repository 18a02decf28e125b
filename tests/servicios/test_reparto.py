import pytest
from django.contrib.auth.models import Group, Permission, User

from atr.servicios import operaciones, reparto
from maestras.herramientas.errores import ErrorDeNegocio
from tests.installation import CLERK
from tests.web import site
from tests.web.site import ROLES, populate

SUPERVISORS = {"supervisión", "administración"}


def test_work_goes_only_to_a_role_that_can_do_it(relevo, user):
    populate(relevo)
    staff = [*map(user, ROLES), user("Supervisión", username="ida", is_active=False)]
    expected = {
        site.SWITCH: {"contratación", "campo", *SUPERVISORS},
        site.CLAIM: {"reclamaciones", *SUPERVISORS},
        site.ANNULMENT: SUPERVISORS,
    }
    for request_id, names in expected.items():
        request = relevo.request(request_id)
        assert {one.username for one in reparto.quienes_pueden(request)} == names
        for one in staff:
            if one.username in names:
                assert operaciones.asignar(request.pk, one, actor=CLERK).asignada == one
            else:
                with pytest.raises(ErrorDeNegocio, match=r"su perfil no permite|está desactivado"):
                    operaciones.asignar(request.pk, one, actor=CLERK)


def deactivate(clerk):
    clerk.is_active = False
    clerk.save()


def role(name):
    return Group.objects.get(name=name)


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        (deactivate, set()),
        (lambda clerk: clerk.groups.set([role("Reclamaciones")]), {site.CLAIM}),
        (lambda clerk: clerk.groups.set([role("Administración")]), {site.CLAIM, site.SWITCH}),
        (lambda clerk: role("Supervisión").delete(), set()),
        (
            lambda clerk: role("Supervisión").permissions.remove(
                Permission.objects.get(codename="llevar_reclamaciones")
            ),
            {site.SWITCH},
        ),
    ],
)
def test_work_that_its_owner_can_no_longer_do_goes_back(relevo, user, django_capture_on_commit_callbacks, change, kept):
    populate(relevo)
    clerk, both = user("Supervisión"), {site.CLAIM, site.SWITCH}
    for request_id in both:
        operaciones.asignar(relevo.request(request_id).pk, clerk, actor=CLERK)
    with django_capture_on_commit_callbacks(execute=True):
        change(clerk)
    assert {one for one in both if relevo.request(one).asignada} == kept
    assert all(relevo.request(one).eventos.last().titulo == "Devuelta a la cola" for one in both - kept)


def test_the_round_frees_the_work_of_a_user_who_was_deactivated_unseen(relevo, user):
    populate(relevo)
    operaciones.asignar(relevo.request(site.CLAIM).pk, user("Reclamaciones"), actor=CLERK)
    User.objects.update(is_active=False)
    relevo.sent()
    assert relevo.request(site.CLAIM).asignada is None
