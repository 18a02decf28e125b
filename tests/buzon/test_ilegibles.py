"""A file that cannot be read stops no other. It is refused, unless the machine is to blame."""

import errno
from io import BytesIO

import pytest

from atr.buzon import carpetas, lotes, subidas
from atr.demo.mensajes import en_un_fichero
from atr.explotacion.ronda import hacer_ronda
from atr.formatos import archivos, validacion
from atr.formatos.lectura import Documento
from atr.models import Fichero, Solicitud
from atr.servicios.recepcion import Recepcion
from maestras.herramientas.errores import ErrorDeNegocio
from tests.buzon.test_entrada import names
from tests.formatos.test_archivos import archive, with_a_damaged_zip64
from tests.installation import CLERK, NEW

FULL = OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture
def between_good_files(relevo, drop):
    def put(content):
        relevo.gas_points(1, 2, 3, 4)
        for number, file in enumerate((NEW.cambio(1, 1), content, NEW.cambio(2, 2))):
            drop(str(number), file, age=300 - number)

    return put


def entered():
    return sorted(int(reference) for reference in Solicitud.objects.values_list("referencia", flat=True))


def fail_on(patch, owner, name, marker, error):
    """Make a function raise when `marker` shows in its arguments."""
    original = getattr(owner, name)

    def faulty(*arguments):
        if marker in repr(arguments):
            raise error
        return original(*arguments)

    patch.setattr(owner, name, faulty)


@pytest.mark.parametrize("error", [KeyError(), RecursionError(), OSError(errno.EINVAL, "Invalid argument")])
def test_whatever_a_reader_raises_refuses_that_file_alone(relevo, between_good_files, monkeypatch, error):
    between_good_files(b"<poison/>")
    fail_on(monkeypatch, lotes, "Documento", "poison", error)
    relevo.sent()
    assert (entered(), names("entrada"), names("rechazados")) == ([1, 2], [], ["1", "1.error.txt"])
    assert Fichero.objects.get(pendiente=True).contenido == b"<poison/>"


def test_a_damaged_inner_zip64_stops_nothing(relevo, between_good_files):
    between_good_files(archive({"a.zip": with_a_damaged_zip64(), "b.xml": NEW.cambio(3, 3)}))
    relevo.sent()
    assert (entered(), names("rechazados")) == ([1, 2, 3], ["1", "1.error.txt"])


def test_a_reader_that_fails_halfway_leaves_the_file_as_entered_in_part(relevo, between_good_files, monkeypatch):
    def halfway(document):
        for record in whole(document):
            yield record if int(record.referencia) != 5 else 1 / 0

    whole = Documento.registros
    monkeypatch.setattr(Documento, "registros", halfway)
    monkeypatch.setattr(lotes, "REGISTROS_POR_LOTE", 1)
    between_good_files(en_un_fichero("A142", *(NEW.cambio(n, n) for n in (3, 4, 5))))
    relevo.sent()
    assert (entered(), Fichero.objects.get(pendiente=True).resultado) == ([1, 2, 3], "parcial")


def test_a_record_that_cannot_even_be_looked_up_is_refused_alone(relevo, between_good_files, monkeypatch):
    between_good_files(NEW.cambio(3, 3))
    fail_on(monkeypatch, Recepcion, "__init__", "000000000003", ValueError())
    relevo.sent()
    assert (entered(), names("rechazados")) == ([1, 2], ["1", "1.error.txt"])


@pytest.mark.parametrize(
    ("owner", "name", "error", "cause"),
    [
        (archivos, "copyfileobj", FULL, "el disco está lleno"),
        (archivos, "_abrir", PermissionError(errno.EACCES, "Permission denied"), "no hay permiso"),
        (lotes, "Documento", MemoryError(), "no hay memoria"),
    ],
)
def test_a_fault_of_the_machine_leaves_the_file_for_the_next_round(
    relevo, between_good_files, owner, name, error, cause
):
    between_good_files(archive({"a.xml": NEW.cambio(3, 3), "unlucky.xml": NEW.cambio(4, 4) + b"<!--unlucky-->"}))
    with pytest.MonkeyPatch.context() as patch:
        fail_on(patch, owner, name, "unlucky", error)
        (problem,) = hacer_ronda().problemas
    assert problem.startswith("1 no se ha podido leer ahora") and cause in problem
    assert (entered(), names("entrada"), names("rechazados")) == ([1, 2, 3], ["1"], [])
    relevo.sent()
    assert (entered(), names("procesados"), Fichero.objects.count()) == ([1, 2, 3, 4], ["0", "1", "2"], 4)


def test_a_missing_schema_is_the_installations_fault(relevo, drop, settings, monkeypatch, tmp_path):
    drop("a.xml", NEW.cambio(1, 1))
    monkeypatch.setattr(validacion._hilo, "esquemas", {})
    settings.CARPETA_XSD = str(tmp_path)
    assert "Falta el esquema A142.xsd" in hacer_ronda().problemas[0]
    assert (carpetas.ruta("entrada") / "a.xml").exists()


def test_an_upload_that_the_machine_cannot_read_is_kept_for_the_next_round(relevo):
    relevo.gas_points(99)
    with pytest.MonkeyPatch.context() as patch:
        fail_on(patch, archivos, "copyfileobj", "", FULL)
        with pytest.raises(ErrorDeNegocio, match=r"se conserva.*el disco está lleno"):
            subidas.subir([("a.zip", BytesIO(archive({"a.xml": NEW.cambio(1, 1)})))], actor=CLERK)
        assert "se conserva" in hacer_ronda().problemas[0]
    relevo.sent()
    assert entered() == [1]


def test_a_file_that_stays_with_its_owner_is_refused_with_the_machines_cause(relevo, monkeypatch):
    fail_on(monkeypatch, archivos, "copyfileobj", "", FULL)
    assert "el disco está lleno" in relevo.keeps_out(archive({"a.xml": NEW.cambio(1, 1)}))
