import subprocess
import sys

SCRIPT = """
import gc, sys
from atr.sitio import consola

sys.argv = ["relevo", "help", "procesar"]
consola.main()
print("LOADED", gc.isenabled(), *sys.modules)
"""


def test_a_command_loads_nothing_that_only_pages_need_and_runs_with_the_collector_on():
    output = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True).stdout
    collecting, *modules = output.partition("LOADED")[2].split()
    assert collecting == "True"
    assert "atr.explotacion.ronda" in modules
    assert not {"atr.web", "atr.admin", "django_tables2", "markdown_it", "PIL", "psycopg", "openpyxl"} & {*modules}
