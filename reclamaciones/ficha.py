"""What a claim's page shows beyond any request's."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, cast
from urllib.parse import urlencode

from atr.models import Seguimiento
from atr.nucleo.acciones import frases
from atr.web.ficha.campos import Grupo, grupos_de
from atr.web.ficha.lectura import Ficha
from maestras.herramientas.valores import documento
from maestras.registro.presentacion import escribir_direccion
from maestras.tablas.codigos import Codigos
from reclamaciones.acciones import PARA_CERRAR
from reclamaciones.campos_minimos import NOMBRES
from reclamaciones.cierre import PAGO_ADELANTADO
from reclamaciones.directas.caso import CANALES
from reclamaciones.flujo import EN_TRAMITE, Clase, Reclamacion
from reclamaciones.models import AccionPendiente, Comunicacion, Resolucion, Subtipo
from reclamaciones.rd import RD

# Billed readings, and those of a meter or an invoice that may be wrong. They are the same in both sectors.
SOBRE_LECTURAS = frozenset({"003", "005", "009", "010", "012", "036", "046", "047", "049", "057", "067", "068", "075"})
_VERBOS: dict[str, str] = {
    Clase.INFORMACION: "informa",
    Clase.PETICION: "pide información",
    Clase.RETIPIFICACION: "retipifica",
    Clase.PETICION_PARA_RETIPIFICAR: "pide datos para retipificar",
}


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
    # (kind, link)
    documentos: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Candidato:
    """A subtype, with each of its minimum fields and whether the claim has it."""

    codigo: str
    por_clave: dict[str, bool]

    @property
    def campos(self) -> list[tuple[str, bool]]:
        return [(NOMBRES[clave], esta) for clave, esta in self.por_clave.items()]

    @property
    def faltan(self) -> list[str]:
        return [nombre for nombre, esta in self.campos if not esta]

    @property
    def peticion(self) -> str:
        """The query string that fills in the form that asks for them."""
        texto = f"Para retipificar la reclamación al subtipo {self.codigo} necesitamos: {', '.join(self.faltan)}."
        return urlencode({"subtipo": self.codigo, "texto": texto})


def _de_una_directa(reclamacion: RD, codigos: Codigos) -> dict[str, Any]:
    quien, datos = reclamacion.caso.destinatario(), reclamacion.datos
    clase = "Es el titular" if datos.get("titular") else "No consta que sea el titular"
    return {
        "clase": frases(clase if reclamacion.punto_id else "", CANALES.get(datos.get("canal", ""), "")),
        "nombre": quien.nombre or "Sin nombre",
        "documento": datos.get("documento", ""),
        "telefono": quien.telefono,
        "correo": quien.correo,
        "direccion": escribir_direccion(quien.direccion, reclamacion.SECTOR, codigos),
        "iban": reclamacion.caso.cuenta(),
    }


class FichaDeReclamacion:
    def __init__(self, ficha: Ficha) -> None:
        self._ficha, self._codigos = ficha, ficha.codigos
        self._reclamacion = cast(Reclamacion, ficha.solicitud)
        self.planteamiento = self._reclamacion.pedido.planteamiento

    # What is claimed

    @property
    def reclamante(self) -> dict[str, Any]:
        if isinstance(directa := self._reclamacion, RD):
            return _de_una_directa(directa, self._codigos)
        clase = self._codigos.rotulo(self._reclamacion.TABLAS.reclamante, self.planteamiento.clase_de_reclamante)
        if (quien := self.planteamiento.reclamante) is None:
            return {"clase": clase}
        contacto = {"telefono": quien.telefono, "correo": quien.correo}
        return {
            "clase": clase,
            "nombre": str(quien),
            "documento": documento(quien.documento, quien.tipo_de_documento),
        } | contacto

    @property
    def tipo(self) -> str:
        codigo = self._reclamacion.caso.clasificacion.tipo
        return str(next((uno.tipo for uno in self._subtipos.values() if uno.tipo.codigo == codigo), codigo))

    @property
    def subtipo(self) -> str:
        return self._subtipo(self._reclamacion.tipo)

    @property
    def subtipo_original(self) -> str:
        return self._subtipo(self.planteamiento.clasificacion.subtipo) if self._reclamacion.caso.retipificada else ""

    @property
    def prioridad(self) -> str:
        return {None: "", False: "Prioridad normal", True: "Prioridad alta"}[self.planteamiento.prioritaria]

    @property
    def limite_legal(self) -> date | None:
        return self.planteamiento.limite_legal

    @property
    def grupos(self) -> list[Grupo]:
        if (reclamacion := self._reclamacion).SIN_COMERCIALIZADOR:
            return []
        return grupos_de(reclamacion.esquema, reclamacion.datos, self._codigos, sin=reclamacion.PEDIDO.YA_CONTADOS)

    @property
    def es_sobre_lecturas(self) -> bool:
        return self._reclamacion.punto is not None and self._reclamacion.tipo in SOBRE_LECTURAS

    # How it is going

    @cached_property
    def conversacion(self) -> list[Turno]:
        reclamacion = self._reclamacion
        inicio = Turno(reclamacion.recibida_en, self._interlocutor, False, "reclama", self.planteamiento.texto)
        turnos = [*map(self._nuestro, reclamacion.comunicaciones.all()), *map(self._suyo, self._ficha.seguimientos)]
        turnos = [inicio, *sorted(turnos, key=lambda turno: turno.momento)]
        if self.resolucion and (cierre := self._ficha.desenlace):
            texto, documentos = self.resolucion.texto, self._documentos(None)
            turnos.append(
                Turno(cierre.momento, cierre.actor, True, "resuelve", texto, self.resultado, documentos=documentos)
            )
        return turnos

    @cached_property
    def _interlocutor(self) -> str:
        agente = self._reclamacion.agente
        return agente.nombre if agente else str(self.planteamiento.reclamante) or "El consumidor"

    def _nuestro(self, una: Comunicacion) -> Turno:
        if una.clase == Clase.RESPUESTA:
            asunto = "No da lo que se le pidió" if una.aportado.get("sin_lo_pedido") else ""
            return Turno(una.momento, self._interlocutor, False, f"responde, y {una.autor} lo anota", una.texto, asunto)
        asunto = f"Al subtipo {self._subtipo(una.subtipo)}" if una.subtipo else ""
        if una.tipo_informacion:
            asunto = self._codigos.rotulo(self._reclamacion.TABLAS.informacion, una.tipo_informacion)
        return Turno(
            una.momento,
            una.autor,
            True,
            _VERBOS[una.clase],
            una.texto,
            asunto,
            peticion=una if una.limite else None,
            documentos=self._documentos(una.pk),
        )

    def _suyo(self, uno: Seguimiento) -> Turno:
        reclamacion = self._reclamacion
        aportacion = reclamacion.PEDIDO.aportacion(uno.datos)
        que = "responde" if aportacion.es_respuesta else "aporta información"
        asunto = f"Indica el CUPS {aportacion.cups}" if aportacion.cups not in ("", self.planteamiento.cups) else ""
        grupos = grupos_de(uno.esquema, uno.datos, self._codigos, sin=reclamacion.PEDIDO.YA_CONTADOS)
        return Turno(uno.recibido_en, self._interlocutor, False, que, aportacion.texto, asunto, grupos)

    def _documentos(self, comunicacion: int | None) -> list[tuple[str, str]]:
        tabla = f"anexo_{self._reclamacion.SECTOR}"
        suyos = (uno for uno in self._adjuntos if uno.comunicacion_id == comunicacion)
        return [(self._codigos.rotulo(tabla, uno.tipo), uno.url) for uno in suyos]

    @cached_property
    def _adjuntos(self) -> list[Any]:
        return list(self._reclamacion.documentos_enviados.all())

    @property
    def agotada(self) -> bool:
        peticiones = (turno.peticion for turno in self.conversacion if turno.peticion)
        return self._reclamacion.abierta and any(una.agotada(self._ficha.hoy) for una in peticiones)

    @property
    def debe_retipificarse(self) -> bool:
        sin_cierre = self._reclamacion.estado in EN_TRAMITE and "cerrar" not in self._ficha.posibles
        return sin_cierre and self._reclamacion.caso.debe_retipificarse()

    @property
    def impedimentos(self) -> list[str]:
        """Why it cannot be closed at all."""
        if self._reclamacion.estado not in EN_TRAMITE:
            return ["aún no se ha aceptado"]
        return [condicion.impedimento for condicion in PARA_CERRAR if not condicion(self._reclamacion)]

    @property
    def resultados(self) -> list[tuple[str, str]]:
        """Each result's label, and why it is not allowed now, if it is not."""
        reclamacion = self._reclamacion
        impedidos = reclamacion.resultados_impedidos(self._ficha.hoy)
        return [
            (self._codigos.rotulo(reclamacion.TABLAS.resultado, codigo), impedidos.get(codigo, ""))
            for codigo in reclamacion.RESULTADOS
        ]

    @cached_property
    def acciones(self) -> list[AccionPendiente]:
        return list(self._reclamacion.acciones_anotadas.select_related("responsable"))

    @cached_property
    def resolucion(self) -> Resolucion | None:
        return None if self._reclamacion.abierta else Resolucion.objects.filter(solicitud=self._reclamacion).first()

    @property
    def resultado(self) -> str:
        return self._reclamacion.rotulo_de_motivo(self._codigos)

    @property
    def compensacion(self) -> Decimal | None:
        return self.resolucion.importe if self.resolucion else None

    @property
    def pago_adelantado(self) -> date | None:
        pago = self._reclamacion.abierta and self._reclamacion.expediente.get(PAGO_ADELANTADO)
        return date.fromisoformat(pago["fecha"]) if pago else None

    # The point's other requests

    @property
    def otras(self) -> list[Any]:
        otras: list[Any] = [otra for otra in self._ficha.del_punto if isinstance(otra, Reclamacion)]
        for otra in otras:
            otra.rotulo = self._subtipo(otra.tipo)
        return otras

    @property
    def demas_solicitudes(self) -> list[Any]:
        return [otra for otra in self._ficha.ultimas_del_punto if not isinstance(otra, Reclamacion)]

    # Retipifying

    @property
    def candidatos(self) -> list[Candidato]:
        if self._reclamacion.SIN_COMERCIALIZADOR:
            return []
        aportado = self._reclamacion.caso.aportado()
        return [
            Candidato(subtipo.codigo, self._reclamacion.caso.campos_de(subtipo, aportado))
            for subtipo in self._subtipos.values()
            if subtipo.codigo != self._reclamacion.tipo
        ]

    @cached_property
    def _subtipos(self) -> dict[str, Subtipo]:
        propios = Subtipo.objects.filter(sector=self._reclamacion.SECTOR).select_related("tipo")
        return {subtipo.codigo: subtipo for subtipo in propios}

    def _subtipo(self, codigo: str) -> str:
        return str(self._subtipos.get(codigo) or codigo)
