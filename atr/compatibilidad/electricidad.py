"""Electricity's meter as the release took it. Unlike `Tramite.aplicar`, this keeps no reading and no movement."""

from datetime import date
from typing import Any

from atr.compatibilidad.registro import anotar_contador
from atr.formatos.datos import Datos
from atr.procesos.electricidad.del_registro import DEL_APARATO, MONTADO
from maestras.models import PuntoSuministro

LECTURAS = {"lectura": 0} | {f"lectura_p{periodo}": periodo for periodo in range(1, 7)}
DEL_CONTADOR = tuple(f"contador_{columna}" for columna in DEL_APARATO)
DE_LAS_LECTURAS = ("contador_discriminacion", "tipo_lectura")


def anotar_aparato(punto: PuntoSuministro, fecha: date, campos: dict[str, Any]) -> Datos | None:
    """Take the fields of `ActivarElectricidad`: record the meter, and give its `Aparatos` block."""
    if "contador_numero" not in campos:
        return None
    anotar_contador(
        punto,
        fecha,
        numero=campos["contador_numero"],
        modelo=campos.get("contador_modelo", ""),
        tipo=campos["contador_tipo"],
        propiedad=campos["contador_propiedad"],
    )
    discriminacion = campos.get("contador_discriminacion")
    medidas = [
        {
            "TipoDHEdM": discriminacion,
            "Periodo": f"{discriminacion}{periodo}",
            "MagnitudMedida": "AE",
            "Procedencia": campos["tipo_lectura"],
            "UltimaLecturaFirme": campos[campo],
            "FechaLecturaFirme": fecha,
        }
        for campo, periodo in LECTURAS.items()
        if campo in campos
    ]
    aparato = {
        "ModeloAparato": {
            "TipoAparato": campos["contador_tipo"],
            "MarcaAparato": campos["contador_marca"],
            "ModeloMarca": campos.get("contador_modelo"),
        },
        "TipoMovimiento": MONTADO,
        "TipoEquipoMedida": campos["contador_equipo"],
        "TipoPropiedadAparato": campos["contador_propiedad"],
        "TipoDHEdM": discriminacion,
        "CodPrecinto": campos["contador_precinto"],
        "DatosAparato": {
            "PeriodoFabricacion": campos["contador_fabricacion"],
            "NumeroSerie": campos["contador_numero"],
            "FuncionAparato": "M",
        },
        "Medidas": {"Medida": medidas},
    }
    return {"Aparato": aparato}
