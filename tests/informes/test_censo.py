"""The census of a day, against the register as it stood that night and against the movements."""

import random
from collections import Counter
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.db.models import Q
from django.utils import timezone

from atr.demo import datos
from atr.explotacion import censo_anterior
from atr.informes.censo import COLUMNAS, CORRECCIONES, DESGLOSES, Censo, inexacto
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente, Apunte, Contrato, Movimiento, Saldo
from maestras.models.direcciones import municipio_del_ine
from tests.installation import CUR, NEW, OLD, THIRD, TODAY
from tests.maestras.test_admin import guardar, url
from tests.procesos.electricidad.cases import household
from tests.procesos.kinds import BAJA, END_OF_CONTRACT, GAS_ALTA, RIPE, SWITCH, transfer, update_point

FIRST = date.fromisoformat(TODAY)


def census(day):
    return list(Censo(day, day).hoja().filas)


def register():
    """The census of this moment, by another road."""
    found = Counter(
        (
            (point := one.punto).sector,
            one.comercializador.codigo,
            point.peaje or one.tarifa,
            point.provincia,
            municipio_del_ine(point.provincia, point.municipio),
        )
        for one in Contrato.objects.filter(hasta=None).select_related("punto", "comercializador")
    )
    return sorted((*key, points) for key, points in found.items())


def row(report, who):
    return +report.cifras("agente")["gas", str(Agente.objects.get(codigo=who.codigo, sector="gas").pk)]


def play(relevo, seed):
    """Three weeks of work by every door. Returns the register of each night."""
    chance, nights = random.Random(seed), {}
    relevo.configure(activacion_manual=["A1_42", "A13_50"])
    relevo.gas_points(*range(1, 9))
    relevo.free_gas_points(9)
    household(relevo, 10)
    relevo.receive(
        SWITCH.message(1), SWITCH.message(2), BAJA.message(3), END_OF_CONTRACT.message(4), GAS_ALTA.message(9)
    )
    nights[FIRST] = register()
    waiting = [(SWITCH.id(1), {}), (SWITCH.id(2), {}), (BAJA.id(3), {}), (transfer(4).identificador, {})]
    waiting.append((GAS_ALTA.id(9), datos.contador(9) | {"hora": "09:00"}))
    chance.shuffle(waiting)
    for n, (request, fields) in enumerate(waiting):
        relevo.go_to(str(today := date.fromisoformat(RIPE) + timedelta(2 * n)))
        effect = max(date.fromisoformat(RIPE), today - timedelta(chance.randrange(4)))
        relevo.act(request, "activar", **{"lectura": 10, "fecha": str(effect)} | fields)
        earlier = str(today - timedelta(chance.randrange(3)))
        relevo.gas_points(20 + n, contrato_desde=chance.choice(["", earlier]))
        holder = {"estado": "en_servicio", "titular_documento": datos.nif(5)}
        for point in chance.sample(range(5, 9), 2):
            changes = [
                {"peaje": chance.choice(["R1", "R3"])},
                {"provincia": "08", "municipio": "08019", "codigo_postal": "08001"},
                {"estado": "baja"},
                holder | {"comercializador": chance.choice([NEW, THIRD]).codigo, "contrato_desde": earlier},
            ]
            update_point(relevo, point, **chance.choice(changes))
        nights[today] = register()
    return nights


@pytest.mark.parametrize("seed", range(3))
def test_every_day_keeps_its_register_and_each_period_adds_up_as_the_movements_do(relevo, seed):
    nights = play(relevo, seed)
    assert {day: census(day) for day in nights} == nights
    assert CUR.codigo in str(nights[max(nights)])
    start, end = sorted(random.Random(seed).sample(sorted(nights), 2))
    for report in (Censo(start, end), Censo(FIRST + timedelta(1), max(nights))):
        moved = Movimiento.objects.filter(momento__date__range=(report.desde, report.dia))
        for (_, agent), figures in report.cifras("agente").items():
            has, had = Q(comercializador=agent), Q(comercializador_anterior=agent)
            gains, losses = moved.filter(has & ~had).count(), moved.filter(had & ~has).count()
            assert (figures["ganados"] + figures["altas"], figures["perdidos"] + figures["bajas"]) == (gains, losses)
            assert figures["inicio"] + figures["cargados"] + gains - losses == figures["fin"]
        for breakdown in DESGLOSES:
            rows = report.cifras(breakdown)
            assert sum(figures["fin"] for figures in rows.values()) == sum(one[-1] for one in nights[report.dia])
            for (sector, value), figures in rows.items():
                for column in COLUMNAS if breakdown == "agente" else ("fin", *CORRECCIONES):
                    behind = Censo(report.desde, report.dia, sector).detras(breakdown, column, value)
                    assert behind.count() == figures[column], (breakdown, value, column)


def test_a_back_dated_switch_is_shown_beside_the_closed_day(relevo):
    SWITCH.start(relevo)
    closed = date(2026, 12, 10)
    relevo.go_to("2026-12-11")
    signed = census(closed)
    relevo.act(SWITCH.id(), "activar", lectura=10, fecha="2026-12-09")
    report = Censo(FIRST, closed)
    assert census(closed) == signed
    assert (row(report, OLD), row(report, NEW)) == ({"cargados": 1, "fin": 1, "de_menos": 1}, {"de_mas": 1})
    assert [one.solicitud.identificador for one in report.correcciones()] == [SWITCH.id()]
    assert not Censo(FIRST, date(2026, 12, 8)).correcciones()
    assert row(Censo(FIRST, date(2026, 12, 11)), NEW) == {"ganados": 1, "fin": 1}


def test_the_admin_is_a_door_too(relevo, admin_client, admin_user):
    relevo.gas_points(1)
    relevo.go_to("2026-12-10")
    admin_client.force_login(admin_user)
    assert not guardar(admin_client, url("puntosuministro", "change", relevo.point(1).pk), {"peaje": "R3"})
    contract = {"comercializador": relevo.point(1).contrato.comercializador_id, "titular_documento": datos.nif(2)}
    new = {"cups": datos.cups(2), "sector": "gas", "estado": "en_servicio", "contratos-TOTAL_FORMS": 1}
    new |= {f"contratos-0-{field}": value for field, value in contract.items()}
    assert not guardar(admin_client, url("puntosuministro", "add"), new)
    assert census(FIRST) == [("gas", OLD.codigo, "R2", "28", "28079", 1)]
    assert census(date(2026, 12, 10)) == [
        ("gas", OLD.codigo, "", "", "", 1),
        ("gas", OLD.codigo, "R3", "28", "28079", 1),
    ]


def test_one_town_is_one_town_however_each_sector_writes_it(relevo):
    relevo.gas_points(1, municipio="0796")
    relevo.gas_points(2, municipio="280796")
    household(relevo, 3)
    update_point(relevo, 3, municipio="28079")
    assert {key: one["fin"] for key, one in Censo(FIRST, FIRST).cifras("municipio").items()} == {("", "28079"): 3}
    assert [one[-2:] for one in census(FIRST)] == [("28079", 1), ("28079", 2)]


def test_an_upgrade_rebuilds_the_past_from_the_movements_and_says_from_when_it_is_exact(relevo):
    nights = play(relevo, 1)
    assert not inexacto(FIRST) and "empieza el 03/12/2026" in inexacto(FIRST - timedelta(1))
    # The day on which these were loaded was not kept.
    loaded = Contrato.objects.filter(punto__cups__in=[datos.cups(n) for n in range(20, 25)])
    for one in loaded:
        loaded.filter(pk=one.pk).update(desde=Apunte.objects.get(punto=one.punto_id).dia)
    Apunte.objects.all().delete()
    Saldo.objects.all().delete()
    censo_anterior.reconstruir_si_falta()
    censo_anterior.reconstruir_si_falta()
    assert {day: census(day) for day in nights} == nights
    assert Censo(FIRST, FIRST).cifras("sector")["gas", ""]["fin"] == 8
    assert "exacto desde el 24/12/2026" in inexacto(FIRST) and not inexacto(timezone.localdate())


def test_the_command_writes_the_day_and_apart_what_was_recorded_later(relevo, tmp_path):
    def export(*options):
        call_command("exportar_censo", path := tmp_path / "censo.csv", *options, stdout=(said := StringIO()))
        return path.read_text("utf-8-sig").splitlines(), said.getvalue()

    relevo.gas_points(1, 2)
    relevo.go_to("2026-12-10")
    relevo.gas_points(3, contrato_desde="2026-11-01")
    lines, said = export("--dia", "3/12/2026")
    assert lines == [
        "sector;comercializador;peaje_o_tarifa;provincia;municipio;puntos",
        'gas;"=""0202""";R2;28;28079;2',
    ]
    assert "hasta ese día: 1." in said
    assert export("--dia", TODAY, "--correcciones")[0][1].startswith(f"{datos.cups(3)};gas;Punto nuevo")


def test_a_future_day_or_a_reversed_period_is_refused_and_leaves_no_file(relevo, tmp_path, capsys):
    with pytest.raises(SystemExit):
        call_command("exportar_censo", path := tmp_path / "censo.csv", "--dia", "2026-12-04")
    assert "04/12/2026 aún no ha llegado" in capsys.readouterr().err and not path.exists()
    with pytest.raises(ErrorDeNegocio, match="periodo"):
        Censo(FIRST, FIRST - timedelta(1))
