"""Who is told of a file that did not enter, what they are told, and how it is found."""

import pytest
from django.core import mail

from atr.buzon import subidas
from atr.demo import datos
from atr.explotacion.ronda import hacer_ronda
from atr.listados.busqueda import buscar
from atr.models import Canal, Correo, Fichero
from atr.nucleo import silencio
from maestras.models import Agente
from tests.installation import CLERK, NEW, THIRD, US
from tests.web.desk import visit, words

SECRET = "Un valor demasiado largo para ser un documento"


@pytest.fixture(autouse=True)
def agents_with_mail(relevo):
    for agent in Agente.objects.all():
        agent.correo, agent.telefono = f"{agent.sector}@{agent.codigo}.example", "900000001"
        agent.save()
    relevo.gas_points(1, 2)


def broken(sender=NEW, number=1, value=SECRET):
    return sender.cambio(number, number).replace(datos.nif(number).encode(), value.encode())


def told():
    return list(Correo.objects.order_by("pk").values_list("destinatarios", flat=True))


@pytest.mark.parametrize("value", [SECRET, SECRET * 2])
def test_the_sender_is_told_why_once_and_with_no_value_of_the_file(relevo, admin_client, value):
    relevo.deliver(broken(value=value))
    relevo.deliver(broken(value=value))
    hacer_ronda()
    (sent,) = mail.outbox
    assert sent.to == ["gas@0101.example"] and "«1.xml», recibido el 03/12/2026 a las 10:00" in sent.body
    assert "«documentnum»" in sent.body and "se esperaba" in sent.body and SECRET[:12] not in sent.body
    page = words(visit(admin_client, "fichero", Fichero.objects.latest("pk").pk))
    assert "Se avisó al comercializador por correo" in page and "900000001" in page


def test_a_batch_makes_one_mail_for_each_sender_with_only_its_files(relevo):
    relevo.deliver(broken(), broken(THIRD), broken(number=2), NEW.c1(9, 9)[:-20])
    assert told() == [["gas@0101.example"], ["gas@0303.example"], ["electricidad@0101.example"]]
    body = Correo.objects.earliest("pk").cuerpo
    assert "«1.xml»" in body and "«3.xml»" in body and "«2.xml»" not in body


@pytest.mark.parametrize(
    ("agents", "content", "expected"),
    [
        ([NEW.codigo], broken, [["gas@0101.example"]]),
        ([THIRD.codigo], broken, []),
        ([THIRD.codigo], lambda: NEW.cambio(1, 1), []),
        ([NEW.codigo], lambda: b"%PDF-1.4", [["gas@0101.example"]]),
        ([NEW.codigo, THIRD.codigo], lambda: b"%PDF-1.4", []),
        ([], lambda: broken().replace(f">{US}<".encode(), b">0888<"), []),
        ([], lambda: broken() + broken(THIRD), []),
    ],
)
def test_only_a_sender_that_is_beyond_doubt_is_told(drop, agents, content, expected):
    Agente.objects.filter(sector="electricidad").delete()
    Canal.objects.create(nombre="propio", agentes=agents, activo=False)
    drop("canal@propio/a.xml", content())
    hacer_ronda()
    subidas.reintentar(Fichero.objects.get(pendiente=True), actor=CLERK)
    hacer_ronda()
    assert told() == expected and not Correo.objects.filter(cuerpo__contains="canal@").exists()


def test_nobody_is_told_from_a_simulation_or_a_silenced_copy_or_of_our_own_fault(relevo):
    relevo.deliver(broken(), simulate=True)
    assert "Todavía no hay puntos" in relevo.keeps_out(NEW.c1(9, 9))
    silencio.callar()
    relevo.deliver(broken())
    assert told() == []


def test_a_file_is_found_by_what_it_holds_in_any_encoding(relevo):
    relevo.deliver(broken(number=77).decode().replace("UTF-8", "UTF-16").encode("utf-16"))
    assert buscar(datos.cups(77)).ficheros == buscar("77").ficheros == [Fichero.objects.get()]
