"""The folder, the upload page and the admin."""

import os
import time

import pytest
from django.urls import reverse

from atr.buzon import carpetas, resultados
from atr.demo.datos import cups
from atr.explotacion.ronda import hacer_ronda
from atr.models import Fichero
from maestras.models import Lectura, PesoMensual
from maestras.senales import ajustes_cambiados
from tests.admin_forms import save
from tests.web.desk import attach, visit, words
from tests.web.site import admin_url

TABLE = f"cups;fecha;lectura\n{cups(1)};01/12/2026;1077\n"
WITH_A_STRANGER = f"{TABLE}{cups(2)};01/12/2026;5\n"


@pytest.fixture(autouse=True)
def point(relevo):
    relevo.gas_points(1)


def drop(name, content, age=300):
    (path := carpetas.ruta(carpetas.LECTURAS) / name).write_text(content)
    os.utime(path, (time.time() - age,) * 2)
    return path


def names(folder):
    return sorted(path.name for path in carpetas.ruta(folder).iterdir())


def values():
    return list(Lectura.objects.order_by("pk").values_list("valor", flat=True))


def test_the_round_takes_the_tables_in_order_and_leaves_those_in_transit():
    drop("b.csv", TABLE, age=400)
    drop("a.csv", TABLE.replace("1077", "1078"))
    drop("c.csv.part", TABLE)
    assert hacer_ronda().importado[resultados.LECTURAS] == 2
    assert (values(), names("procesados"), names("lecturas")) == ([1078], ["a.csv", "b.csv"], ["c.csv.part"])


def test_a_fresh_table_gives_only_whole_lines_and_stays_until_it_is_quiet(relevo):
    drop("a.csv", TABLE[:-3], age=0)
    hacer_ronda()
    assert values() == []
    drop("a.csv", TABLE, age=0)
    hacer_ronda()
    assert (values(), names("lecturas")) == ([1077], ["a.csv"])
    relevo.go_to("2026-12-03", "10:02")
    hacer_ronda()
    assert (values(), names("procesados"), Fichero.objects.count()) == ([1077], ["a.csv"], 1)


def test_a_table_with_refused_rows_is_kept_with_its_causes_and_can_be_retried(relevo, user, client):
    drop("a.csv", WITH_A_STRANGER)
    assert hacer_ronda().importado[resultados.NO_ENTRA] == 1
    assert (carpetas.ruta("rechazados") / "a.csv.error.txt").read_text().startswith("Línea 3: Columna «cups»")
    client.force_login(user("Contratación"))
    refused = Fichero.objects.get(pendiente=True)
    assert "no es un punto de la distribuidora" in words(visit(client, "fichero", refused.pk))
    relevo.gas_points(2)
    client.post(reverse("reintentar_fichero", args=[refused.pk]))
    assert values() == [1077, 5] and not Fichero.objects.filter(pendiente=True)


def test_what_is_no_table_stops_no_other(tmp_path):
    (tmp_path / "otra.csv").write_text(TABLE.replace("1077", "9"))
    (carpetas.ruta(carpetas.LECTURAS) / "enlace.csv").symlink_to(tmp_path / "otra.csv")
    drop("vacia.csv", "")
    drop("buena.csv", TABLE)
    assert not hacer_ronda().problemas
    assert values() == [1077]
    assert names("rechazados") == ["enlace.csv", "enlace.csv.error.txt", "vacia.csv", "vacia.csv.error.txt"]


def test_a_round_out_of_time_says_that_readings_are_still_to_come():
    drop("a.csv", TABLE)
    assert not hacer_ronda(segundos=-1).lecturas_al_dia
    assert hacer_ronda().lecturas_al_dia


def test_an_upload_is_previewed_and_loaded_once(user, client):
    client.force_login(user("Contratación"))
    url = reverse("cargar_lecturas")
    preview = client.post(url, {"tabla": attach("a.csv", WITH_A_STRANGER.encode())})
    assert "Cargar 1 lectura" in words(preview) and "línea 3" in words(preview) and values() == []
    form = {"resguardo": preview.context["previa"].resguardo, "nombre": "a.csv"}
    assert "Lecturas nuevas: 1" in words(client.post(url, form, follow=True)) and values() == [1077]
    assert "ya se ha cargado" in words(client.post(url, form))
    assert "está vacío" in words(client.post(url, {"tabla": attach("a.csv", b"")}))


def test_the_admin_refuses_what_the_import_does(relevo, user, client):
    relevo.load_readings((1, "2026-11-01", 1000))
    client.force_login(user("Administración"))
    new = {"cups": cups(1), "fecha": "01/12/2026", "tipo": "real", "magnitud": "AE", "valor": "104"}

    def add(**fields):
        return client.post(admin_url(Lectura, "add"), new | fields)

    assert "1.000 m³ el 01/11/2026" in words(add())
    assert "futura" in words(add(fecha="04/12/2026"))
    assert "corrija esa" in words(add(fecha="01/11/2026"))
    assert "m³ enteros" in words(add(valor="1040,5"))
    assert add(confirmada="on").status_code == 302 and values() == [1000, 104]
    change = admin_url(Lectura, "change", Lectura.objects.latest("pk").pk)
    assert "menor que la última" in words(save(client, change, new | {"valor": "105"}))
    assert save(client, change, new | {"valor": "1040"}).status_code == 302 and values() == [1000, 1040]
    Lectura.objects.update(solicitud="A1_42/0101/1")
    assert client.get(change).status_code == 200 and client.post(change, new).status_code == 403
    assert "1.040 m³" in words(client.get(admin_url(Lectura, "changelist"), {"q": cups(1).lower()}))


def test_a_change_of_weights_is_announced(user, client):
    client.force_login(user("Administración"))
    heard = []

    def listen(**_):
        heard.append(1)

    ajustes_cambiados.connect(listen)
    january = admin_url(PesoMensual, "change", 1)
    assert save(client, january, {"peso": "0"}).status_code == 200 and not heard
    save(client, january, {"peso": "2,5"})
    assert heard and PesoMensual.del_ano()[:2] == (2.5, 1)
    assert "18,8 %" in words(client.get(admin_url(PesoMensual, "changelist")))
