"""A claim of either sector, from its reception to its closure."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar, TypedDict, Unpack

from atr.flujos.revision import SIN_ANULACION, Revisable
from atr.formatos.datos import Datos, NoEntra
from atr.models import Estado, Plazo, Seguimiento
from atr.nucleo import formularios as comunes
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.fechas import dia
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import MetaProceso, Proceso
from atr.nucleo.tramite import Tramite
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models.agentes import HABILES_PARA_CERRAR
from maestras.tablas.codigos import Codigos
from reclamaciones import cierre, formularios, peticiones
from reclamaciones.campos_minimos import Campos
from reclamaciones.contenido import Aportacion, Clasificacion, Planteamiento, TablasDeCodigos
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
from reclamaciones.peticiones import PLAZO_DE_INFORMACION

EN_TRAMITE = (Estado.ACEPTADA, Estado.PENDIENTE_INFORMACION)
MAX_COMUNICACIONES = 99
Clase = Comunicacion.Clase

SIN_PETICION = Condicion(lambda s: s.limite_espera is None, "solo puede haber una petición de información abierta")
CON_PETICION = Condicion(lambda s: s.limite_espera is not None, "no tiene ninguna petición de información abierta")
SIN_ACCIONES = Condicion(lambda s: not s.ha_empezado(), "tiene una acción pendiente, y no se cierra con un compromiso")
CON_ACCIONES = Condicion(lambda s: s.ha_empezado(), "no tiene ninguna acción pendiente")


class Adjuntos(TypedDict, total=False):
    # Links, separated by spaces.
    documento_url: str
    documento_tipo: str


def _accion(titulo: str, formulario: Any, ayuda: str, tono: str = "") -> Accion:
    return Accion(titulo, RECLAMACIONES, formulario, ayuda, tono)


class ReclamacionBase(Revisable):
    CAMPOS: ClassVar[Campos]
    TABLAS: ClassVar[TablasDeCodigos]
    # The name under which each master table lends its labels, and the XML fields that carry its codes.
    ETIQUETAS: ClassVar[dict[str, tuple[type[DeUnSector], Sequence[str]]]]
    # The schema of its communications.
    COMUNICA_CON: ClassVar[str]
    # The fields of its messages that its page tells in words of its own.
    YA_CONTADOS: ClassVar[Sequence[str]]
    SEGUIMIENTO_CORRIGE_CUPS = True
    SE_AFECTAN_ENTRE_SI = False
    PLANTILLA = "reclamacion"
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.CERRADA)
    FORMULARIOS = {"aceptar": comunes.FormularioDeAccion}
    PERMISOS = {"aceptar": RECLAMACIONES, "rechazar": RECLAMACIONES}

    class Meta(MetaProceso):
        pass

    # What each sector reads and writes in its own way

    @property
    def planteamiento(self) -> Planteamiento:
        raise NotImplementedError

    def leer_aportacion(self, datos: Datos) -> Aportacion:
        raise NotImplementedError

    @cached_property
    def contenido(self) -> Datos:
        """What tells it from another claim, besides its sender, CUPS and subtype."""
        raise NotImplementedError

    def enviar_comunicacion(self, t: Tramite, comunicacion: Comunicacion, documentos: Sequence[Documento]) -> None:
        raise NotImplementedError

    def enviar_cierre(self, t: Tramite, resolucion: Resolucion, documentos: Sequence[Documento]) -> None:
        raise NotImplementedError

    def campos_exigidos(self, subtipo: Subtipo) -> list[str]:
        return [clave for clave in subtipo.campos_minimos if clave in self.CAMPOS]

    def habiles_para_cerrar(self) -> int:
        return HABILES_PARA_CERRAR

    # What the claim holds

    @property
    def retipificada(self) -> bool:
        return self.tipo != self.planteamiento.clasificacion.subtipo

    @property
    def clasificacion_actual(self) -> Clasificacion:
        if not self.retipificada:
            return self.planteamiento.clasificacion
        ultima = self._comunicaciones().filter(clase=Clase.RETIPIFICACION).latest("numero")
        return Clasificacion(ultima.tipo, ultima.subtipo)

    def aportado(self) -> list[Datos]:
        """The claim itself, and every follow-up."""
        if self.estado == Estado.RECIBIDA:
            return [self.datos]
        return [self.datos, *self._seguimientos().values_list("datos", flat=True)]

    def ultimo_valor(self, clave: str) -> Any:
        """The last that the retailer gave for one of `CAMPOS`, or None."""
        return next(reversed(self.CAMPOS.valores(clave, self.aportado())), None)

    def campos_de(self, subtipo: Subtipo, aportado: Sequence[Datos]) -> list[tuple[str, bool]]:
        """The name of each minimum field, and whether it is there. A follow-up's CUPS counts once it is the claim's."""
        return [
            (self.CAMPOS[clave].nombre, bool(self.cups) if clave == "cups" else self.CAMPOS.consta(clave, aportado))
            for clave in self.campos_exigidos(subtipo)
        ]

    def faltan_de(self, subtipo: Subtipo) -> list[str]:
        return [nombre for nombre, consta in self.campos_de(subtipo, self.aportado()) if not consta]

    def faltan_para(self, subtipo: str) -> list[str]:
        fila = Subtipo.objects.filter(pk=clave_de(self.SECTOR, subtipo)).first()
        return self.faltan_de(fila) if fila else []

    def es_igual_a(self, otra: Any) -> bool:
        """Equal in all but reference, date and hour. A retipified claim also equals a resend of its first self."""
        if self.contenido != otra.contenido or self.emisor != otra.emisor:
            return False
        original = otra.planteamiento.clasificacion.subtipo
        return bool(self.tipo == otra.tipo or (not self.retipificada and self.tipo == original))

    def gemela(self) -> "ReclamacionBase | None":
        otras = type(self).objects.filter(proceso=self.proceso, cups=self.cups, tipo=self.tipo, abierta=True)
        return next((otra for otra in otras.exclude(pk=self.pk) if self.es_igual_a(otra)), None)

    def ultima_peticion(self) -> Comunicacion | None:
        return self._peticiones().last()

    def tiene_lo_pedido(self, peticion: Comunicacion) -> bool:
        """Whether it has come since, as an answer or not."""
        if peticion.subtipo:
            return not self.faltan_para(peticion.subtipo)
        aportado, primero = self.aportado(), 1 + peticion.seguimientos_previos
        if peticion.tipo_informacion == peticiones.INFORMACION_INCOHERENTE and self._llego_el_cups(aportado[:primero]):
            return True
        return peticiones.traen_lo_pedido(peticion.tipo_informacion, self.CAMPOS, aportado[primero:])

    def _llego_el_cups(self, anteriores: Sequence[Datos]) -> bool:
        return bool(self.cups) and not any(c.startswith(self.cups) for c in self.CAMPOS.valores("cups", anteriores))

    def acciones_por_completar(self) -> list[AccionPendiente]:
        return list(AccionPendiente.objects.filter(solicitud_id=self.pk, completada_el=None))

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        if self.estado == Estado.CERRADA:
            return codigos.rotulo(self.TABLAS.resultado, self.motivo)
        return super().rotulo_de_motivo(codigos)

    def _comunicaciones(self) -> Any:
        return Comunicacion.objects.filter(solicitud_id=self.pk)

    def _peticiones(self) -> Any:
        return self._comunicaciones().filter(limite__isnull=False)

    def _seguimientos(self) -> Any:
        return Seguimiento.objects.filter(solicitud_id=self.pk)

    # Deadlines

    def limite_para_cerrar(self, t: Tramite) -> date:
        habiles = min(self.habiles_para_cerrar(), t.distribuidora.dias_de_reclamacion)
        limite = t.calendario.sumar_habiles(self.fecha_recepcion, habiles)
        return min(limite, self.planteamiento.limite_legal or limite)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.abierta:
            plazos[Plazo.CIERRE] = self.limite_para_cerrar(t)
        if self.estado in EN_TRAMITE:
            self.limite_fin = plazos[Plazo.CIERRE]
        if self.limite_espera:
            plazos[Plazo.INFORMACION] = self.limite_espera
        return plazos

    # Reception

    def recibir(self, t: Tramite) -> None:
        planteamiento = self.planteamiento
        self.tipo = planteamiento.clasificacion.subtipo
        if persona := planteamiento.reclamante or planteamiento.cliente:
            self.nombrar(persona.documento, persona.nombre, *persona.apellidos)
        super().recibir(t)

    def al_avanzar_otra(self, t: Tramite, otra: Proceso) -> None:
        """A claim goes on whatever happens to the others on its point."""

    # Communications

    def _comunicar(self, t: Tramite, clase: str, texto: str, adjuntos: Adjuntos, **campos: Any) -> None:
        numero = self._comunicaciones().count() + 1
        # An open request keeps the last number for its withdrawal.
        if numero + (self.limite_espera is not None) > MAX_COMUNICACIONES:
            raise ErrorDeNegocio(
                f"Una reclamación admite {MAX_COMUNICACIONES} comunicaciones como máximo, "
                "contando la que retiraría una petición abierta."
            )
        comunicacion = Comunicacion.objects.create(
            solicitud_id=self.pk,
            numero=numero,
            clase=str(clase),
            momento=t.ahora,
            autor=t.actor.nombre,
            texto=texto,
            **campos,
        )
        self.enviar_comunicacion(t, comunicacion, self._adjuntar(adjuntos, comunicacion))

    def _adjuntar(self, adjuntos: Adjuntos, comunicacion: Comunicacion | None = None) -> list[Documento]:
        return Documento.objects.bulk_create(
            Documento(solicitud_id=self.pk, comunicacion=comunicacion, tipo=adjuntos["documento_tipo"], url=url)
            for url in adjuntos.get("documento_url", "").split()
        )

    def _pedir(self, t: Tramite, clase: str, texto: str, adjuntos: Adjuntos, **campos: Any) -> str:
        self.limite_espera = limite = t.hoy + PLAZO_DE_INFORMACION
        previos = self._seguimientos().count()
        self._comunicar(t, clase, texto, adjuntos, limite=limite, seguimientos_previos=previos, **campos)
        return frases(texto, f"Puede responder hasta el {dia(limite)}")

    def _terminar_peticion(self, **como: date) -> Comunicacion:
        peticion: Comunicacion = self._peticiones().last()
        self._peticiones().filter(pk=peticion.pk).update(**como)
        self.limite_espera = None
        return peticion

    def _otro_subtipo(self, codigo: str) -> Subtipo:
        if codigo == self.tipo:
            raise ErrorDeNegocio(f"La reclamación ya es del subtipo {codigo}.")
        return Subtipo.objects.get(pk=clave_de(self.SECTOR, codigo))

    @transicion(
        "Información enviada",
        de=EN_TRAMITE,
        accion=_accion("Informar", formularios.Informar, "Se informa al comercializador, sin esperar respuesta."),
    )
    def informar(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        self._comunicar(t, Clase.INFORMACION, texto, adjuntos)
        return texto

    @transicion(
        "Información solicitada",
        de=EN_TRAMITE,
        a=Estado.PENDIENTE_INFORMACION,
        si=[SIN_ANULACION, SIN_PETICION],
        accion=_accion("Pedir información", formularios.SolicitarInformacion, "Tendrá 20 días para responder."),
    )
    def solicitar_informacion(self, t: Tramite, *, tipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        return self._pedir(t, Clase.PETICION, texto, adjuntos, tipo_informacion=tipo)

    @transicion(
        "Información solicitada para retipificar",
        de=EN_TRAMITE,
        a=Estado.PENDIENTE_INFORMACION,
        si=[SIN_ANULACION, SIN_PETICION],
        accion=_accion(
            "Pedir datos para retipificar",
            formularios.SolicitarRetipificacion,
            "Se piden los campos mínimos que faltan para el nuevo subtipo. Tendrá 20 días para responder.",
        ),
    )
    def solicitar_retipificacion(self, t: Tramite, *, subtipo: str, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        tipo = self._otro_subtipo(subtipo).tipo.codigo
        return self._pedir(t, Clase.PETICION_PARA_RETIPIFICAR, texto, adjuntos, tipo=tipo, subtipo=subtipo)

    @transicion(
        "Petición retirada",
        de=EN_TRAMITE,
        a=Estado.ACEPTADA,
        si=[CON_PETICION],
        accion=_accion(
            "Retirar la petición", formularios.RetirarPeticion, "Se le dice al comercializador que ya no hace falta."
        ),
    )
    def retirar_peticion(self, t: Tramite, *, texto: str, **adjuntos: Unpack[Adjuntos]) -> str:
        pedida = self._terminar_peticion(retirada_el=t.hoy).momento.astimezone(t.distribuidora.zona)
        aviso = f"Se retira la petición de información del {dia(pedida)}: no hace falta responderla. {texto}"
        self._comunicar(t, Clase.INFORMACION, aviso, adjuntos)
        return texto

    @transicion(
        "Retipificada",
        de=EN_TRAMITE,
        si=[SIN_ANULACION],
        accion=_accion("Retipificar", formularios.Retipificar, "Se corrige el subtipo y se comunica."),
    )
    def retipificar(self, t: Tramite, *, subtipo: str, texto: str = "", **adjuntos: Unpack[Adjuntos]) -> str:
        nuevo, anterior = self._otro_subtipo(subtipo), self.tipo
        if faltan := self.faltan_de(nuevo):
            raise ErrorDeNegocio(
                f"El subtipo {subtipo} necesita campos mínimos que no constan: {', '.join(faltan)}. Pídalos antes."
            )
        if (peticion := self.ultima_peticion()) and self._era_para_retipificar(peticion, nuevo):
            if peticion.abierta:
                self.saldar_peticion(t)
            else:
                self._terminar_peticion(saldada_el=peticion.saldada_el or t.hoy)
        self._comunicar(t, Clase.RETIPIFICACION, texto, adjuntos, tipo=nuevo.tipo.codigo, subtipo=subtipo)
        self.tipo = subtipo
        return frases(f"Del subtipo {anterior} al {nuevo}", texto)

    def _era_para_retipificar(self, peticion: Comunicacion, nuevo: Subtipo) -> bool:
        if peticion.subtipo:
            return True
        pedidos = peticiones.campos_pedidos(peticion.tipo_informacion)
        return not pedidos.isdisjoint(nuevo.campos_minimos) and self.tiene_lo_pedido(peticion)

    @transicion("Petición saldada al retipificar", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA)
    def saldar_peticion(self, t: Tramite) -> None:
        self._terminar_peticion(saldada_el=t.hoy)

    # Follow-ups

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self._seguimientos().filter(huella=seguimiento.huella).exists():
            return False
        if self.estado not in EN_TRAMITE:
            raise NoEntra(f"La reclamación {self} no admite información: su estado es «{self.get_estado_display()}».")
        ultima = self.ultima_peticion()
        # An answer may cross with our withdrawal, and then it is kept as information.
        if self.leer_aportacion(seguimiento.datos).es_respuesta and (ultima is None or ultima.respondida_el):
            raise NoEntra(f"Responde a una petición de información, y {self} no tiene ninguna abierta.")
        return True

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        aportacion = self.leer_aportacion(seguimiento.datos)
        if self.limite_espera is None or aportacion.es_respuesta is False:
            t.anotar(self, "aportar_informacion", "Información aportada", aportacion.texto)
        elif self._es_anterior_a_la_peticion(t, seguimiento, aportacion):
            detalle = frases("Es anterior a la petición abierta, y no la responde", aportacion.texto)
            t.anotar(self, "aportar_informacion", "Información aportada", detalle)
        else:
            self.recibir_respuesta(t, seguimiento)
        if aportacion.cups not in ("", self.cups):
            self._corregir_cups(t, aportacion.cups)

    def _es_anterior_a_la_peticion(self, t: Tramite, seguimiento: Seguimiento, aportacion: Aportacion) -> bool:
        """By days, since clocks differ. Its own date counts only if there was another request that it may answer."""
        *anteriores, abierta = self._peticiones()
        dias = [seguimiento.recibido_en.date(), *([aportacion.fecha] if anteriores and aportacion.fecha else [])]
        return bool(min(dias) < abierta.momento.astimezone(t.distribuidora.zona).date())

    @transicion("Petición respondida", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA)
    def recibir_respuesta(self, t: Tramite, seguimiento: Seguimiento) -> str:
        self._terminar_peticion(respondida_el=seguimiento.recibido_en.date())
        return self.leer_aportacion(seguimiento.datos).texto

    def _corregir_cups(self, t: Tramite, cups: str) -> None:
        if punto := t.punto(cups, self.SECTOR):
            detalle = f"Pasa del {self.cups} al {cups}." if self.cups else f"Es el {cups}."
            t.trasladar(self, punto)
            t.anotar(self, "corregir_cups", "CUPS aportado", detalle)
        else:
            detalle = f"El CUPS {cups} no es de esta distribuidora, y cuenta como no aportado."
            t.anotar(self, "descartar_cups", "CUPS desconocido", detalle)

    # Pending actions

    @transicion(
        "Acción anotada",
        de=EN_TRAMITE,
        si=[SIN_ANULACION],
        accion=_accion("Anotar acción", formularios.AnotarAccion, "No se podrá cerrar hasta completarla."),
    )
    def anotar_accion(self, t: Tramite, *, texto: str) -> str:
        numero = AccionPendiente.objects.filter(solicitud_id=self.pk).count() + 1
        self.trabajos_iniciados = True
        return str(AccionPendiente.objects.create(solicitud_id=self.pk, numero=numero, texto=texto, anotada_el=t.hoy))

    @transicion(
        "Acción completada",
        de=EN_TRAMITE,
        si=[CON_ACCIONES],
        accion=_accion("Completar acción", formularios.CompletarAccion, "", "principal"),
    )
    def completar_accion(self, t: Tramite, *, numero: str) -> str:
        accion = AccionPendiente.objects.get(solicitud_id=self.pk, numero=int(numero))
        accion.completada_el = t.hoy
        accion.save()
        self.trabajos_iniciados = bool(self.acciones_por_completar())
        return str(accion)

    # Closure

    @transicion(
        "Cerrada",
        de=EN_TRAMITE,
        a=Estado.CERRADA,
        si=[SIN_ANULACION, SIN_ACCIONES],
        accion=_accion("Cerrar", formularios.Cerrar, "Se envía la resolución. No se puede deshacer.", "principal"),
    )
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
        if impedimento := cierre.impedimentos(self, t.hoy)[resultado]:
            raise ErrorDeNegocio(f"No se puede cerrar como «{rotulo}»: {impedimento}.")
        elegido = DetalleResolucion.objects.get(pk=clave_de(self.SECTOR, detalle)) if detalle else None
        if elegido and elegido.resultado != resultado:
            raise ErrorDeNegocio(f"El detalle {detalle} es del resultado {elegido.resultado}, no del {resultado}.")
        self.motivo, self.fecha_fin = resultado, t.hoy
        resolucion = Resolucion.objects.create(
            solicitud_id=self.pk,
            texto=texto,
            detalle=detalle,
            nombre_del_detalle=elegido.nombre if elegido else "",
            importe=importe,
        )
        self.enviar_cierre(t, resolucion, self._adjuntar(adjuntos))
        return frases(rotulo, str(elegido or ""), texto)
