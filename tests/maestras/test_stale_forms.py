"""No admin form saves over a change that it did not show."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import lxml.html
import pytest
from django.contrib import admin
from django.db import connection
from django.test import Client

from maestras.admin.agentes import AgenteAdmin
from maestras.admin.base import SinPisarCambios, SoloLectura
from maestras.models import Agente, Codigo, Distribuidora, Festivo, PesoMensual, Producto
from tests.maestras.fabricas import HOY, activar, fila, importar, punto
from tests.maestras.test_admin import rellenar, url


def refused(response):
    return response.status_code == 200 and "ha cambiado desde que abrió" in response.content.decode()


def test_every_admin_that_saves_has_the_guard():
    admins = admin.site._registry.values()
    assert [one for one in admins if not isinstance(one, SinPisarCambios | SoloLectura)] == []


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Agente, {"activo": False}),
        (Distribuidora, {"dias_de_campo": 2}),
        (Codigo, {"etiqueta": "Otra"}),
        (Festivo, {"nombre": "Otro"}),
    ],
)
def test_a_stale_page_is_refused_each_time_and_a_fresh_one_is_not(admin_client, maestros, model, change):
    Festivo.objects.create(fecha=HOY, nombre="Uno")
    row = model.objects.filter(pk=model.objects.first().pk)
    address = url(model._meta.model_name, "change", row.get().pk)
    stale = rellenar(admin_client, address)
    row.update(**change)
    assert refused(response := admin_client.post(address, stale))
    assert lxml.html.fromstring(response.content).xpath("//input[@name='visto']/@value") == stale["visto"]
    assert row.values(*change).get() == change
    assert admin_client.post(address, rellenar(admin_client, address)).status_code == 302


def test_an_untouched_contract_does_not_put_back_a_toll(admin_client, maestros):
    importar(fila(1, peaje="R2"))
    Producto.objects.create(contrato=punto().contrato, codigo="P", tipo="01", peaje="R2", desde=HOY)
    stale = rellenar(admin_client, address := url("contrato", "change", punto().contrato.pk))
    activar(1, punto={"peaje": "R3"})
    assert refused(admin_client.post(address, stale))
    assert Producto.objects.get().peaje == "R3"


@pytest.mark.parametrize("page", ["puntosuministro", "contrato"])
def test_a_page_whose_contract_has_long_ended_is_refused(admin_client, maestros, page):
    importar(fila(1, comercializador="31", contador_numero="1"))
    stale = rellenar(
        admin_client, address := url(page, "change", (punto().contrato if page == "contrato" else punto()).pk)
    )
    for code in ("32", "31"):
        importar(fila(1, comercializador=code, contador_numero=code))
    assert refused(admin_client.post(address, stale))


def test_a_stale_list_is_refused(admin_client, maestros):
    PesoMensual.completar()

    def shown():
        page = lxml.html.fromstring(admin_client.get(url("pesomensual")).content)
        return dict(page.get_element_by_id("changelist-form").form_values()) | {"_save": "1"}

    stale = shown()
    assert admin_client.post(url("pesomensual"), shown() | {"form-0-peso": "3"}).status_code == 302
    assert refused(admin_client.post(url("pesomensual"), stale | {"form-1-peso": "2"}))
    assert PesoMensual.del_ano()[:2] == (3, 1)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer")
def test_of_two_saves_at_once_the_second_is_refused(transactional_db, maestros, admin_user, monkeypatch):
    address = url("agente", "change", Agente.objects.first().pk)
    first, second = Client(), Client()
    for client in (first, second):
        client.force_login(admin_user, "django.contrib.auth.backends.ModelBackend")
    shown, saving, save = rellenar(first, address), Event(), AgenteAdmin.save_model

    def save_once_the_other_waits(*args):
        saving.set()
        with connection.cursor() as cursor:
            for _ in range(500):
                cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
                if cursor.fetchone():
                    break
                cursor.execute("SELECT pg_sleep(0.01)")
        save(*args)

    def post_meanwhile():
        saving.wait(10)
        try:
            return second.post(address, shown | {"nombre": "Segundo"})
        finally:
            connection.close()

    monkeypatch.setattr(AgenteAdmin, "save_model", save_once_the_other_waits)
    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(post_meanwhile)
        assert first.post(address, shown | {"nombre": "Primero"}).status_code == 302
        assert refused(later.result())
    assert Agente.objects.filter(nombre="Primero").exists()
