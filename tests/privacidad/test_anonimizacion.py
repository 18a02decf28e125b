from pathlib import Path

import pytest
from django.conf import settings
from django.contrib.admin.models import LogEntry
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from atr.buzon import carpetas, resultados, salida
from atr.demo import datos
from atr.demo import reclamaciones_electricas as r1
from atr.demo.electricidad import hogar
from atr.models import Anonimizacion, Averia, Custodia, Fichero, Llamada, Mensaje, Nota, Seguimiento, Solicitud
from atr.privacidad import anonimizacion, buzon, custodias
from atr.privacidad.anonimizacion import anonimizar, simular
from atr.privacidad.borrado import Borrado
from atr.servicios import operaciones
from maestras.exportacion.movimientos import hoja_de_movimientos
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato, Lectura, ValorSustituido
from maestras.registro import sustituidos
from tests.installation import CLERK, NEW, OLD, stored
from tests.maestras.fabricas import importar, rechazo
from tests.privacidad import life
from tests.privacidad.life import LEAVER, OF_THE_LEAVER, OF_THE_OTHERS, OF_THOSE_WHO_STAY, everything, found

ERASED = [*OF_THE_LEAVER, *OF_THE_OTHERS]


def refusal(document):
    with pytest.raises(ErrorDeNegocio) as error:
        anonimizar(actor=CLERK, documento=document)
    return str(error.value)


def hand_over(relevo, *points):
    """Each point goes, by a table, to a holder with another name."""
    relevo.gas_points(*points, titular_apellido1="Zubizarreta")
    for point in points:
        relevo.gas_points(point, titular_documento=datos.nif(1000 + point), titular_apellido1="Urdaneta")


@pytest.mark.django_db(transaction=True)
def test_no_byte_of_the_erased_is_left_even_after_a_kill(relevo, user, monkeypatch):
    life.live(relevo)
    now = timezone.now()
    Averia.objects.create(clave="x", texto="Falla", detalle=f"Key ({LEAVER})", desde=now, ultimo_intento=now)
    LogEntry.objects.create(user=user(), object_repr="Contrato de Zubizarreta", action_flag=2)
    life.expire(relevo)

    def places():
        if connection.vendor != "sqlite":
            return everything(settings.DATOS)
        if connection.is_in_memory_db():
            return everything(settings.DATOS) | {"pages": connection.connection.serialize()}
        name = Path(connection.settings_dict["NAME"])
        return everything(settings.DATOS) | {path.name: path.read_bytes() for path in name.parent.glob(f"{name.name}*")}

    assert found(ERASED, places()).keys() == set(ERASED)
    monkeypatch.setattr(anonimizacion, "POR_LOTE", 3)
    for victim, step, survives in ((Borrado, "guardar", 1), (buzon, "_reemplazar", 2)):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(victim, step, killed_after(getattr(victim, step), survives))
            anonimizar(actor=CLERK)
    assert not Anonimizacion.objects.exclude(terminada_en=None).exists()
    anonimizar(actor=CLERK)
    assert found(ERASED, places()) == {}
    assert not Anonimizacion.objects.filter(terminada_en=None).exists()
    assert sum(Anonimizacion.objects.values_list("personas", flat=True)) == 3
    assert not anonimizar(actor=CLERK).recuentos


def killed_after(function, calls):
    left = iter(range(calls + 1))

    def mortal(*arguments):
        result = function(*arguments)
        if next(left) == calls:
            raise KeyboardInterrupt
        return result

    return mortal


def test_erasure_does_what_it_previews_and_changes_nothing_else(relevo, client, user):
    switches = life.live(relevo)
    life.expire(relevo)
    fingerprint = ValorSustituido.objects.filter(
        huella=sustituidos.huella(relevo.point(1), "titular_documento", LEAVER)
    )

    def untouchable():
        billing = [
            [v for v in row if v != LEAVER and "ANONIMO" not in str(v)] for row in hoja_de_movimientos("csv", 0).filas
        ]
        requests = Solicitud.objects.order_by("pk").values_list("estado", "motivo", "fecha_fin", "tipo", "huella")
        in_force = Contrato.objects.filter(hasta=None).order_by("pk").values()
        neighbours = Mensaje.objects.filter(solicitud=relevo.request(NEW.id("A1_42", 3))).order_by("pk").values()
        return (
            len(billing),
            [row[:12] for row in billing],
            list(requests),
            list(in_force),
            list(neighbours),
            stored(Lectura),
        )

    before, tables = untouchable(), everything(settings.DATOS)
    preview = simular(actor=CLERK)
    assert everything(settings.DATOS) == tables and fingerprint.exists()
    assert anonimizar(actor=CLERK) == preview
    assert {person for person, _ in preview.personas} == {LEAVER, life.STRANGER, life.CLAIMANT}
    assert untouchable() == before and not fingerprint.exists()
    assert found(OF_THOSE_WHO_STAY, everything(settings.DATOS)).keys() == set(OF_THOSE_WHO_STAY)
    neighbours_record = switches[switches.rindex(b"<a142>") :]
    assert relevo.request(life.SWITCH).fichero.contenido.endswith(neighbours_record)
    assert (carpetas.ruta(carpetas.PROCESADOS) / "cambios.xml").read_bytes().endswith(neighbours_record)
    assert Nota.objects.last().texto == "Urdaneta compra el piso a [anonimizado] ([anonimizado], [anonimizado])"
    assert [call.texto for call in Llamada.objects.order_by("pk")] == [
        "[anonimizado]",
        "Urdaneta recibe cartas de [anonimizado]",
    ]

    client.force_login(user("Administración"))
    pages = [("punto", datos.cups(1)), *(("ver_enviado", one.pk) for one in Mensaje.objects.all())]
    pages += [("solicitud", one.pk) for one in Solicitud.objects.all()]
    pages += [("ver_recibido", one.pk) for one in Solicitud.objects.exclude(fichero=None)]
    pages += [("ver_seguimiento", one.pk) for one in Seguimiento.objects.all()]
    pages += [("fichero", one.pk) for one in Fichero.objects.all()]
    for name, key in pages:
        assert client.get(reverse(name, args=[key])).status_code == 200, (name, key)

    with pytest.raises(ErrorDeNegocio, match="anonimizado"):
        salida.reenviar(relevo.request(life.SWITCH).mensajes.first().pk, actor=CLERK)
    assert {result.clase for result in relevo.deliver(switches)} == {resultados.REPETIDO}
    assert untouchable() == before
    anonimizar(actor=CLERK)
    assert found(ERASED, everything(settings.DATOS)) == {}


def test_one_person_is_erased_on_the_day_after_the_period_and_told_why_not_before(relevo):
    hand_over(relevo, 1, 2)
    assert "No hay plazo" in refusal(datos.nif(1))
    relevo.configure(anos_de_conservacion=6)
    assert "No consta nadie" in refusal(datos.nif(77))
    assert f"contrato en vigor en {datos.cups(1)}" in refusal(datos.nif(1001))
    relevo.go_to("2032-12-03")
    assert "hasta el 04/12/2032" in refusal(datos.nif(1))
    assert not anonimizar(actor=CLERK).personas
    relevo.go_to("2032-12-04")
    anonimizar(actor=CLERK, documento=f" {datos.nif(1)[:8]}-{datos.nif(1)[8].lower()}")
    assert found([datos.nif(1), datos.nif(2)], everything(settings.DATOS)).keys() == {datos.nif(2)}


def test_a_hold_an_open_request_or_another_contract_keeps_a_former_holder(relevo):
    hand_over(relevo, 1, 2, 3, 4)
    relevo.gas_points(5, titular_documento=datos.nif(3))
    relevo.exchange(OLD.reclamacion(1, 2))
    custodias.poner(datos.nif(1).lower(), "Pleito", actor=CLERK)
    life.expire(relevo)
    assert "custodia" in refusal(datos.nif(1)) and "sigue en curso" in refusal(datos.nif(2))
    result = anonimizar(actor=CLERK)
    assert ([person for person, _ in result.personas], result.en_custodia, result.con_algo_abierto) == (
        [datos.nif(4)],
        1,
        1,
    )
    custodias.levantar(Custodia.objects.get().pk, actor=CLERK)
    anonimizar(actor=CLERK)
    documents = [datos.nif(number) for number in (1, 2, 3, 4)]
    assert list(found(documents, everything(settings.DATOS))) == documents[1:3]


def test_a_document_that_was_only_mended_is_still_the_current_holders(relevo):
    relevo.gas_points(1)
    relevo.gas_points(1, titular_documento=datos.nif(9))
    life.expire(relevo)
    assert "contrato en vigor" in refusal(datos.nif(1))


def test_what_keeps_a_person_under_one_of_their_documents_keeps_them_under_the_other(relevo):
    for point in (1, 2, 3, 4):
        relevo.gas_points(point)
        relevo.gas_points(point, titular_documento=datos.nif(100 + point))
        relevo.gas_points(point, titular_documento=datos.nif(200 + point), titular_apellido1="Urdaneta")
    custodias.poner(datos.nif(101), "Pleito", actor=CLERK)
    custodias.poner(datos.nif(2), "Pleito", actor=CLERK)
    relevo.gas_points(5, titular_documento=datos.nif(103))
    life.expire(relevo)
    assert "custodia" in refusal(datos.nif(1)) and "custodia" in refusal(datos.nif(102))
    assert "contrato en vigor" in refusal(datos.nif(3))
    anonimizar(actor=CLERK, documento=datos.nif(104))
    assert found([datos.nif(4), datos.nif(104)], everything(settings.DATOS)) == {}
    assert not anonimizar(actor=CLERK).personas


def test_a_filler_document_does_not_make_one_person_of_all_who_had_it(relevo):
    relevo.gas_points(1, 2, titular_documento=datos.nif(9))
    relevo.gas_points(1, 2)
    relevo.gas_points(1, titular_documento=datos.nif(101), titular_apellido1="Urdaneta")
    life.expire(relevo)
    assert [person for person, _ in anonimizar(actor=CLERK).personas] == [datos.nif(1)]


def test_a_customers_claim_outlives_whoever_made_it_for_them(relevo):
    relevo.load_points(hogar(1, OLD.codigo))
    claimant = {
        "IdReclamante": {"TipoIdentificador": "NI", "Identificador": life.CLAIMANT},
        "Nombre": {"NombreDePila": "Ana", "PrimerApellido": "Quintanar"},
        "Telefono": {"PrefijoPais": "34", "Numero": "677889900"},
    }
    relevo.exchange(r1.reclamacion(OLD, 1, 1, TipoReclamante="02", Reclamante=claimant))
    claim = Solicitud.objects.get()
    operaciones.escribir_nota(claim.pk, "Quintanar dice que el contador gira solo", actor=CLERK)
    relevo.act(str(claim), "cerrar", resultado="02", texto="La lectura es correcta")
    relevo.sent()
    life.expire(relevo)
    anonimizar(actor=CLERK)
    assert found([life.CLAIMANT, "Quintanar", "677889900"], everything(settings.DATOS)) == {}
    assert Nota.objects.get().texto == "[anonimizado] dice que el contador gira solo"
    relevo.load_points(hogar(1, OLD.codigo) | {"titular_documento": datos.nif(101), "titular_apellido1": "Urdaneta"})
    relevo.go_to("2040-01-01")
    anonimizar(actor=CLERK)
    assert found(["gira solo"], everything(settings.DATOS)) == {}


def test_a_log_that_quotes_someone_on_hold_is_kept_until_the_hold_is_lifted(relevo):
    hand_over(relevo, 1, 2)
    now, both = timezone.now(), f"{datos.nif(1)}, {datos.nif(2)}"
    Averia.objects.create(clave="x", texto="Falla", detalle=both, desde=now, ultimo_intento=now)
    custodias.poner(datos.nif(1), "Inspección", actor=CLERK)
    life.expire(relevo)
    anonimizar(actor=CLERK)
    assert Averia.objects.get(clave="x").detalle == both
    custodias.levantar(Custodia.objects.get().pk, actor=CLERK)
    anonimizar(actor=CLERK)
    assert not Averia.objects.get(clave="x").detalle


def test_a_stray_file_that_quotes_a_current_holder_on_hold_does_not_go_with_its_age(relevo):
    relevo.gas_points(1)
    relevo.deliver(f"Burofax de {datos.nif(1)}".encode(), b"Circular de nadie")
    custodias.poner(datos.nif(1), "Pleito", actor=CLERK)
    life.expire(relevo)
    anonimizar(actor=CLERK)
    assert list(found(["Burofax", "Circular de nadie"], everything(settings.DATOS))) == ["Burofax"]


def test_more_people_in_a_batch_cost_no_more_queries(relevo, django_assert_max_num_queries):
    relevo.gas_points(*range(1, 41), titular_apellido1="Zubizarreta")
    relevo.load_points(
        *(datos.punto_de_gas(n, OLD.codigo, titular_documento=datos.nif(1000 + n)) for n in range(1, 41))
    )
    life.expire(relevo)
    with django_assert_max_num_queries(110):
        assert len(anonimizar(actor=CLERK).personas) == 40


def test_electricity_is_erased_like_gas_and_its_pages_still_open(relevo, client, user):
    people = [11, 12, 21, 22, 31, 32, 41]
    words = [word for n in people for word in (datos.nif(n), datos.telefono(n), datos.persona(n)[1])]
    in_the_code_tables = found(words, everything(settings.DATOS))
    relevo.load_points(*(hogar(n, OLD.codigo) for n in (11, 21, 31)))
    relevo.exchange(NEW.c1(1, 11), OLD.m1(2, 21, "T"), NEW.c2(3, 31, "T"), NEW.alta_electrica(4, 41))
    relevo.go_to("2026-12-21")
    relevo.sent()
    for request in Solicitud.objects.filter(abierta=True):
        relevo.act(str(request), "rechazar_en_campo" if request.estado != "recibida" else "rechazar", motivo="26")
    relevo.sent()
    stay = {"titular_nombre": "Otra", "titular_apellido1": "Urdaneta", "titular_apellido2": "Otra", "correo": ""}
    relevo.load_points(
        *(
            hogar(n, OLD.codigo) | stay | {"titular_documento": datos.nif(900), "telefono": "699999999"}
            for n in (11, 21, 31)
        )
    )
    life.expire(relevo)
    anonimizar(actor=CLERK)
    # Some invented surnames are also in a code's label.
    assert found(words, everything(settings.DATOS)) == in_the_code_tables
    client.force_login(user("Administración"))
    for request in Solicitud.objects.all():
        assert client.get(reverse("solicitud", args=[request.pk])).status_code == 200


def test_an_old_table_does_not_bring_an_erased_holder_back(relevo):
    hand_over(relevo, 1, 2)
    life.expire(relevo)
    anonimizar(actor=CLERK)
    for since in ("", "2020-01-01"):
        assert "ya anonimizado" in rechazo(datos.punto_de_gas(1, OLD.codigo, contrato_desde=since))
    assert relevo.point(1).contrato.titular_documento == datos.nif(1001)
    relevo.gas_points(1, contrato_desde="2030-01-01")
    assert importar(datos.punto_de_gas(2, OLD.codigo, contrato_desde="2020-01-01"), forzar=True).modificados == 1
    assert [relevo.point(n).contrato.titular_documento for n in (1, 2)] == [datos.nif(1), datos.nif(2)]
