"""What a claim's page shows beyond any request's."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, cast
from urllib.parse import urlencode

from atr.formatos import datos as formato
from atr.models import Seguimiento
from atr.web.ficha.campos import Grupo, grupos_de
from atr.web.ficha.lectura import Ficha
from reclamaciones.campos_minimos import CAMPOS, consta
from reclamaciones.models import AccionPendiente, Comunicacion, Subtipo
from reclamaciones.proceso import POR_INICIATIVA_PROPIA, Reclamacion

# The page tells these in its own words.
_YA_CONTADOS = (
    *("cups", "comreferencenum", "reqcode", "reqdate", "reqhour", "sequential", "extrainfo", "claimer", "claimertype"),
    *("claimtype", "claimsubtype", "priority", "legallimitdate", "informationdate", "informationtype"),
)
_NOMBRE = ("claimerfirstname", "claimerlastname", "claimersecondname", "claimerbusinessname")


@dataclass(frozen=True, slots=True)
class Turno:
    momento: datetime
    autor: str
    propio: bool
    que: str
    texto: str = ""
    asunto: str = ""
    grupos: list[Grupo] = field(default_factory=list)
    peticion: Comunicacion | None = None


@dataclass(frozen=True, slots=True)
class Candidato:
    """A subtype, with each of its minimum fields and whether the claim has it."""

    codigo: str
    campos: list[tuple[str, bool]]

    @property
    def faltan(self) -> list[str]:
        return [nombre for nombre, esta in self.campos if not esta]

    @property
    def peticion(self) -> str:
        """The query string that fills in the form that asks for them."""
        texto = f"Para retipificar la reclamación al subtipo {self.codigo} necesitamos: {', '.join(self.faltan)}."
        return urlencode({"subtipo": self.codigo, "texto": texto})


class FichaDeReclamacion:
    def __init__(self, ficha: Ficha) -> None:
        self._ficha, self._codigos = ficha, ficha.codigos
        self._reclamacion = cast(Reclamacion, ficha.solicitud)
        self._datos = self._reclamacion.datos

    # What is claimed

    @property
    def reclamante(self) -> dict[str, Any]:
        datos = self._datos.get("claimer") or {}
        nombre = datos.get("claimername") or {}
        return {
            "clase": self._codigos.rotulo("tipo_reclamante", self._datos["claimertype"]),
            "nombre": " ".join(nombre[parte] for parte in _NOMBRE if nombre.get(parte)),
            "documento": formato.primero(datos, "claimerid/claimerdocumentnum"),
            "telefono": " ".join(
                f"{signo}{valor}"
                for signo, campo in (("+", "claimerprefixtel1"), ("", "claimertelephone1"))
                if (valor := formato.primero(datos, f"claimertelephone/{campo}"))
            ),
            "correo": datos.get("claimeremail"),
        }

    @property
    def tipo(self) -> str:
        codigo = self._reclamacion.clasificacion["claimtype"]
        return str(next((uno.tipo for uno in self._subtipos.values() if uno.tipo_id == codigo), codigo))

    @property
    def subtipo(self) -> str:
        return self._subtipo(self._reclamacion.tipo)

    @property
    def subtipo_original(self) -> str:
        return self._subtipo(self._datos["claimsubtype"]) if self._reclamacion.retipificada else ""

    @property
    def prioridad(self) -> str:
        return (
            self._codigos.rotulo("prioridad", self._datos["priority"]).rstrip(".") if "priority" in self._datos else ""
        )

    @property
    def limite_legal(self) -> date | None:
        try:
            return formato.fecha(self._datos.get("legallimitdate"))
        except formato.NoEntra:
            return None

    @property
    def grupos(self) -> list[Grupo]:
        return grupos_de(self._reclamacion.esquema, self._datos, self._codigos, sin=_YA_CONTADOS)

    # How it is going

    @cached_property
    def conversacion(self) -> list[Turno]:
        reclamacion, eventos = self._reclamacion, self._ficha.eventos
        inicio = Turno(
            reclamacion.recibida_en, reclamacion.agente.nombre, False, "reclama", self._datos.get("extrainfo", "")
        )
        turnos = [*map(self._nuestro, reclamacion.comunicaciones.all()), *map(self._suyo, self._ficha.seguimientos)]
        turnos = [inicio, *sorted(turnos, key=lambda turno: turno.momento)]
        if resolucion := reclamacion.expediente.get("resolucion"):
            cierre = next(evento for evento in eventos if evento.accion == "cerrar")
            turnos.append(Turno(cierre.momento, cierre.actor, True, "resuelve", resolucion["texto"], self.resultado))
        return turnos

    def _nuestro(self, una: Comunicacion) -> Turno:
        asunto = self._codigos.rotulo("informacion_adicional", una.tipo_informacion) if una.tipo_informacion else ""
        que = {
            Comunicacion.Clase.INFORMACION.value: "informa",
            Comunicacion.Clase.PETICION.value: "pide información",
            Comunicacion.Clase.RETIPIFICACION.value: "retipifica",
            Comunicacion.Clase.PETICION_PARA_RETIPIFICAR.value: "pide datos para retipificar",
        }[una.clase]
        asunto = f"Al subtipo {self._subtipo(una.subtipo)}" if una.subtipo else asunto
        return Turno(una.momento, una.autor, True, que, una.texto, asunto, peticion=una if una.limite else None)

    def _suyo(self, uno: Seguimiento) -> Turno:
        que = "aporta información" if uno.datos["informationtype"] == POR_INICIATIVA_PROPIA else "responde"
        grupos = grupos_de(uno.esquema, uno.datos, self._codigos, sin=_YA_CONTADOS)
        autor = self._reclamacion.agente.nombre
        return Turno(uno.recibido_en, autor, False, que, uno.datos.get("extrainfo", ""), grupos=grupos)

    @property
    def agotada(self) -> bool:
        return self._reclamacion.limite_espera is not None and self._reclamacion.limite_espera < self._ficha.hoy

    @cached_property
    def acciones(self) -> list[AccionPendiente]:
        return list(self._reclamacion.acciones_anotadas.all())

    @property
    def resultado(self) -> str:
        return self._reclamacion.rotulo_de_motivo(self._codigos)

    @property
    def compensacion(self) -> Decimal | None:
        importe = self._reclamacion.expediente.get("resolucion", {}).get("importe")
        return Decimal(importe) if importe else None

    # The point's other requests

    @property
    def otras(self) -> list[Any]:
        otras: list[Any] = [otra for otra in self._ficha.del_punto if otra.proceso == Reclamacion.CODIGO]
        for otra in otras:
            otra.rotulo = self._subtipo(otra.tipo)
        return otras

    @property
    def demas_solicitudes(self) -> list[Any]:
        return [otra for otra in self._ficha.ultimas_del_punto if otra.proceso != Reclamacion.CODIGO]

    # Retipifying

    @property
    def candidatos(self) -> list[Candidato]:
        aportado = self._reclamacion.aportado()
        estan = {clave: (campo.nombre, consta(clave, aportado)) for clave, campo in CAMPOS.items()}
        return [
            Candidato(subtipo.codigo, [estan[clave] for clave in subtipo.campos_minimos if clave in estan])
            for subtipo in self._subtipos.values()
            if subtipo.codigo != self._reclamacion.tipo
        ]

    @cached_property
    def _subtipos(self) -> dict[str, Subtipo]:
        return {subtipo.codigo: subtipo for subtipo in Subtipo.objects.select_related("tipo")}

    def _subtipo(self, codigo: str) -> str:
        return str(self._subtipos.get(codigo) or codigo)
