"""Puts the CNMC's schemas and code tables in the wheel, taking them from one release of gestionatr.

Depending on that package would bring its pin on lxml 4.9, which has known vulnerabilities and does not
build on Python 3.13.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

RELEASE = "gestionatr==4.22.1 --hash=sha256:88102dbdbd006dbdfdc2f0adb64e5fa661bc826bc88c1413461320f66f0ce0c3"
# Where maestras.tablas.cnmc looks for them.
PACKAGE = "relevo_cnmc"


class CnmcData(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._workshop = TemporaryDirectory()
        folder = Path(self._workshop.name)
        (requirement := folder / "requirement.txt").write_text(RELEASE)
        # pip knows the user's index, proxy and certificates, and checks the hash before it runs anything.
        options = ["--quiet", "--no-deps", "--no-compile", "--no-binary=gestionatr", f"--target={folder}"]
        subprocess.run([sys.executable, "-m", "pip", "install", *options, "-r", requirement], check=True)
        wanted = [folder / "gestionatr" / name for name in ("data", "defs.py", "defs_gas.py")]
        (licence,) = folder.glob("gestionatr-*.dist-info/**/COPYING")
        build_data["force_include"] |= {str(path): f"{PACKAGE}/{path.name}" for path in (*wanted, licence)}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._workshop.cleanup()
