"""The flowchart of a claim of either sector, from its acceptance to its closure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, ClassVar, TypedDict, Unpack

from atr.formatos.datos import NoEntra
from atr.models import Estado, Plazo, Seguimiento
from atr.nucleo import tablas
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import SIN_ANULACION, MetaProceso, Proceso, Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import Codigos
from reclamaciones import formularios
from reclamaciones.caso import Caso
from reclamaciones.cierre import Impedimento
from reclamaciones.contenido import Aportacion, PedidoDeReclamacion, TablasDeCodigos
from reclamaciones.models import (
    AccionPendiente,
    Comunicacion,
    DetalleResolucion,
    DeUnSector,
    Documento,
    Resolucion,
    Subtipo,
    clave_de,
)

EN_TRAMITE = (Estado.ACEPTADA, Estado.PENDIENTE_INFORMACION)
MAX_COMUNICACIONES = 99
Clase = Comunicacion.Clase

SIN_ACCIONES = Condicion(lambda s: not s.ha_empezado(), "tiene una acción pendiente, y no se cierra con un compromiso")
CON_ACCIONES = Condicion(lambda s: s.ha_empezado(), "no tiene ninguna acción pendiente")
_CON_OTRA_ABIERTA: dict[str, str] = {
    Estado.PENDIENTE_INFORMACION: "solo puede haber una petición de información abierta"
}

INFORMAR = Accion(
    "Informar", RECLAMACIONES, formularios.Informar, "Se informa al comercializador, sin esperar respuesta."
)
PEDIR = Accion(
    "Pedir información",
    RECLAMACIONES,
    formularios.SolicitarInformacion,
    "Tendrá 20 días para responder.",
    impedida_en=_CON_OTRA_ABIERTA,
)
PEDIR_PARA_RETIPIFICAR = Accion(
    "Pedir datos para retipificar",
    RECLAMACIONES,
    formularios.SolicitarRetipificacion,
    "Se piden los campos mínimos que faltan para el nuevo subtipo. Tendrá 20 días para responder.",
    impedida_en=_CON_OTRA_ABIERTA,
)
RETIRAR = Accion(
    "Retirar la petición",
    RECLAMACIONES,
    formularios.RetirarPeticion,
    "Se le dice al comercializador que ya no hace falta.",
    impedida_en={Estado.ACEPTADA: "no tiene ninguna petición de información abierta"},
)
RETIPIFICAR = Accion("Retipificar", RECLAMACIONES, formularios.Retipificar, "Se corrige el subtipo y se comunica.")
ANOTAR = Accion("Anotar acción", RECLAMACIONES, formularios.AnotarAccion, "No se podrá cerrar hasta completarla.")
COMPLETAR = Accion("Completar acción", RECLAMACIONES, formularios.CompletarAccion, tono="principal")
CERRAR = Accion(
    "Cerrar", RECLAMACIONES, formularios.Cerrar, "Se envía la resolución. No se puede deshacer.", "principal"
)


@dataclass(frozen=True, kw_only=True)
class Pasos(tablas.Pasos):
    comunicar: Callable[[Any, Tramite, Comunicacion, Sequence[Documento]], None]
    cerrar: Callable[[Any, Tramite, Resolucion, Sequence[Documento]], None]


@dataclass(frozen=True, kw_only=True)
class Plazos(tablas.Plazos):
    # The retailer's, from the day on which a request for information reaches the outbox.
    aportar: timedelta
    # The earliest of those that apply.
    cerrar: Sequence[Callable[[Any, Tramite], date | None]]


class Adjuntos(TypedDict, total=False):
    # Links, separated by spaces.
    documento_url: str
    documento_tipo: str


class Reclamacion(Proceso):
    PEDIDO: ClassVar[type[PedidoDeReclamacion]]
    PASOS: ClassVar[Pasos]
    PLAZOS: ClassVar[Plazos]
    # The results that it may be closed with, and what each needs.
    RESULTADOS: ClassVar[Mapping[str, Impedimento]]
    # Which of `MENSAJES` carries its communications.
    COMUNICA_CON: ClassVar[str]
    TABLAS: ClassVar[TablasDeCodigos]
    # The name under which each master table lends its labels, and the XML fields that carry its codes.
    ETIQUETAS: ClassVar[Mapping[str, tuple[type[DeUnSector], Sequence[str]]]]

    SEGUIMIENTO_CORRIGE_CUPS = True
    SE_AFECTAN_ENTRE_SI = False
    PLANTILLA = "reclamacion"
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.CERRADA)
    FORMULARIOS = {"aceptar": FormularioDeAccion}
    PERMISOS = {"aceptar": RECLAMACIONES, "rechazar": RECLAMACIONES}

    pedido: PedidoDeReclamacion

    class Meta(MetaProceso):
        verbose_name = "reclamación"
        verbose_name_plural = "reclamaciones"

    @property
    def caso(self) -> Caso:
        return Caso(self, self.pedido)

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        """A claim goes on whatever happens to the others on its point."""

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.abierta:
            plazos[Plazo.CIERRE] = min(filter(None, (limite(self, t) for limite in self.PLAZOS.cerrar)))
        if self.estado in EN_TRAMITE:
            self.limite_fin = plazos[Plazo.CIERRE]
        if self.limite_espera:
            plazos[Plazo.INFORMACION] = self.limite_espera
        return plazos

    # Communications

    @transicion("Información enviada", de=EN_TRAMITE, accion=INFORMAR)
    def informar(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        self._comunicar(t, Clase.INFORMACION, texto, adjuntos)
        return texto

    @transicion(
        "Información solicitada", de=Estado.ACEPTADA, a=Estado.PENDIENTE_INFORMACION, si=[SIN_ANULACION], accion=PEDIR
    )
    def solicitar_informacion(self, t: Tramite, *, tipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        return self._pedir(t, Clase.PETICION, texto, adjuntos, tipo_informacion=tipo)

    @transicion(
        "Información solicitada para retipificar",
        de=Estado.ACEPTADA,
        a=Estado.PENDIENTE_INFORMACION,
        si=[SIN_ANULACION],
        accion=PEDIR_PARA_RETIPIFICAR,
    )
    def solicitar_retipificacion(self, t: Tramite, *, subtipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        tipo = self._otro_subtipo(subtipo).tipo.codigo
        return self._pedir(t, Clase.PETICION_PARA_RETIPIFICAR, texto, adjuntos, tipo=tipo, subtipo=subtipo)

    @transicion("Petición retirada", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA, accion=RETIRAR)
    def retirar_peticion(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        pedida = self._terminar_peticion(retirada_el=t.hoy).momento.astimezone(t.distribuidora.zona)
        aviso = f"Se retira la petición de información del {dia(pedida)}: no hace falta responderla. {texto}"
        self._comunicar(t, Clase.INFORMACION, aviso, adjuntos)
        return texto

    @transicion("Retipificada", de=EN_TRAMITE, si=[SIN_ANULACION], accion=RETIPIFICAR)
    def retipificar(self, t: Tramite, *, subtipo: str, texto: str = "", **adjuntos: Unpack[Adjuntos]) -> str:
        nuevo, anterior, caso = self._otro_subtipo(subtipo), self.tipo, self.caso
        if faltan := ", ".join(caso.faltan_de(nuevo)):
            causa = f"El subtipo {subtipo} necesita campos mínimos que no constan: {faltan}. Pídalos antes."
            raise ErrorDeNegocio(causa, codigo="sin_campos_minimos", campo="subtipo")
        if (peticion := caso.peticiones().last()) and caso.era_para_retipificar(peticion, nuevo):
            if peticion.abierta:
                self.saldar_peticion(t)
            else:
                self._terminar_peticion(saldada_el=peticion.saldada_el or t.hoy)
        self._comunicar(t, Clase.RETIPIFICACION, texto, adjuntos, tipo=nuevo.tipo.codigo, subtipo=subtipo)
        self.tipo = subtipo
        return frases(f"Del subtipo {anterior} al {nuevo}", texto)

    @transicion("Petición saldada al retipificar", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA)
    def saldar_peticion(self, t: Tramite) -> None:
        self._terminar_peticion(saldada_el=t.hoy)

    def _comunicar(self, t: Tramite, clase: str, texto: str, adjuntos: Adjuntos, **campos: Any) -> None:
        numero = self.caso.comunicaciones().count() + 1
        # An open request keeps the last number for its withdrawal.
        if numero + (self.limite_espera is not None) > MAX_COMUNICACIONES:
            raise ErrorDeNegocio(
                f"Una reclamación admite {MAX_COMUNICACIONES} comunicaciones como máximo, "
                "contando la que retiraría una petición abierta.",
                codigo="demasiadas_comunicaciones",
            )
        campos |= {"numero": numero, "clase": str(clase), "momento": t.ahora, "autor": t.actor.nombre, "texto": texto}
        comunicacion = Comunicacion.objects.create(solicitud_id=self.pk, **campos)
        self.PASOS.comunicar(self, t, comunicacion, self._adjuntar(adjuntos, comunicacion))

    def _adjuntar(self, adjuntos: Adjuntos, comunicacion: Comunicacion | None = None) -> list[Documento]:
        return Documento.objects.bulk_create(
            Documento(solicitud_id=self.pk, comunicacion=comunicacion, tipo=adjuntos["documento_tipo"], url=url)
            for url in adjuntos.get("documento_url", "").split()
        )

    def _pedir(self, t: Tramite, clase: str, texto: str, adjuntos: Adjuntos, **campos: Any) -> str:
        self.limite_espera = limite = t.hoy + self.PLAZOS.aportar
        previos = self.caso.seguimientos().count()
        self._comunicar(t, clase, texto, adjuntos, limite=limite, seguimientos_previos=previos, **campos)
        return frases(texto, f"Puede responder hasta el {dia(limite)}")

    def _terminar_peticion(self, **como: date) -> Comunicacion:
        peticion = self.caso.peticiones().latest("numero")
        Comunicacion.objects.filter(pk=peticion.pk).update(**como)
        self.limite_espera = None
        return peticion

    def _otro_subtipo(self, codigo: str) -> Subtipo:
        if codigo == self.tipo:
            raise ErrorDeNegocio(f"La reclamación ya es del subtipo {codigo}.", codigo="mismo_subtipo", campo="subtipo")
        return Subtipo.objects.get(pk=clave_de(self.SECTOR, codigo))

    # The retailer's information

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.caso.seguimientos().filter(huella=seguimiento.huella).exists():
            return False
        if self.estado not in EN_TRAMITE:
            raise NoEntra(f"La reclamación {self} no admite información: su estado es «{self.get_estado_display()}».")
        ultima = self.caso.peticiones().last()
        # An answer may cross with our withdrawal, and then it is kept as information.
        if self.PEDIDO.aportacion(seguimiento.datos).es_respuesta and (ultima is None or ultima.respondida_el):
            raise NoEntra(f"Responde a una petición de información, y {self} no tiene ninguna abierta.")
        return True

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        aportacion = self.PEDIDO.aportacion(seguimiento.datos)
        if self.limite_espera is None or aportacion.es_respuesta is False:
            t.anotar(self, "aportar_informacion", "Información aportada", aportacion.texto)
        elif self._es_anterior_a_la_peticion(t, seguimiento, aportacion):
            detalle = frases("Es anterior a la petición abierta, y no la responde", aportacion.texto)
            t.anotar(self, "aportar_informacion", "Información aportada", detalle)
        else:
            self.recibir_respuesta(t, seguimiento)
        if aportacion.cups not in ("", self.cups):
            self._corregir_cups(t, aportacion.cups)

    @transicion("Petición respondida", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA)
    def recibir_respuesta(self, t: Tramite, seguimiento: Seguimiento) -> str:
        self._terminar_peticion(respondida_el=seguimiento.recibido_en.date())
        return self.PEDIDO.aportacion(seguimiento.datos).texto

    def _es_anterior_a_la_peticion(self, t: Tramite, seguimiento: Seguimiento, aportacion: Aportacion) -> bool:
        """By days, since clocks differ. Its own date counts only if there was another request that it may answer."""
        *anteriores, abierta = self.caso.peticiones()
        dias = [seguimiento.recibido_en.date(), *([aportacion.fecha] if anteriores and aportacion.fecha else [])]
        return min(dias) < abierta.momento.astimezone(t.distribuidora.zona).date()

    def _corregir_cups(self, t: Tramite, cups: str) -> None:
        if punto := t.punto(cups, self.SECTOR):
            detalle = f"Pasa del {self.cups} al {cups}." if self.cups else f"Es el {cups}."
            t.trasladar(self, punto)
            t.anotar(self, "corregir_cups", "CUPS aportado", detalle)
        else:
            detalle = f"El CUPS {cups} no es de esta distribuidora, y cuenta como no aportado."
            t.anotar(self, "descartar_cups", "CUPS desconocido", detalle)

    # Pending actions

    @transicion("Acción anotada", de=EN_TRAMITE, si=[SIN_ANULACION], accion=ANOTAR)
    def anotar_accion(self, t: Tramite, *, texto: str) -> str:
        numero = AccionPendiente.objects.filter(solicitud_id=self.pk).count() + 1
        self.trabajos_iniciados = True
        return str(AccionPendiente.objects.create(solicitud_id=self.pk, numero=numero, texto=texto, anotada_el=t.hoy))

    @transicion("Acción completada", de=EN_TRAMITE, si=[CON_ACCIONES], accion=COMPLETAR)
    def completar_accion(self, t: Tramite, *, numero: str) -> str:
        accion = AccionPendiente.objects.get(solicitud_id=self.pk, numero=int(numero))
        accion.completada_el = t.hoy
        accion.save()
        self.trabajos_iniciados = bool(self.caso.acciones_por_completar())
        return str(accion)

    # Closure

    def resultados_impedidos(self, hoy: date) -> dict[str, str]:
        """The results that it cannot be closed with now, and why."""
        ultima = self.caso.peticiones().last()
        return {codigo: causa for codigo, regla in self.RESULTADOS.items() if (causa := regla(self.caso, ultima, hoy))}

    @transicion("Cerrada", de=EN_TRAMITE, a=Estado.CERRADA, si=[SIN_ANULACION, SIN_ACCIONES], accion=CERRAR)
    def cerrar(
        self,
        t: Tramite,
        *,
        resultado: str,
        texto: str,
        detalle: str = "",
        importe: Decimal | None = None,
        **adjuntos: Unpack[Adjuntos],
    ) -> str:
        rotulo = t.codigos.rotulo(self.TABLAS.resultado, resultado)
        if impedimento := self.RESULTADOS[resultado](self.caso, self.caso.peticiones().last(), t.hoy):
            causa = f"No se puede cerrar como «{rotulo}»: {impedimento}."
            raise ErrorDeNegocio(causa, codigo="resultado_impedido", campo="resultado")
        elegido = DetalleResolucion.objects.get(pk=clave_de(self.SECTOR, detalle)) if detalle else None
        if elegido and elegido.resultado != resultado:
            causa = f"El detalle {detalle} es del resultado {elegido.resultado}, no del {resultado}."
            raise ErrorDeNegocio(causa, codigo="detalle_de_otro_resultado", campo="detalle")
        self.motivo, self.fecha_fin = resultado, t.hoy
        resolucion = Resolucion.objects.create(
            solicitud_id=self.pk,
            texto=texto,
            detalle=detalle,
            nombre_del_detalle=elegido.nombre if elegido else "",
            importe=importe,
        )
        self.PASOS.cerrar(self, t, resolucion, self._adjuntar(adjuntos))
        return frases(rotulo, str(elegido or ""), texto)

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        if self.estado == Estado.CERRADA:
            return codigos.rotulo(self.TABLAS.resultado, self.motivo)
        return super().rotulo_de_motivo(codigos)
