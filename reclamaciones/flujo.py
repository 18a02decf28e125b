"""The flowchart of a claim of either sector, from its acceptance to its closure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, ClassVar, TypedDict, Unpack

from atr.formatos.datos import NoEntra
from atr.models import Estado, Plazo, Seguimiento
from atr.nucleo import tablas
from atr.nucleo.acciones import Segun, frases, transicion
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import FormularioDeAccion
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import SIN_ANULACION, MetaProceso, Proceso, Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import Codigos
from reclamaciones import acciones, cierre
from reclamaciones.caso import Caso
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
_SEGUN_LA_PETICION = Segun(
    lambda s: s.limite_espera is None, Estado.ACEPTADA, Estado.PENDIENTE_INFORMACION, seguro_desde=[Estado.ACEPTADA]
)


@dataclass(frozen=True, kw_only=True)
class Pasos(tablas.Pasos):
    comunicar: Callable[[Any, Tramite, Comunicacion, Sequence[Documento]], None]
    cerrar: Callable[[Any, Tramite, Resolucion, Sequence[Documento]], None]
    # Whether a retailer's messages bring its data.
    con_comercializador: bool = True


@dataclass(frozen=True, kw_only=True)
class Plazos(tablas.Plazos):
    # The retailer's, from the day on which a request for information leaves the outbox.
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
    RESULTADOS: ClassVar[Mapping[str, cierre.Impedimento]]
    # The resolution details that its table has, and are not offered.
    DETALLES_AJENOS: ClassVar[Sequence[str]] = ()
    # Which of `MENSAJES` carries its communications.
    COMUNICA_CON: ClassVar[str]
    TABLAS: ClassVar[TablasDeCodigos]
    # The name under which each master table lends its labels, and the XML fields that carry its codes.
    ETIQUETAS: ClassVar[Mapping[str, tuple[type[DeUnSector], Sequence[str]]]]

    SEGUIMIENTO_CORRIGE_CUPS = True
    SE_AFECTAN_ENTRE_SI = False
    PLANTILLA = "reclamacion"
    CAMINO: ClassVar[Sequence[str]] = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.CERRADA)
    FORMULARIOS = {"aceptar": FormularioDeAccion}
    PERMISOS = dict.fromkeys(("aceptar", "rechazar", "citar", "anular_visita"), RECLAMACIONES)

    pedido: PedidoDeReclamacion

    class Meta(MetaProceso):
        verbose_name = "reclamación"
        verbose_name_plural = "reclamaciones"

    @property
    def caso(self) -> Caso:
        return Caso(self, self.pedido)

    @property
    def ya_pagada(self) -> bool:
        """Before its closure."""
        return cierre.PAGO_ADELANTADO in self.expediente

    def ha_empezado(self) -> bool:
        """Annulled, it would leave that payment out of the accounts."""
        return self.trabajos_iniciados or self.ya_pagada

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        """A claim goes on whatever happens to the others on its point."""

    def calcular_plazos(self, t: Tramite) -> None:
        if self._state.adding:
            self.reclamante = self.pedido.planteamiento.clase_de_reclamante
        antes = self.limite_fin
        super().calcular_plazos(t)
        if antes and self.limite_fin and antes != self.limite_fin:
            detalle = f"Pasa del {dia(antes)} al {dia(self.limite_fin)}."
            t.anotar(self, "mover_plazo_de_cierre", "Plazo de cierre recalculado", detalle)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.abierta:
            plazos[Plazo.CIERRE] = self.limite_para_cerrar(t)
        if self.estado in EN_TRAMITE:
            self.limite_fin = plazos[Plazo.CIERRE]
        if self.limite_espera:
            plazos[Plazo.INFORMACION] = self.limite_espera
        return plazos

    def limite_para_cerrar(self, t: Tramite) -> date:
        return min(filter(None, (limite(self, t) for limite in self.PLAZOS.cerrar)))

    # Communications

    @transicion("Información enviada", de=EN_TRAMITE, accion=acciones.INFORMAR)
    def informar(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        self._comunicar(t, Clase.INFORMACION, texto, adjuntos)
        return texto

    @transicion(
        "Información solicitada",
        de=Estado.ACEPTADA,
        a=Estado.PENDIENTE_INFORMACION,
        si=acciones.PARA_PEDIR,
        accion=acciones.PEDIR,
    )
    def solicitar_informacion(self, t: Tramite, *, tipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        return self._pedir(t, Clase.PETICION, texto, adjuntos, tipo_informacion=tipo)

    @transicion(
        "Información solicitada para retipificar",
        de=Estado.ACEPTADA,
        a=Estado.PENDIENTE_INFORMACION,
        si=acciones.PARA_PEDIR,
        accion=acciones.PEDIR_PARA_RETIPIFICAR,
        paso="con_comercializador",
    )
    def solicitar_retipificacion(self, t: Tramite, *, subtipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        nuevo = self._otro_subtipo(subtipo)
        if not (faltan := self.caso.claves_que_faltan(nuevo)):
            causa = f"Ya tiene los campos mínimos del subtipo {subtipo}: retipifíquela sin pedir nada."
            raise ErrorDeNegocio(causa, codigo="nada_que_pedir", campo="subtipo")
        pedido = {"tipo": nuevo.tipo.codigo, "subtipo": subtipo, "campos_pedidos": faltan}
        return self._pedir(t, Clase.PETICION_PARA_RETIPIFICAR, texto, adjuntos, **pedido)

    @transicion(
        "Petición retirada",
        de=Estado.PENDIENTE_INFORMACION,
        a=Estado.ACEPTADA,
        si=[acciones.ADMITE_RETIRADA],
        accion=acciones.RETIRAR,
    )
    def retirar_peticion(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        pedida = self._terminar_peticion(retirada_el=t.hoy).momento.astimezone(t.distribuidora.zona)
        aviso = f"Se retira la petición de información del {dia(pedida)}: no hace falta responderla. {texto}"
        self._comunicar(t, Clase.INFORMACION, aviso, adjuntos)
        return texto

    @transicion("Retipificada", de=EN_TRAMITE, a=_SEGUN_LA_PETICION, si=[SIN_ANULACION], accion=acciones.RETIPIFICAR)
    def retipificar(self, t: Tramite, *, subtipo: str, texto: str = "", **adjuntos: Unpack[Adjuntos]) -> str:
        caso = self.caso
        if subtipo == self.tipo and caso.puede_mantener_el_subtipo():
            nuevo = Subtipo.objects.get(pk=clave_de(self.SECTOR, subtipo))
            tipo, hecho = caso.clasificacion.tipo, f"Se mantiene el subtipo {nuevo}"
            aviso = texto or frases(hecho)
        else:
            nuevo = self._otro_subtipo(subtipo)
            if faltan := ", ".join(caso.faltan_de(nuevo)):
                causa = f"El subtipo {subtipo} necesita campos mínimos que no constan: {faltan}. Pídalos antes."
                raise ErrorDeNegocio(causa, codigo="sin_campos_minimos", campo="subtipo")
            tipo, hecho, aviso = nuevo.tipo.codigo, f"Del subtipo {self.tipo} al {nuevo}", texto
        if (peticion := caso.peticiones().last()) and caso.era_para_retipificar(peticion, nuevo):
            hecho = frases(hecho, "Queda saldada la petición de información" if peticion.abierta else "")
            self._terminar_peticion(saldada_el=peticion.saldada_el or t.hoy)
        self._pasar_a(t, tipo, subtipo, aviso, adjuntos)
        return frases(hecho, texto)

    def _pasar_a(self, t: Tramite, tipo: str, subtipo: str, texto: str, adjuntos: Adjuntos) -> None:
        self._comunicar(t, Clase.RETIPIFICACION, texto, adjuntos, tipo=tipo, subtipo=subtipo)
        self.tipo = subtipo
        self.avisar_a(t, t.en_curso(self))

    def avisar_a(self, t: Tramite, vecinas: Sequence[Proceso]) -> None:
        """Whether it holds a cut depends on its type and its point, which change with no change of state."""
        for otra in vecinas:
            if otra.abierta:
                otra.al_avanzar_otra(t, self)

    def _apuntar(self, t: Tramite, clase: str, texto: str, **campos: Any) -> Comunicacion:
        numero = self.caso.comunicaciones().count() + 1
        campos |= {"numero": numero, "clase": str(clase), "momento": t.ahora, "autor": t.actor.nombre, "texto": texto}
        return Comunicacion.objects.create(solicitud_id=self.pk, **campos)

    def _comunicar(self, t: Tramite, clase: str, texto: str, adjuntos: Adjuntos, **campos: Any) -> None:
        comunicacion = self._apuntar(t, clase, texto, **campos)
        # The last numbers are kept for what it may need before it can close.
        reservadas = (self.limite_espera is not None) + bool(self.caso.peticiones_para_retipificar())
        if self.MENSAJES and comunicacion.numero + reservadas > MAX_COMUNICACIONES:
            raise ErrorDeNegocio(
                f"Una reclamación admite {MAX_COMUNICACIONES} comunicaciones como máximo, "
                "contando la que retiraría una petición abierta y la retipificación que se haya anunciado.",
                codigo="demasiadas_comunicaciones",
            )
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
        self.revisar_avisos(t)

    @transicion("Petición respondida", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA, paso="con_comercializador")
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
            anteriores = t.en_curso(self)
            t.trasladar(self, punto)
            t.anotar(self, "corregir_cups", "CUPS aportado", detalle)
            self.avisar_a(t, [*anteriores, *t.en_curso(self)])
        else:
            detalle = f"El CUPS {cups} no es de esta distribuidora, y cuenta como no aportado."
            t.anotar(self, "descartar_cups", "CUPS desconocido", detalle)

    # Pending actions

    @transicion("Acción anotada", de=EN_TRAMITE, si=[SIN_ANULACION], accion=acciones.ANOTAR)
    def anotar_accion(self, t: Tramite, *, texto: str, **plan: Any) -> str:
        """`plan` may give its kind, its owner and its day."""
        usuario = t.actor.usuario or self.asignada
        plan = {"responsable": usuario, "fecha": max(t.hoy, self.limite_para_cerrar(t))} | plan
        numero = self.caso.acciones().count() + 1
        self.trabajos_iniciados = True
        accion = AccionPendiente.objects.create(solicitud=self, numero=numero, texto=texto, anotada_el=t.hoy, **plan)
        return frases(str(accion), accion.plan)

    @transicion("Acción cambiada", de=EN_TRAMITE, si=[acciones.CON_ACCIONES], accion=acciones.CAMBIAR)
    def cambiar_accion(self, t: Tramite, *, numero: str, **plan: Any) -> str:
        accion = self.caso.acciones().filter(numero=int(numero))
        accion.update(**plan)
        cambiada = accion.get()
        return frases(str(cambiada), cambiada.plan)

    @transicion("Acción completada", de=EN_TRAMITE, si=[acciones.CON_ACCIONES], accion=acciones.COMPLETAR)
    def completar_accion(self, t: Tramite, *, numero: str) -> str:
        return self._terminar_accion(numero, completada_el=t.hoy)

    @transicion("Acción cancelada", de=EN_TRAMITE, si=[acciones.CON_ACCIONES], accion=acciones.CANCELAR)
    def cancelar_accion(self, t: Tramite, *, numero: str, texto: str, por_el_reclamante: bool = False) -> str:
        accion = self._terminar_accion(numero, cancelada_el=t.hoy, causa=texto, por_el_reclamante=por_el_reclamante)
        return frases(accion, "Por causa del reclamante" if por_el_reclamante else "", texto)

    def completar_la_de(self, t: Tramite, tipo: str) -> str:
        """The oldest pending action of that kind, if there is any. Return its line for the history."""
        if accion := next((una for una in self.caso.acciones_por_completar() if una.tipo == tipo), None):
            return f"Completa la acción {self._terminar_accion(str(accion.numero), completada_el=t.hoy)}"
        return ""

    def _terminar_accion(self, numero: str, **como: Any) -> str:
        accion = self.caso.acciones().filter(numero=int(numero))
        accion.update(**como)
        self.trabajos_iniciados = bool(self.caso.acciones_por_completar())
        return str(accion.get())

    # Closure

    def resultados_impedidos(self, hoy: date) -> dict[str, str]:
        """The results that it cannot be closed with now, and why."""
        ultima = self.caso.peticiones().last()
        return {codigo: causa for codigo, regla in self.RESULTADOS.items() if (causa := regla(self.caso, ultima, hoy))}

    @transicion("Cerrada", de=EN_TRAMITE, a=Estado.CERRADA, si=acciones.PARA_CERRAR, accion=acciones.CERRAR)
    def cerrar(
        self,
        t: Tramite,
        *,
        resultado: str,
        texto: str,
        detalle: str = "",
        importe: Decimal | None = None,
        fecha_pago: date | None = None,
        iban: str = "",
        aclarado: bool = False,
        **adjuntos: Unpack[Adjuntos],
    ) -> str:
        rotulo, ultima = t.codigos.rotulo(self.TABLAS.resultado, resultado), self.caso.peticiones().last()
        if impedimento := self.RESULTADOS[resultado](self.caso, ultima, t.hoy):
            causa = f"No se puede cerrar como «{rotulo}»: {impedimento}."
            raise ErrorDeNegocio(causa, codigo="resultado_impedido", campo="resultado")
        cierre.exigir_que_este_aclarado(self.caso, resultado, aclarado)
        importe, pagada_el = cierre.compensacion(self.caso, resultado, importe, fecha_pago, t.hoy)
        nombre, documento = self.caso.beneficiario() if importe else ("", "")
        elegido = DetalleResolucion.objects.get(pk=clave_de(self.SECTOR, detalle)) if detalle else None
        if elegido and elegido.resultado != resultado:
            causa = f"El detalle {detalle} es del resultado {elegido.resultado}, no del {resultado}."
            raise ErrorDeNegocio(causa, codigo="detalle_de_otro_resultado", campo="detalle")
        self.motivo, self.fecha_fin, self.compensacion = resultado, t.hoy, importe
        resolucion = Resolucion.objects.create(
            solicitud_id=self.pk,
            texto=texto,
            detalle=detalle,
            nombre_del_detalle=elegido.nombre if elegido else "",
            importe=importe,
            nombre=nombre[:250],
            documento=documento[:20],
            iban=(iban or self.caso.cuenta()) if importe else "",
            pagada_el=pagada_el,
        )
        self.PASOS.cerrar(self, t, resolucion, self._adjuntar(adjuntos))
        aclaracion = "Se da por aclarada la información incoherente" if aclarado else ""
        return frases(rotulo, str(elegido or ""), aclaracion, texto)

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        if self.estado == Estado.CERRADA:
            return codigos.rotulo(self.TABLAS.resultado, self.motivo)
        return super().rotulo_de_motivo(codigos)
