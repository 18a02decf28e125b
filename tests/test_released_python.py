"""What a program may have built on a release still works, however the hot paths are tuned."""

import pickle
import zlib

import django_tables2
import pytest

from atr.buzon.lotes import Origen, Tramo, lotes
from atr.formatos.archivos import Pieza
from atr.procesos.gas.formularios import ActivarGas
from maestras.campos_de_formulario import CampoTexto
from maestras.herramientas.en_bloque import actualizar
from maestras.models import Contador
from tests.procesos.kinds import SWITCH


def test_a_stretch_of_a_file_has_its_piece(relevo):
    piece = Pieza("a.xml", SWITCH.message())
    origin = Origen("a.xml", [piece], "a")
    ((read,),) = (batch.tramos for batch in lotes([origin]))
    assert read.pieza is piece
    assert Tramo(origin, piece, read.marca, "A142", "", read.registros, 0, True) == read


def test_only_the_compressed_bytes_cross_to_another_process():
    piece = Pieza("leeme.txt", bytes(100_000), acompanante=True)
    (batch,) = lotes([Origen("a.zip", iter([piece]), "a")])
    (arrived,) = pickle.loads(sent := pickle.dumps(batch)).tramos
    assert len(sent) < 2000 and zlib.decompress(arrived.copia.comprimido) == piece.contenido
    assert (arrived.pieza.nombre, arrived.pieza.acompanante) == ("leeme.txt", True)


class RequiresOnAdapting(ActivarGas):
    def adaptar(self):
        self.fields["contador_numero"].required = True


class RequiresByDeclaring(ActivarGas):
    contador_numero = CampoTexto()


@pytest.mark.parametrize("form", [RequiresOnAdapting, RequiresByDeclaring])
def test_another_process_may_require_a_field_that_ours_seldom_read(relevo, monkeypatch, form):
    request = SWITCH.start(relevo)
    monkeypatch.setattr(type(relevo.request(request)), "FORMULARIOS", {"activar": form})
    assert "contador_numero" in relevo.refuses(request, "activar", lectura=10)


def test_a_deferred_column_is_read_before_it_is_written_in_bulk(relevo):
    relevo.gas_points(1)
    meter = Contador.objects.only("modelo").get()
    meter.modelo = "Otro"
    actualizar([meter], ["modelo", "tipo"])
    assert Contador.objects.values_list("modelo", "tipo").get() == ("Otro", "G4")


def test_a_table_may_keep_the_template_of_its_library(rf):
    class Names(django_tables2.Table):
        name = django_tables2.Column()

    assert "Uxía" in Names([{"name": "Uxía"}]).as_html(rf.get("/"))
