import pytest

from atr.buzon import lotes
from atr.demo.mensajes import Remitente, en_un_fichero
from atr.models import Carga, Evento, Fichero, Mensaje, Seguimiento, Solicitud
from atr.nucleo.proceso import Proceso
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Agente
from tests.formatos.test_archivos import archive
from tests.installation import NEW, OLD, THIRD


@pytest.fixture(autouse=True)
def points(relevo):
    relevo.gas_points(*range(1, 8))


@pytest.fixture(params=[1, 2, 250])
def any_batch_size(request, monkeypatch):
    monkeypatch.setattr(lotes, "REGISTROS_POR_LOTE", request.param)


def kinds(results):
    return [result.clase for result in results]


def test_a_file_is_kept_as_its_exact_bytes_whether_or_not_it_enters(relevo):
    files = [NEW.cambio(1, 1).decode().encode("utf-16"), b"%PDF\x00\xff"]
    relevo.deliver(*files)
    assert [(file.contenido, file.resultado) for file in Fichero.objects.order_by("pk")] == list(
        zip(files, ["leido", "rechazado"], strict=True)
    )


def test_each_record_of_a_file_stands_alone(relevo, any_batch_size):
    relevo.receive(OLD.reclamacion(2, 2))
    claims = en_un_fichero(
        "A148", OLD.reclamacion(1, 1), OLD.reclamacion(2, 3), OLD.reclamacion(2, 2), OLD.reclamacion(4, 4)
    )
    assert kinds(relevo.deliver(claims)) == ["aceptada", "no_entra", "repetido", "aceptada"]
    file = Fichero.objects.latest("pk")
    assert (file.resultado, file.registros, file.admitidos, file.repetidos) == ("parcial", 4, 2, 1)
    assert file.causas[0].startswith("Línea ") and file.contenido == claims


def test_each_request_sees_those_before_it_across_batches(relevo, any_batch_size):
    files = [NEW.cambio(1, 1), THIRD.cambio(2, 1), NEW.cambio(1, 1), NEW.cambio(1, 2), NEW.anulacion(3, 1)]
    assert kinds(relevo.deliver(*files)) == ["aceptada", "rechazada", "repetido", "rechazada", "en_espera"]


def test_a_check_only_import_tells_the_same_and_changes_nothing(relevo, any_batch_size):
    files = [
        OLD.actuacion(1, 1),
        en_un_fichero("A142", NEW.cambio(1, 2), NEW.cambio(2, 2), NEW.cambio(3, 3), NEW.cambio(3, 4)),
        OLD.reclamacion(5, 5),
        b"<roto",
        OLD.anulacion_por_referencia(2, 1),
        OLD.informacion_de_reclamacion(5, "01"),
        OLD.informacion_de_reclamacion(5, "01"),
    ]
    rehearsal = relevo.deliver(*files, simulate=True)
    assert [model.objects.count() for model in (Solicitud, Evento, Mensaje, Seguimiento, Fichero, Carga)] == [0] * 6
    assert [(result.clase, result.texto) for result in rehearsal] == [
        (result.clase, result.texto) for result in relevo.deliver(*files)
    ]


def test_a_record_that_breaks_relevo_stops_no_other(relevo, monkeypatch):
    accept = Proceso.responder_con_aceptacion

    def broken(request, t):
        detail = accept(request, t)
        assert int(request.referencia) != 3
        return detail

    monkeypatch.setattr(Proceso, "responder_con_aceptacion", broken)
    results = relevo.deliver(NEW.cambio(1, 1), en_un_fichero("A142", *(NEW.cambio(n, n) for n in (2, 3, 4))))
    assert kinds(results) == ["aceptada", "aceptada", "no_entra", "aceptada"]
    assert "error interno" in results[2].texto
    assert len(relevo.sent()) == 6


def test_a_date_that_the_xsd_allows_and_no_calendar_has_does_not_enter(relevo):
    assert "fuera del calendario" in relevo.keeps_out(
        NEW.cambio(1, 1, modeffectdate="04", reqtransferdate="12026-01-01")
    )


def test_an_unknown_sender_or_another_recipient_does_not_enter(relevo):
    assert "«0555», no está entre los agentes" in relevo.keeps_out(Remitente("0555").cambio(1, 1))
    assert "destinatario de la cabecera es «0888»" in relevo.keeps_out(
        Remitente(NEW.codigo, destino="0888").cambio(1, 1)
    )


def test_a_refused_file_enters_once_the_master_data_is_mended(relevo):
    file = Remitente("0555").cambio(1, 1)
    relevo.keeps_out(file)
    assert Fichero.objects.get().pendiente
    Agente.objects.create(codigo="0555", sector="gas", nombre="Nueva")
    assert kinds(relevo.receive(file)) == ["aceptada"]
    assert not Fichero.objects.filter(pendiente=True).exists()


def test_other_files_in_an_archive_are_listed_and_are_no_failure(relevo):
    results = relevo.deliver(archive({"a": NEW.cambio(1, 1), "poder.pdf": b"%PDF-1.4", "b.xml": b"%PDF-1.4"}))
    assert kinds(results) == ["aceptada", "omitido", "no_entra"]


def test_a_batch_costs_the_same_queries_whatever_its_size(relevo, django_assert_max_num_queries):
    relevo.gas_points(*range(10, 70))
    files = [NEW.cambio(n, n) for n in range(10, 70)]
    with django_assert_max_num_queries(32):
        relevo.receive(*files)


def test_the_history_cannot_be_changed(relevo):
    relevo.receive(NEW.cambio(1, 1))
    event = Evento.objects.first()
    for change in (event.save, event.delete, Evento.objects.all().delete, lambda: Evento.objects.update(actor="x")):
        with pytest.raises(ErrorDeNegocio):
            change()
