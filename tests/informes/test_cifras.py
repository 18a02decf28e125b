"""A figure can be signed: later work leaves it alone, and it opens exactly what it counts."""

import csv
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import product

import pytest
from django.urls import reverse

from atr.explotacion import pasado
from atr.flujos import reconexion
from atr.informes import listas, plazos
from atr.informes.definicion import INFORMES, Criterio, aviso_de_exactitud
from atr.models import Foto, Solicitud
from atr.web import informes  # noqa: F401 - it registers the reports
from maestras.herramientas import reloj
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import DerechoReconexion, Festivo
from tests.installation import NEW, THIRD
from tests.transporte.conftest import run
from tests.web.desk import body, switches, visit, words, workbook
from tests.web.site import html

DECEMBER = date(2026, 12, 1), date(2026, 12, 31)
OF_REQUESTS = ("volumen", "rechazos", "plazos", "tiempos", "automaticas", "reclamaciones", "reconexiones", "derechos")
STEPS = (
    ("activar", {"lectura": 1}),
    ("abrir_incidencia", {"motivo": "031"}),
    ("cerrar_incidencia", {}),
    ("rechazar_en_campo", {"motivo": "R86", "texto": "No deja entrar"}),
    ("aceptar", {}),
    ("cerrar", {"resultado": "01", "texto": "Refacturado.", "importe": "30"}),
    ("cerrar", {"resultado": "02", "texto": "La factura es correcta."}),
    ("retipificar", {"subtipo": "011"}),
)


def sections(name, criterion):
    return {one.clave: one for one in INFORMES[name][1](criterion)}


def december(name, day=None):
    return sections(name, Criterio(*DECEMBER, day or reloj.hoy()))


def everything(criterion):
    """All that a supervisor could sign."""
    found = {
        (name, key): (one.columnas, list(one.filas), list(one.hoja().filas))
        for name in OF_REQUESTS
        for key, one in sections(name, criterion).items()
        if not one.posterior
    }
    requests = listas.hoja_al_dia(criterion.solicitudes(), criterion.al)
    return found | {"limits": list(plazos.hoja_de_plazos(criterion).filas), "requests": list(requests.filas)}


def some_weeks(relevo, seed):
    """Random work, which yields each day as it ends."""
    dice = random.Random(seed)
    relevo.gas_points(*range(1, 25))
    relevo.gas_points(*range(25, 31), estado="suspendido_impago")
    numbers, day = dice.sample(range(1, 34), 33), DECEMBER[0] + timedelta(2)
    for _ in range(8):
        relevo.go_to(day)
        relevo.configure(revision_manual=dice.choice([[], [], ["A1_42"]]))
        kinds = (NEW.cambio, THIRD.cambio, NEW.reclamacion)
        relevo.receive(*(dice.choice(kinds)(number := numbers.pop(), number) for _ in range(4)))
        for request in Solicitud.objects.filter(abierta=True).order_by("pk"):
            possible = [step for step in STEPS if step[0] in request.acciones()]
            if possible and dice.random() < 0.4:
                action, fields = dice.choice(possible)
                with suppress(ErrorDeNegocio):
                    relevo.act(str(request), action, **fields)
        if dice.random() < 0.6:
            relevo.sent()
        yield day
        day += timedelta(dice.choice([1, 3, 7, 16]))


def totals(section):
    columns = zip(section.columnas[1:], list(zip(*section.filas, strict=True))[1:], strict=False)
    return Counter({title: sum(cells) for title, cells in columns if all(isinstance(cell, int) for cell in cells)})


def check_that_they_agree(criterion):
    found = {name: sections(name, criterion) for name in OF_REQUESTS}
    for section in (one for name in found if name != "tiempos" for one in found[name].values()):
        # It counts incidences, of which a request may have several.
        for row in section.filas if section.clave != "incidencia" else ():
            for title, figure in zip(section.columnas[1:], row[1:], strict=True):
                if isinstance(figure, int) and figure:
                    assert len(section.detras.solicitudes(str(row[0]), title)) == figure, (section.clave, row, title)
    for name, key, section in ((one, *pair) for one in found for pair in found[one].items()):
        alone = sections(name, replace(criterion, apartado=key))[key]
        assert alone.filas == section.filas
        for row, title in product([None, *list(alone.detras.filas)[:1]], alone.detras.columnas):
            assert alone.detras.cuantas(row, title) == len(section.detras.solicitudes(row, title)), (key, row, title)
    volume = totals(found["volumen"]["fechas"])
    assert volume == totals(found["volumen"]["procesos"]) == totals(found["volumen"]["agentes"])
    assert volume["Total"] == len(criterion.solicitudes())
    assert volume["Rechazadas"] == totals(found["rechazos"]["motivos"])["Total"]
    claims = found["reclamaciones"]
    assert claims["cierre"].filas == found["plazos"]["cierre"].filas
    assert totals(claims["por_subtipo"]) == totals(claims["por_reclamante"]) == totals(claims["por_provincia"])
    assert totals(claims["por_subtipo"])["Recibidas"] == totals(claims["subtipos"])["Total"]
    assert totals(claims["subtipos"])["Total"] == sum(
        row[-1] for row in found["volumen"]["procesos"].filas if row[0].startswith("A1_48")
    )
    for _, start, received, *ended, end in claims["por_subtipo"].filas + claims["por_reclamante"].filas:
        assert start + received - sum(ended) == end
    cases = {(True, False): "En plazo", (True, True): "Tarde", (False, True): "Vencidas sin hacer"}
    exported = Counter(
        (one.plazo.replace("envio", "notificacion"), cases.get((bool(one.cumplido), one.dias_de_retraso > 0)))
        for one in plazos.hoja_de_plazos(criterion).filas
    )
    on_the_page = {
        (key, title if title in cases.values() else None): figure
        for key, section in found["plazos"].items()
        for title, figure in totals(section).items()
        if figure and not section.posterior
    }
    assert exported == on_the_page


@pytest.mark.parametrize("seed", [1, 2])
def test_a_past_day_never_changes_and_no_two_reports_disagree(relevo, seed):
    drawn = {day: everything(Criterio(DECEMBER[0], day, day)) for day in some_weeks(relevo, seed)}
    days = list(drawn)
    relevo.go_to(days[-1] + timedelta(45))
    relevo.sent()
    # What erasure takes away.
    Solicitud.objects.update(datos={}, expediente={}, documento="", clave_nombre="", titular_documento="")
    for day in days[1::2]:
        assert everything(Criterio(DECEMBER[0], day, day)) == drawn[day]
    check_that_they_agree(Criterio(DECEMBER[0], days[4], days[4]))
    check_that_they_agree(Criterio(days[2], days[5], reloj.hoy()))


def test_the_backlog_that_ends_one_period_starts_the_next(relevo):
    relevo.gas_points(1, 2, 3)
    relevo.receive(NEW.reclamacion(1, 1), NEW.reclamacion(2, 2))
    relevo.act(NEW.id("A1_48", 1), "cerrar", resultado="01", texto="Refacturado.")
    relevo.go_to("2027-01-05")
    relevo.receive(NEW.reclamacion(3, 3))
    relevo.act(NEW.id("A1_48", 2), "cerrar", resultado="01", texto="Refacturado.")
    assert december("reclamaciones")["por_provincia"].filas == [("28 · MADRID", 0, 2, 1, 0, 1)]
    january = sections("reclamaciones", Criterio(date(2027, 1, 1), reloj.hoy(), reloj.hoy()))
    ((claimant, *figures),) = january["por_reclamante"].filas
    assert (claimant[:4], figures) == ("01 ·", [1, 1, 1, 0, 1])


def test_later_corrections_are_shown_beside_the_figures_and_left_out_of_the_workbook(relevo, client, admin_user):
    (switch,) = switches(relevo, 1)
    relevo.gas_points(2, 3)
    relevo.receive(NEW.reclamacion(2, 2))
    relevo.go_to(day := date(2026, 12, 10))
    before = everything(Criterio(*DECEMBER, day))
    relevo.go_to("2026-12-14")
    relevo.act(switch, "activar", lectura=1, fecha="2026-12-09")
    relevo.act(NEW.id("A1_48", 2), "retipificar", subtipo="011")
    relevo.receive(NEW.cambio(3, 3), received=reloj.ahora() - timedelta(5))
    Festivo.objects.create(fecha=date(2026, 12, 17), nombre="Fiesta")
    relevo.sent()
    assert everything(Criterio(*DECEMBER, day)) == before
    corrections = december("volumen", day)["correcciones"]
    assert [label.split()[0] for label, _ in corrections.filas][:3] == ["Recibida", "Activada", "Ha"]
    client.force_login(admin_user)
    page = visit(client, "informes", al="10/12/2026", desde="1/12/2026")
    behind = words(client.get(html(page).xpath("//tr[th[starts-with(., 'Activada con')]]//a/@href")[0]))
    assert switch in behind and "1 solicitud " in behind and "Aceptada" in behind and "anotada después" in behind
    book = workbook(visit(client, "informes", al="10/12/2026", desde="1/12/2026", exportar="xlsx"))
    assert "Correcciones posteriores" not in book.sheetnames and book["Criterio"]["B5"].value.date() == day


def test_a_fee_that_is_priced_later_has_no_amount_as_at_an_earlier_day(relevo):
    relevo.gas_points(1, 2, estado="suspendido_impago")
    relevo.receive(NEW.cambio(1, 1), NEW.cambio(2, 2))
    relevo.go_to(day := date(2026, 12, 10))
    relevo.act(NEW.id("A1_42", 1), "activar", lectura=1)
    relevo.go_to("2026-12-14")
    relevo.act(NEW.id("A1_42", 2), "activar", lectura=1, fecha="2026-12-10")
    DerechoReconexion.objects.create(desde=date(2026, 1, 1), importe=Decimal(50))
    reconexion.valorar_las_pendientes()
    assert december("reconexiones")["cargos"].filas[0][1:] == (2, 0, Decimal(100))
    then = december("reconexiones", day)
    assert then["cargos"].filas[0][1:] == (0, 1, None)
    assert [count for _, count in then["correcciones"].filas] == [1, 1]


def test_a_reading_that_is_loaded_later_changes_no_earlier_comparison(relevo):
    relevo.configure(kwh_por_m3=10)
    relevo.gas_points(1, consumo_anual=7300)
    relevo.load_readings((1, "2026-11-13", 1000))
    relevo.receive(NEW.cambio_simple(1, 1, modeffectdate="04", reqtransferdate="2026-12-03"))
    relevo.sent()
    relevo.go_to("2026-12-23")
    relevo.load_readings((1, "2026-12-20", 1100))
    assert [row[1:] for row in december("estimaciones", date(2026, 12, 22))["acierto"].filas] == [(1, None)]
    compared = december("estimaciones")["acierto"]
    ((label, *_),) = [row for row in compared.filas if row[1:] == (1, 100.0)]
    assert list(compared.detras.solicitudes(label, "Estimaciones")) == [relevo.request(NEW.id("A1_02", 1)).pk]


def exported(folder, command, *options):
    run(command, path := str(folder / "hoja.csv"), "--desde", "1/12/2026", "--hasta", "31/12/2026", *options)
    with (folder / path).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, delimiter=";"))


def test_an_open_incidence_moves_the_limit_day_by_day(relevo, tmp_path, client, admin_user):
    (switch,) = switches(relevo, 1)
    relevo.go_to("2026-12-09")
    relevo.act(switch, "abrir_incidencia", motivo="031")
    relevo.go_to("2026-12-19")
    relevo.act(switch, "cerrar_incidencia")
    relevo.go_to("2027-01-05")

    def limits(*options):
        rows = exported(tmp_path, "exportar_plazos", *options)
        assert "art. 44.3" in rows[0]["base_legal"]
        return {row["plazo"]: tuple(row.values())[3:] for row in rows[1:]}

    assert limits("--al", "14/12/2026") == {
        "activacion": ("03/12/2026", "29/12/2026", "5", "", "", "0"),
        "incidencia": ("09/12/2026", "08/01/2027", "0", "", "", "0"),
    }
    assert limits() == {
        "activacion": ("03/12/2026", "03/01/2027", "10", "", "", "2"),
        "incidencia": ("09/12/2026", "08/01/2027", "0", "19/12/2026", "", "0"),
    }
    period = {"desde": "1/12/2026", "hasta": "31/12/2026"}
    client.force_login(admin_user)
    assert "art. 44.3" in words(visit(client, "plazos_uno_a_uno", **period))
    download = visit(client, "plazos_uno_a_uno", exportar="csv", **period)
    assert body(download) == (tmp_path / "hoja.csv").read_bytes()


def test_a_limit_cites_a_source_or_says_that_it_is_ours():
    sources = ("Criterio propio", "RD ", "Ley ", "Circular ", "Formato ", "Tablas ")
    for bases in plazos.bases_legales().values():
        assert all(bases[limit].startswith(sources) for limit in plazos.NOMBRES)


def test_the_exports_of_requests_have_the_regulators_statistics(relevo, tmp_path, admin_client):
    switches(relevo, 1)
    relevo.gas_points(2)
    relevo.receive(NEW.reclamacion(2, 2), THIRD.cambio(9, 9))
    relevo.act(NEW.id("A1_48", 2), "cerrar", resultado="01", texto="Refacturado.", importe="30,5")
    rows = {row["ID"]: row for row in exported(tmp_path, "exportar_solicitudes")}
    switch, claim, rejected = rows[NEW.id("A1_42", 1)], rows[NEW.id("A1_48", 2)], rows[THIRD.id("A1_42", 9)]
    assert (switch["Provincia"], switch["Peaje o tarifa"]) == ("28", relevo.point(1).peaje)
    assert switch["Comercializador saliente"] == str(relevo.point(1).contrato.comercializador)
    assert (rejected["Terminada"], rejected["Código de rechazo"]) == ("03/12/2026", "R29")
    assert list(claim.values())[-4:] == ['="01"', '="009"', '="01"', "30,50"]
    listed = body(visit(admin_client, "solicitudes", cola="todas", exportar="csv")).decode("utf-8-sig").splitlines()
    assert {row["ID"]: list(row.values())[-10:] for row in csv.DictReader(listed, delimiter=";")} == {
        name: list(row.values())[-10:] for name, row in rows.items()
    }


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"desde": "2/12/2026", "hasta": "1/12/2026"}, "termina antes de empezar"),
        ({"desde": "4/12/2026", "hasta": "31/12/2026"}, "empieza el 04/12/2026, que aún no ha llegado"),
        ({"desde": "1/12/2026", "hasta": "31/12/2026", "al": "4/12/2026"}, "No hay cifras a 04/12/2026"),
        ({"desde": "1/12/2026", "hasta": "31/12/2026", "al": "30/11/2026"}, "aún no había empezado"),
    ],
)
def test_an_impossible_period_gives_its_cause_and_no_file(relevo, tmp_path, admin_client, query, cause):
    options = [f"--{name}={day}" for name, day in query.items()]
    assert cause in run("exportar_plazos", str(tmp_path / "plazos.csv"), *options, status=1)
    assert not (tmp_path / "plazos.csv").exists()
    for route in ("informes", "plazos_uno_a_uno", "detras_de_la_cifra"):
        assert cause in words(visit(admin_client, route, exportar="csv", **query))


def test_a_period_that_has_ended_is_drawn_as_at_its_last_day(relevo, client, user):
    relevo.go_to("2027-01-05")
    client.force_login(user("Supervisión"))
    periods = {title: days for title, *days in visit(client, "informes").context["periodos"]}
    assert periods["Año pasado"] == ["01/01/2026", "31/12/2026", "31/12/2026"]
    assert periods["T3 2026"] == ["01/07/2026", "30/09/2026", "30/09/2026"]
    assert periods["T1 2027"] == ["01/01/2027", "05/01/2027", None]
    assert client.get(reverse("detras_de_la_cifra"), {"apartado": "fechas", "columna": "Otra"}).status_code == 404


def test_an_upgrade_rebuilds_past_states_and_says_from_when_it_is_exact(relevo):
    days = list(some_weeks(relevo, 3))

    def known(day):
        criterion = Criterio(DECEMBER[0], day, day)
        found = sections("volumen", criterion)["fechas"], sections("plazos", criterion)["respuesta"]
        return [one.filas for one in (*found, sections("reclamaciones", criterion)["por_provincia"])]

    before, limits = list(map(known, days)), everything(Criterio(DECEMBER[0], days[-1], days[-1]))["limits"]
    assert aviso_de_exactitud(days[0]) == ""
    Foto.objects.all().delete()
    Solicitud.objects.update(terminada_el=None, tope_fin=None, suspendida_desde=None, provincia="")
    pasado.reconstruir_si_falta()
    assert list(map(known, days)) == before
    assert everything(Criterio(DECEMBER[0], days[-1], days[-1]))["limits"] == limits
    assert f"exactas a partir del {days[-1]:%d/%m/%Y}" in aviso_de_exactitud(days[0])
    assert "A un día anterior" in aviso_de_exactitud(days[0]) and "anterior" not in aviso_de_exactitud(days[-1])
