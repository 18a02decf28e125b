from datetime import date

import lxml.html
import pytest
from django.contrib.auth.models import Permission
from django.urls import reverse

from maestras.admin import secciones
from maestras.models import Agente, CambioMaestro, Codigo, Contador, Contrato, Distribuidora, Festivo, PuntoSuministro
from maestras.registro.tabla_de_puntos import GRUPOS
from maestras.tablas.festivos import cargar_festivos
from maestras.tablas.procesos import PROCESOS
from tests.maestras.fabricas import HOY, activar, cups, electrico, fila, importar


@pytest.fixture
def punto(maestros):
    titular = {"titular_documento": "12345678Z", "titular_nombre": "Begoña", "titular_apellido1": "Muñoz"}
    importar(fila(1, comercializador="31", contador_presion="1,013", caudal_diario="2,5", **titular), fila(2))
    return PuntoSuministro.objects.get(cups=cups(1))


def url(modelo, vista="changelist", *args):
    return reverse(f"admin:maestras_{modelo}_{vista}", args=args)


def rellenar(cliente, direccion):
    """What a browser would send back from the page, untouched."""
    pagina = lxml.html.fromstring(cliente.get(direccion).content.decode())
    datos = {}
    for nombre, valor in next(f for f in pagina.forms if f.get("id", "").endswith("_form")).form_values():
        datos.setdefault(nombre, []).append(valor)
    return datos


def guardar(cliente, direccion, cambios):
    """The errors that the page shows; none if it saved."""
    respuesta = cliente.post(direccion, rellenar(cliente, direccion) | cambios)
    return "" if respuesta.status_code == 302 else str(respuesta.context["errors"])


def ultimo_cambio():
    return CambioMaestro.objects.latest("pk")


def test_every_page_opens_with_no_inline_code(admin_client, punto):
    objetos = [punto, punto.contrato, Agente.objects.first(), Codigo.objects.first(), ultimo_cambio()]
    paginas = [url(o._meta.model_name, *vista) for o in objetos for vista in ((), ("change", o.pk))]
    paginas += [url(modelo, "add") for modelo in ("puntosuministro", "codigo", "festivo", "derechoreconexion")]
    for direccion in [*paginas, url("distribuidora"), url("festivo")]:
        respuesta = admin_client.get(direccion, follow=True)
        assert respuesta.status_code == 200
        assert not lxml.html.fromstring(respuesta.content).xpath("//script[not(@src)] | //style | //*[@style]")


def test_a_viewer_sees_but_cannot_save(client, django_user_model, punto):
    usuario = django_user_model.objects.create_user("consulta", is_staff=True)
    usuario.user_permissions.set(Permission.objects.filter(codename__startswith="view_"))
    client.force_login(usuario)
    for objeto in (punto, punto.contrato, Distribuidora.actual(), Codigo.objects.first()):
        direccion = url(objeto._meta.model_name, "change", objeto.pk)
        assert (client.get(direccion).status_code, client.post(direccion).status_code) == (200, 403)


def test_points_are_found_by_cups_document_or_name(admin_client, punto):
    for texto in (cups(1).lower() + "0F", cups(1)[:18], "12.345.678-z", "munoz", "Begoña Mu"):
        assert list(admin_client.get(url("puntosuministro"), {"q": texto}).context["cl"].result_list) == [punto]
        assert len(admin_client.get(url("contrato"), {"q": texto}).context["cl"].result_list) == 1


def test_saving_an_untouched_point_changes_nothing(admin_client, punto):
    assert not guardar(admin_client, url("puntosuministro", "change", punto.pk), {})
    assert CambioMaestro.objects.count() == 1


def test_a_point_takes_the_spellings_of_the_files_and_logs_them(admin_client, punto, avisos_de_obras):
    cambios = {"codigo_postal": "8001", "consumo_anual": "12.345", "fecha_fin_infraestructura": "20/1/2027"}
    assert not guardar(admin_client, url("puntosuministro", "change", punto.pk), cambios)
    assert ultimo_cambio().cambios == {
        "codigo_postal": ["", "08001"],
        "consumo_anual": [None, 12345],
        "fecha_fin_infraestructura": [None, "2027-01-20"],
    }
    assert avisos_de_obras == [{"cups": [punto.cups], "actor": "admin"}]


def test_a_point_is_added_with_a_checked_cups(admin_client, punto):
    direccion, nuevo = url("puntosuministro", "add"), {"sector": "gas", "estado": "contratable"}
    assert "letras de control" in guardar(admin_client, direccion, nuevo | {"cups": cups(3)[:18] + "XX"})
    assert "Ya hay otra fila" in guardar(admin_client, direccion, nuevo | {"cups": cups(1).lower()})
    assert not guardar(admin_client, direccion, nuevo | {"cups": cups(3).lower() + " 0F"})
    assert (ultimo_cambio().operacion, ultimo_cambio().clave) == ("alta", cups(3))


def test_a_point_in_service_has_exactly_one_contract(admin_client, punto):
    direccion = url("puntosuministro", "change", punto.pk)
    cierre = {"contratos-0-hasta": "3/12/2026"}
    otro = {
        "contratos-TOTAL_FORMS": 2,
        "contratos-1-titular_documento": "x-1234567-l",
        "contratos-1-titular_nombre": "Ana",
    }
    electrico = {"contratos-0-comercializador": Agente.objects.get(codigo="0033").pk}
    assert "necesita un contrato" in guardar(admin_client, direccion, cierre)
    assert "sin suministro" in guardar(admin_client, direccion, {"estado": "baja"})
    assert "Solo puede haber uno" in guardar(admin_client, direccion, otro)
    assert "No es un agente de gas" in guardar(admin_client, direccion, electrico)
    assert not guardar(admin_client, direccion, cierre | otro)
    nuevo = Contrato.objects.get(punto=punto, hasta=None)
    assert (nuevo.titular_documento, nuevo.titular_tipo_documento, nuevo.titular) == ("X1234567L", "04", "Ana")
    assert CambioMaestro.objects.filter(tabla="contrato", clave=punto.cups).count() == 2


def test_a_stale_page_undoes_nothing(admin_client, punto):
    direccion = url("puntosuministro", "change", punto.pk)
    datos = rellenar(admin_client, direccion)
    importar(fila(1, comercializador="32"))
    assert "ha cambiado" in admin_client.post(direccion, datos).content.decode()
    assert punto.contrato.comercializador.codigo == "0032"


def test_products_are_edited_on_their_contract(admin_client, punto):
    producto = {"codigo": "P1", "tipo": "1", "peaje": "r2", "desde": "1/1/2026"}
    datos = {"productos-TOTAL_FORMS": 1} | {f"productos-0-{campo}": valor for campo, valor in producto.items()}
    assert not guardar(admin_client, url("contrato", "change", punto.contrato.pk), datos)
    assert (ultimo_cambio().clave, ultimo_cambio().cambios["tipo"]) == (punto.cups, [None, "01"])


def test_holidays_announce_every_change(admin_client, distribuidora, avisos_de_calendario):
    assert not guardar(admin_client, url("festivo", "add"), {"fecha": "15/05/2026", "nombre": "Local"})
    borrado = {"action": "delete_selected", "_selected_action": Festivo.objects.get().pk, "post": "yes"}
    admin_client.post(url("festivo"), borrado)
    assert len(avisos_de_calendario) == 2
    assert (ultimo_cambio().operacion, ultimo_cambio().cambios["fecha"]) == ("borrado", ["2026-05-15", None])


def test_settings_reload_the_holidays(admin_client, maestros, avisos_de_calendario, monkeypatch, time_machine):
    time_machine.move_to(HOY)
    monkeypatch.setitem(PROCESOS, "A1_42", "Cambio")
    cargar_festivos(Distribuidora.actual(), HOY)
    direccion = url("distribuidora", "change", 1)
    assert "Hace falta" in guardar(admin_client, direccion, {"codigo_gas": ""})
    assert not guardar(admin_client, direccion, {"comunidad": "CT", "revision_manual": ["A1_42"], "codigo_gas": "31"})
    assert (Distribuidora.actual().revision_manual, Distribuidora.actual().codigo_gas) == (["A1_42"], "0031")
    assert Festivo.objects.filter(fecha=date(2026, 9, 11)).exists() and len(avisos_de_calendario) == 2


def test_only_codes_that_the_xsd_allows_can_be_added(admin_client, maestros):
    nuevo = {"codigo": "998", "etiqueta": "Nuevo"}
    assert "no admiten" in guardar(admin_client, url("codigo", "add"), nuevo | {"tabla": "peaje"})
    assert not guardar(admin_client, url("codigo", "add"), nuevo | {"tabla": "marca_aparato"})


def test_the_log_cannot_be_altered(admin_client, punto):
    for direccion in (url("cambiomaestro", vista, ultimo_cambio().pk) for vista in ("change", "delete")):
        assert admin_client.post(direccion, {"post": "yes"}).status_code == 403


def test_an_electricity_point_is_edited_with_its_own_fields(admin_client, punto, avisos_de_puntos):
    importar(electrico(5, tarifa="018", potencia_p1=4600, potencia_p2=4600, contador_numero="E1"))
    luz = PuntoSuministro.objects.get(cups=cups(5))
    direccion = url("puntosuministro", "change", luz.pk)
    assert not {"peaje", "contadores-0-presion"} & rellenar(admin_client, direccion).keys()
    assert not guardar(admin_client, direccion, {}) and not avisos_de_puntos
    assert "solo caben 3" in guardar(admin_client, direccion, {"piso": "Ático"})
    assert "periodo posterior" in guardar(admin_client, direccion, {"contratos-0-potencia_p1": ""})
    assert "punto cortado" in guardar(admin_client, direccion, {"con_impago": "on"})
    otro = {"contadores-TOTAL_FORMS": 2, "contadores-1-numero": "E2", "contadores-1-posicion": 1}
    assert "Solo puede haber uno" in guardar(admin_client, direccion, otro)
    cambios = {"contadores-0-posicion": 2, "contadores-0-propiedad": "1", "contratos-0-titular_codigo_postal": "8001"}
    whole = {"provincia": "08", "municipio": "08019", "apartado": "12"}
    cambios |= {f"contratos-0-titular_{part}": value for part, value in whole.items()}
    assert not guardar(admin_client, direccion, otro | cambios)
    assert (luz.contador.numero, luz.contrato.titular_codigo_postal) == ("E2", "08001")
    assert avisos_de_puntos == [{"cups": [luz.cups], "actor": "admin"}]


def test_a_self_consumption_is_edited_on_its_contract(admin_client, punto, avisos_de_puntos):
    importar(electrico(5))
    contrato = Contrato.objects.get(punto__cups=cups(5))
    nuevo = {"cau": cups(5).lower() + "1FA000", "tipo": "12", "subseccion": "21", "potencia": "3500"}
    datos = {"autoconsumos-TOTAL_FORMS": 1} | {f"autoconsumos-0-{campo}": valor for campo, valor in nuevo.items()}
    assert not guardar(admin_client, url("contrato", "change", contrato.pk), datos)
    assert contrato.autoconsumos.values_list("cau", "potencia").get() == (cups(5) + "1FA000", 3500)
    assert [aviso["cups"] for aviso in avisos_de_puntos] == [[cups(5)]]


def test_every_fact_of_the_register_has_a_field():
    for modelo, disposicion in (
        (PuntoSuministro, secciones.DEL_PUNTO),
        (Contrato, secciones.DEL_CONTRATO),
        (Contador, secciones.DEL_CONTADOR),
    ):
        lineas = [linea for _, grupo in secciones.para_el_sector(disposicion, None) for linea in grupo["fields"]]
        assert set(GRUPOS[modelo].values()) <= {campo for linea in lineas for campo in linea}


def test_a_change_to_an_agent_is_announced(admin_client, punto, avisos_de_ajustes):
    agente = Agente.objects.get(codigo="0033")
    assert not guardar(admin_client, url("agente", "change", agente.pk), {"sin_garantias": "on"})
    assert len(avisos_de_ajustes) == 1 and Agente.objects.get(sin_garantias=True) == agente


def test_movements_are_only_read(admin_client, punto):
    activar(1, punto={"peaje": "R3"})
    pk = punto.movimientos.get().pk
    assert len(admin_client.get(url("movimiento"), {"q": cups(1).lower()}).context["cl"].result_list) == 1
    assert "Peaje</strong>: — → R3 · " in admin_client.get(url("movimiento", "change", pk)).content.decode()
    assert admin_client.post(url("movimiento", "change", pk)).status_code == 403
