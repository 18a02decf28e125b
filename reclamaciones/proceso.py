"""A1_48: a claim, from its reception to its closure."""

from datetime import date, timedelta
from decimal import Decimal
from textwrap import shorten
from typing import Any

from atr.flujos import reglas
from atr.flujos.revision import SIN_ANULACION, Revisable
from atr.formatos.datos import Datos, NoEntra, huella, primero
from atr.models import Estado, Plazo, Seguimiento
from atr.nucleo import formularios as comunes
from atr.nucleo.acciones import Accion, Condicion, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.comprobaciones import Fallo, Veredicto, regla
from atr.nucleo.fechas import dia
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import MetaProceso
from atr.nucleo.tramite import Tramite
from atr.procesos.gas.mensajes import ACEPTADA, DeGas, con_etiqueta, resultado
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.tablas.codigos import Codigos
from reclamaciones import campos_minimos, cierre, formularios
from reclamaciones.models import AccionPendiente, Comunicacion, DetalleResolucion, Subtipo

PLAZO_DE_INFORMACION = timedelta(days=20)
EN_TRAMITE = (Estado.ACEPTADA, Estado.PENDIENTE_INFORMACION)
POR_INICIATIVA_PROPIA = "01"
MAX_COMUNICACIONES = 99
# What R74's description leaves for the cause.
MAX_CAUSA = 220
_NO_DISTINGUEN = ("comreferencenum", "reqdate", "reqhour", "claimtype", "claimsubtype")

SIN_PETICION = Condicion(lambda s: s.limite_espera is None, "solo puede haber una petición de información abierta")
SIN_ACCIONES = Condicion(lambda s: not s.ha_empezado(), "tiene una acción pendiente, y no se cierra con un compromiso")
CON_ACCIONES = Condicion(lambda s: s.ha_empezado(), "no tiene ninguna acción pendiente")


def _accion(titulo: str, formulario: Any, ayuda: str, tono: str = "") -> Accion:
    return Accion(titulo, RECLAMACIONES, formulario, ayuda, tono)


@regla("El subtipo pertenece al tipo")
def subtipo_del_tipo(s: "Reclamacion", t: Tramite) -> Veredicto:
    tipo = s.datos["claimtype"]
    pertenece = Subtipo.objects.filter(pk=s.tipo, tipo=tipo).exists()
    return pertenece or Fallo(f"el subtipo {s.tipo} no pertenece al tipo {tipo}")


@regla("Trae los campos mínimos de su subtipo")
def con_campos_minimos(s: "Reclamacion", t: Tramite) -> Veredicto:
    faltan = ", ".join(s.faltan_para(s.tipo))
    return not faltan or Fallo(shorten(f"faltan campos mínimos: {faltan}", MAX_CAUSA, placeholder="…"))


@regla("No es igual a otra reclamación en curso")
def sin_duplicar(s: "Reclamacion", t: Tramite) -> Veredicto:
    otras = t.en_curso(s, s.proceso) if s.cups else t.en_curso_sin_punto(s)
    # One that waits for review is no duplicate of those that came after it.
    return not any((s._state.adding or otra.pk < s.pk) and s.es_igual_a(otra) for otra in otras)


@registrar
class Reclamacion(DeGas, Revisable):
    CODIGO, NUMERO, TITULO = "A1_48", "48", "Reclamación"
    MENSAJE, SEGUIMIENTO = "A148", "A2648"
    ENVIA = ("A248", "A2548", "A348")
    HABILES_PARA_RESPONDER = 5
    RECHAZA_REFERENCIA_REPETIDA = False
    CAMPO_DE_TIPO, TABLA_DE_TIPO = "claimsubtype", "subtipo_reclamacion"
    CAMINO = (Estado.RECIBIDA, Estado.ACEPTADA, Estado.CERRADA)
    FORMULARIOS = {"aceptar": comunes.FormularioDeAccion}
    PERMISOS = {"aceptar": RECLAMACIONES, "rechazar": RECLAMACIONES}
    COMPROBACIONES = (
        ("R77", reglas.emisor_activo),
        ("R29", reglas.cups_conocido),
        ("R74", subtipo_del_tipo),
        ("R74", con_campos_minimos),
        ("R81", sin_duplicar),
    )

    class Meta(MetaProceso):
        verbose_name = "reclamación"
        verbose_name_plural = "reclamaciones"

    # What the claim holds

    @property
    def retipificada(self) -> bool:
        return self.tipo != self.datos["claimsubtype"]

    @property
    def clasificacion(self) -> Datos:
        """Its type and subtype now."""
        return {"claimtype": self.expediente.get("claimtype", self.datos["claimtype"]), "claimsubtype": self.tipo}

    def aportado(self) -> list[Datos]:
        """The A1 and every A26."""
        if self.estado == Estado.RECIBIDA:
            return [self.datos]
        return [self.datos, *Seguimiento.objects.filter(solicitud_id=self.pk).values_list("datos", flat=True)]

    def faltan_para(self, subtipo: str) -> list[str]:
        claves = Subtipo.objects.filter(pk=subtipo).values_list("campos_minimos", flat=True).first()
        return campos_minimos.faltan(claves or (), self.aportado())

    def es_igual_a(self, otra: Any) -> bool:
        """Equal in all but reference, date and hour. A retipified claim also equals a resend of its first self."""
        mismo_subtipo = self.tipo == otra.tipo or (not self.retipificada and self.tipo == otra.datos["claimsubtype"])
        return mismo_subtipo and self.emisor == otra.emisor and _contenido(self) == _contenido(otra)

    def gemela(self) -> "Reclamacion | None":
        otras = Reclamacion.objects.filter(proceso=self.proceso, cups=self.cups, tipo=self.tipo, abierta=True)
        return next((otra for otra in otras.exclude(pk=self.pk) if self.es_igual_a(otra)), None)

    def ultima_peticion(self) -> Comunicacion | None:
        return Comunicacion.objects.filter(solicitud_id=self.pk, limite__isnull=False).last()

    def acciones_por_completar(self) -> list[AccionPendiente]:
        return list(AccionPendiente.objects.filter(solicitud_id=self.pk, completada_el=None))

    def ha_empezado(self) -> bool:
        return bool(self.expediente.get("acciones_pendientes"))

    def rotulo_de_motivo(self, codigos: Codigos) -> str:
        if self.estado == Estado.CERRADA:
            return codigos.rotulo("resultado_reclamacion", self.motivo)
        return super().rotulo_de_motivo(codigos)

    def plazos_abiertos(self, t: Tramite) -> dict[Plazo, date]:
        plazos = super().plazos_abiertos(t)
        if self.estado in EN_TRAMITE:
            self.limite_fin = t.calendario.sumar_habiles(self.fecha_recepcion, t.distribuidora.dias_de_reclamacion)
            plazos[Plazo.CIERRE] = self.limite_fin
        if self.limite_espera:
            plazos[Plazo.INFORMACION] = self.limite_espera
        return plazos

    # A1 and A2

    def preparar(self, t: Tramite) -> None:
        if reclamante := self.datos.get("claimer"):
            partes = ("claimerfirstname", "claimerlastname", "claimersecondname", "claimerbusinessname")
            self.nombrar(reclamante["claimerid"]["claimerdocumentnum"], *map(reclamante["claimername"].get, partes))
        elif cliente := primero(self.datos, campos_minimos.REFERENCIA + "client"):
            partes = ("firstname", "familyname1", "familyname2", "businessName")
            self.nombrar(cliente["document"]["documentnum"], *map(cliente["name"].get, partes))

    def responder_con_aceptacion(self, t: Tramite, fecha: date | None) -> str:
        self.responder(t, "A2", resultado(t, ACEPTADA))
        return ""

    # A25

    def _comunicar(self, t: Tramite, clase: str, texto: str, *partes: Datos, **campos: Any) -> None:
        numero = Comunicacion.objects.filter(solicitud_id=self.pk).count() + 1
        if numero > MAX_COMUNICACIONES:
            raise ErrorDeNegocio(f"Una reclamación admite {MAX_COMUNICACIONES} comunicaciones como máximo.")
        Comunicacion.objects.create(
            solicitud_id=self.pk,
            numero=numero,
            clase=clase,
            momento=t.ahora,
            autor=t.actor.nombre,
            texto=texto,
            **campos,
        )
        propios = {"sequential": f"{numero:02d}", "interventiontype": clase, "extrainfo": texto}
        self.responder(t, "A25", self.clasificacion, propios, *partes)

    def _pedir(self, t: Tramite, clase: str, texto: str, *partes: Datos, tipo: str = "", subtipo: str = "") -> str:
        self.limite_espera = limite = t.hoy + PLAZO_DE_INFORMACION
        peticion = {"moreinformation": texto, "moreinformationtype": tipo, "limitsenddate": limite}
        # The text goes in the request alone: `extrainfo` is shorter.
        lista = {"informationlist": {"information": peticion}, "extrainfo": None}
        self._comunicar(t, clase, texto, lista, *partes, tipo_informacion=tipo, subtipo=subtipo, limite=limite)
        return frases(texto, f"Puede responder hasta el {dia(limite)}")

    def _otro_subtipo(self, codigo: str) -> Subtipo:
        if codigo == self.tipo:
            raise ErrorDeNegocio(f"La reclamación ya es del subtipo {codigo}.")
        return Subtipo.objects.get(pk=codigo)

    @transicion(
        "Información enviada",
        de=EN_TRAMITE,
        accion=_accion("Informar", formularios.Informar, "Se informa al comercializador, sin esperar respuesta."),
    )
    def informar(self, t: Tramite, *, texto: str) -> str:
        self._comunicar(t, Comunicacion.Clase.INFORMACION.value, texto)
        return texto

    @transicion(
        "Información solicitada",
        de=EN_TRAMITE,
        a=Estado.PENDIENTE_INFORMACION,
        si=[SIN_ANULACION, SIN_PETICION],
        accion=_accion("Pedir información", formularios.SolicitarInformacion, "Tendrá 20 días para responder."),
    )
    def solicitar_informacion(self, t: Tramite, *, tipo: str, texto: str) -> str:
        return self._pedir(t, Comunicacion.Clase.PETICION.value, texto, tipo=tipo)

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
    def solicitar_retipificacion(self, t: Tramite, *, subtipo: str, texto: str) -> str:
        nuevo = _como_nuevo(self._otro_subtipo(subtipo))
        return self._pedir(t, Comunicacion.Clase.PETICION_PARA_RETIPIFICAR.value, texto, nuevo, subtipo=subtipo)

    @transicion(
        "Retipificada",
        de=EN_TRAMITE,
        si=[SIN_ANULACION],
        accion=_accion("Retipificar", formularios.Retipificar, "Se corrige el subtipo y se comunica."),
    )
    def retipificar(self, t: Tramite, *, subtipo: str, texto: str = "") -> str:
        nuevo, anterior = self._otro_subtipo(subtipo), self.tipo
        if faltan := self.faltan_para(subtipo):
            raise ErrorDeNegocio(
                f"El subtipo {subtipo} necesita campos mínimos que no constan: {', '.join(faltan)}. Pídalos antes."
            )
        self._comunicar(t, Comunicacion.Clase.RETIPIFICACION.value, texto, _como_nuevo(nuevo), subtipo=subtipo)
        self.tipo = subtipo
        self.recordar(claimtype=nuevo.tipo_id)
        return frases(f"Del subtipo {anterior} al {nuevo}", texto)

    # A26

    def es_seguimiento_nuevo(self, t: Tramite, seguimiento: Seguimiento) -> bool:
        if self.estado not in EN_TRAMITE:
            raise NoEntra(f"La reclamación {self} no admite información: su estado es «{self.get_estado_display()}».")
        if self.repite_el_ultimo(seguimiento):
            return False
        if seguimiento.datos["informationtype"] != POR_INICIATIVA_PROPIA and self.limite_espera is None:
            raise NoEntra(f"Responde a una petición de información, y {self} no tiene ninguna abierta.")
        return True

    def recibir_seguimiento(self, t: Tramite, seguimiento: Seguimiento) -> None:
        if seguimiento.datos["informationtype"] == POR_INICIATIVA_PROPIA:
            t.anotar(self, "aportar_informacion", "Información aportada", seguimiento.datos.get("extrainfo", ""))
        else:
            self.recibir_respuesta(t, seguimiento)

    @transicion("Petición respondida", de=Estado.PENDIENTE_INFORMACION, a=Estado.ACEPTADA)
    def recibir_respuesta(self, t: Tramite, seguimiento: Seguimiento) -> str:
        abierta = Comunicacion.objects.filter(solicitud_id=self.pk, limite__isnull=False, respondida_el=None)
        abierta.update(respondida_el=seguimiento.recibido_en.date())
        self.limite_espera = None
        return str(seguimiento.datos.get("extrainfo", ""))

    # Pending actions

    @transicion(
        "Acción anotada",
        de=EN_TRAMITE,
        si=[SIN_ANULACION],
        accion=_accion("Anotar acción", formularios.AnotarAccion, "No se podrá cerrar hasta completarla."),
    )
    def anotar_accion(self, t: Tramite, *, texto: str) -> str:
        numero = AccionPendiente.objects.filter(solicitud_id=self.pk).count() + 1
        accion = AccionPendiente.objects.create(solicitud_id=self.pk, numero=numero, texto=texto, anotada_el=t.hoy)
        self.recordar(acciones_pendientes=len(self.acciones_por_completar()))
        return str(accion)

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
        self.recordar(acciones_pendientes=len(self.acciones_por_completar()))
        return str(accion)

    # A3

    @transicion(
        "Cerrada",
        de=EN_TRAMITE,
        a=Estado.CERRADA,
        si=[SIN_ANULACION, SIN_ACCIONES],
        accion=_accion("Cerrar", formularios.Cerrar, "Se envía la resolución. No se puede deshacer.", "principal"),
    )
    def cerrar(
        self, t: Tramite, *, resultado: str, texto: str, detalle: str = "", importe: Decimal | None = None
    ) -> str:
        rotulo = t.codigos.rotulo("resultado_reclamacion", resultado)
        if impedimento := cierre.impedimentos(self, t.hoy)[resultado]:
            raise ErrorDeNegocio(f"No se puede cerrar como «{rotulo}»: {impedimento}.")
        elegido = DetalleResolucion.objects.get(pk=detalle) if detalle else None
        if elegido and elegido.resultado != resultado:
            raise ErrorDeNegocio(f"El detalle {detalle} es del resultado {elegido.resultado}, no del {resultado}.")
        self.motivo, self.fecha_fin = resultado, t.hoy
        self.recordar(resolucion={"texto": texto, "detalle": str(elegido or ""), "importe": str(importe or "")})
        self.responder(
            t,
            "A3",
            self.clasificacion,
            con_etiqueta(t, "result", "resultado_reclamacion", resultado),
            resolutiondetail=detalle,
            resolutiondetaildesc=elegido.nombre if elegido else None,
            creditedcompensation=importe,
            extrainfo=texto,
        )
        return frases(rotulo, str(elegido or ""), texto)


def _contenido(reclamacion: Any) -> str:
    return huella({campo: valor for campo, valor in reclamacion.datos.items() if campo not in _NO_DISTINGUEN})


def _como_nuevo(subtipo: Subtipo) -> Datos:
    return {"newclaimtype": subtipo.tipo_id, "newclaimsubtype": subtipo.codigo}
