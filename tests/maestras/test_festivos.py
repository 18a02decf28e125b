"""Loading holidays from a table and in the admin, and what an upgrade makes of an older table."""

from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from maestras.importacion.festivos import importar_festivos
from maestras.models import CambioMaestro, Distribuidora, Festivo
from maestras.tablas.calendario import Calendario
from maestras.tablas.festivos import cargar_festivos
from tests.admin_forms import save

LISTA = "admin:maestras_festivo_changelist"


def importar(*lineas):
    rechazos, tabla = [], BytesIO("\n".join(lineas).encode())
    resumen = importar_festivos(tabla, nombre="f.csv", actor="ana", al_rechazar=rechazos.append)
    return resumen, rechazos


def dias(comunidad, ano):
    return {f"{uno.fecha:%d/%m}" for uno in Festivo.objects.filter(comunidad=comunidad, fecha__year=ano)}


def estimado(comunidad, ano=2028):
    return Calendario.cargar().del_ano(ano).es_estimado(comunidad)


def test_a_table_loads_as_a_spreadsheet_leaves_it_and_twice_changes_nothing(relevo):
    relevo.gas_points(1)
    tabla = (
        "Fecha;Nombre;Municipio;Provincia;Comunidad;Notas",
        "24/09/2027;La Mercè;8019;;Cataluña;",
        "9/11/2027;Almudena;0796;28;;",
        "2027-11-09;Almudena;280796;;madrid;",
        "23/01/2027;Patrón;;;;",
        "03/12/2027;Añadido;;;nc, ri;",
    )
    resumen, rechazos = importar(*tabla)
    assert (resumen.nuevos, resumen.repetidos, rechazos) == (5, 1, [])
    assert "Notas" in resumen.avisos[0] and "1 (08019)" in resumen.avisos[1]
    assert [cambio.clave for cambio in CambioMaestro.objects.filter(actor="ana").order_by("pk")] == [
        "24/09/2027 · La Mercè · 08019",
        "09/11/2027 · Almudena · 28079",
        "23/01/2027 · Patrón",
        "03/12/2027 · Añadido · NC",
        "03/12/2027 · Añadido · RI",
    ]
    assert importar(*tabla)[0].sin_cambios == 5 == CambioMaestro.objects.filter(actor="ana").count()


@pytest.mark.parametrize(
    ("fila", "columna"),
    [
        ("31/02/2027;Mal;;;", "fecha"),
        ("09/11/2072;Mal;;;", "fecha"),
        ("09/11/2027;;;;", "nombre"),
        ("09/11/2027;Mal;Toledo;;", "municipio"),
        ("09/11/2027;Mal;0796;;", "municipio"),
        ("09/11/2027;Mal;99001;;", "municipio"),
        ("09/11/2027;Mal;28;;", "municipio"),
        ("09/11/2027;Mal;45168;28;", "municipio"),
        ("09/11/2027;Mal;;45;", "municipio"),
        ("09/11/2027;Mal;45168;;MD", "comunidad"),
        ("09/11/2027;Mal;;;Castilla", "comunidad"),
    ],
)
def test_a_bad_row_is_told_with_its_line_and_column_and_the_good_one_loads(relevo, fila, columna):
    resumen, (rechazo,) = importar("fecha;nombre;municipio;provincia;comunidad", fila, "23/01/2027;Bien;45168;;")
    assert f"línea 2: Columna «{columna}»" in rechazo and resumen.nuevos == 1


def test_the_command_loads_a_table(relevo, tmp_path):
    (tmp_path / "f.csv").write_text("fecha,nombre,municipio\n2027-01-23,Patrón,45168\n", "utf-8")
    call_command("importar_festivos", tmp_path / "f.csv")
    assert Festivo.objects.get(municipio="45168").fecha == date(2027, 1, 23)


def test_the_page_loads_a_table(relevo, admin_client):
    tabla = SimpleUploadedFile("f.csv", "fecha;nombre\n23/01/2027;Patrón\n".encode("cp1252"))
    assert "Nuevos: 1" in admin_client.post(reverse("cargar_festivos"), {"tabla": tabla}).text


def test_only_a_whole_year_replaces_its_estimate_and_no_later_guess_undoes_it(relevo):
    ano = ["fecha;nombre;comunidad", *(f"{dia}/03/2028;Oficial;MD" for dia in range(13, 25))]
    for incompleta in (ano[:3], [*ano, "32/03/2028;Mal;MD"]):
        assert "sigue siendo una estimación" in importar(*incompleta)[0].avisos[0]
        assert estimado("MD") and "25/12" in dias("MD", 2028)
    assert "25/12" in importar(*ano)[0].avisos[0]
    cargar_festivos(Distribuidora.actual(), date(2027, 6, 1))
    assert dias("MD", 2028) == {f"{dia}/03" for dia in range(13, 25)}
    assert not estimado("MD") and estimado("CM")


def test_staff_correct_an_estimated_year_in_the_admin_and_confirm_what_they_saw(relevo, client, user):
    relevo.go_to("2027-11-02")
    relevo.sent()
    pagina = reverse("admin:maestras_festivo_confirmar", args=["MD", 2028])
    client.force_login(user("Supervisión", is_staff=True))
    assert client.post(pagina).status_code == 403
    client.force_login(user("Administración", is_staff=True))
    assert pagina in client.get(reverse(LISTA)).text
    vistas = {"fechas": client.get(pagina).context["fechas"]}
    reyes = Festivo.objects.get(fecha="2028-01-06", comunidad="MD")
    corregido = {"fecha": "07/01/2028", "nombre": "Reyes", "comunidad": "MD"}
    save(client, reverse("admin:maestras_festivo_change", args=[reyes.pk]), corregido)
    respuesta = client.post(pagina, vistas)
    assert "han cambiado" in respuesta.text and estimado("MD")
    client.post(pagina, {"fechas": respuesta.context["fechas"]})
    assert not estimado("MD") and "07/01" in dias("MD", 2028) and estimado("CM")
    assert pagina not in client.get(reverse(LISTA)).text


def test_the_admin_takes_a_towns_holiday_and_refuses_a_wrong_or_repeated_one(relevo, admin_client):
    def anadir(**campos):
        datos = {"fecha": "24/09/2027", "nombre": "La Mercè"} | campos
        respuesta = admin_client.post(reverse("admin:maestras_festivo_add"), datos)
        return respuesta.text if respuesta.status_code == 200 else ""

    assert not anadir(municipio="8019") and Festivo.objects.filter(municipio="08019").exists()
    assert "ya es festivo" in anadir(municipio="08019")
    assert "ya es festivo" in anadir(fecha="06/01/2031", comunidad="MD")
    assert "no es un municipio" in anadir(municipio="0796")
    assert "pero no los dos" in anadir(municipio="08020", comunidad="CT")
    a_la_vista = admin_client.get(reverse(LISTA)).context["cl"].queryset
    assert {festivo.comunidad for festivo in a_la_vista} == {"", "MD", "CT"}


def test_an_upgrade_withdraws_wrong_guesses_and_keeps_what_staff_did(relevo):
    """The table as the migration leaves it, but for 19 March, which staff had deleted."""
    Festivo.objects.exclude(comunidad__in=["", "MD"]).delete()
    Festivo.objects.filter(fecha="2027-08-16").update(fecha="2027-05-03")
    Festivo.objects.filter(fecha__year=2027, comunidad="MD").update(estimado=True)
    relevo.configure(festivos_ofrecidos=[f"MD:{uno.fecha}" for uno in Festivo.objects.filter(comunidad="MD")])
    Festivo.objects.filter(fecha="2027-03-19").delete()
    Festivo.objects.filter(fecha="2027-01-06").update(nombre="Reyes")
    cargar_festivos(Distribuidora.actual(), date(2026, 12, 3))
    assert dias("MD", 2027) & {"19/03", "03/05", "16/08"} == {"16/08"} and not estimado("MD", 2027)
    assert Festivo.objects.get(fecha="2027-01-06", comunidad="MD").nombre == "Reyes"
    assert dias("", 2027) == {"15/05"} and len(dias("CM", 2027)) == 12
