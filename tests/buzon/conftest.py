import os
import time

import pytest

from atr.buzon import carpetas


@pytest.fixture
def drop(relevo):
    """Put a file in the inbox, as if it had arrived `age` seconds ago."""

    def put(name, content, age=120):
        path = carpetas.ruta(carpetas.ENTRADA) / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        os.utime(path, (time.time() - age,) * 2)
        return path

    return put
