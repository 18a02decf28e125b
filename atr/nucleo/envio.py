"""How a request sends one of its messages. `s` is a `Proceso`."""

from typing import Any

from atr.formatos.datos import Datos
from atr.formatos.escritura import escribir
from atr.models import Mensaje
from atr.nucleo.avisos import Unidad
from atr.nucleo.tablas import Sale
from maestras.herramientas.en_bloque import nueva_fila


def enviar(s: Any, t: Unidad, clave: str, *partes: Datos, **datos: Any) -> None:
    """Freeze one of `MENSAJES` in the outbox. One that could not be valid refuses the whole operation."""
    mensaje, paso, hechos = s.MENSAJES[clave], clave.partition(" ")[0], {}
    assert isinstance(mensaje, Sale)
    for parte in (*partes, datos):
        hechos.update(parte)
    agente = mensaje.a.agente(s, t)
    t.encolar(
        nueva_fila(
            Mensaje,
            solicitud_id=s.id,
            destinatario_id=agente.id,
            esquema=mensaje.esquema,
            paso=paso,
            creado_en=t.ahora,
            xml=escribir(mensaje.esquema, *s.FORMATO.redactar(s, t, paso, mensaje, agente, hechos)),
            notifica_activacion=s.limite_notificacion is not None,
        )
    )
