"""Released names that knew only gas. See maestras.rutas_antiguas."""

from reclamaciones.gas import CAMPOS

consta, faltan = CAMPOS.consta, CAMPOS.faltan
