"""A table whose preview was abandoned holds personal data, and is not kept."""

from io import BytesIO

from atr.explotacion.copias import copia
from atr.explotacion.ronda import hacer_ronda
from atr.nucleo import en_espera


def test_the_round_removes_it_once_it_has_expired_and_no_backup_takes_it(relevo, settings):
    kept = en_espera.recuperar(en_espera.guardar(BytesIO(b"cups;titular_nombre")))
    (older := settings.DATOS / "subidas" / "lecturas" / ("0" * 32)).parent.mkdir(parents=True)
    older.touch()
    assert en_espera.CARPETA not in copia._en_curso()
    relevo.go_to("2026-12-03", "11:59")
    hacer_ronda()
    assert (kept.exists(), older.exists()) == (True, False)
    relevo.go_to("2026-12-03", "12:01")
    hacer_ronda()
    assert not kept.exists()
