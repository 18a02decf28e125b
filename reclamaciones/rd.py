"""RD: a claim that a consumer brings to the distributor (Ley 10/2025). It has no retailer, no XML and no checks."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any, Unpack, cast

from atr.models import Estado
from atr.nucleo.acciones import Accion, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import MetaProceso, Tramite
from atr.nucleo.tablas import Habiles, aviso
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Sector
from maestras.models.agentes import HABILES_PARA_CERRAR
from reclamaciones import acciones, cierre, r1, reglas
from reclamaciones.a1_48 import A1_48
from reclamaciones.directas import cartas, formularios
from reclamaciones.directas.caso import DEL_CONTACTO, CasoDirecto, Pedido, del_titular, es_el_titular
from reclamaciones.flujo import EN_TRAMITE, Adjuntos, Clase, Pasos, Plazos, Reclamacion
from reclamaciones.models import Comunicacion, Subtipo, clave_de

PRESENTAR = Accion(
    "Anotar una reclamación",
    RECLAMACIONES,
    formularios.Presentar,
    "Del consumidor a la distribuidora. Se le envía su referencia.",
)
ANOTAR_RESPUESTA = Accion(
    "Anotar su respuesta",
    RECLAMACIONES,
    formularios.AnotarRespuesta,
    "Lo que dice quien reclama. Si hay una petición abierta, la responde.",
)
DESISTIR = Accion(
    "Anular",
    RECLAMACIONES,
    formularios.Desistir,
    "Solo si quien reclama desiste, o si se anotó por error. Se le avisa.",
    "negativa",
)


class DeSuSector:
    """An entry that each request takes from its sector's claim. The class has none."""

    def __set_name__(self, clase: type, nombre: str) -> None:
        self._nombre = nombre

    def __get__(self, s: Any, clase: type) -> Any:
        modelo = s and {Sector.GAS: A1_48, Sector.ELECTRICIDAD: r1.R1}.get(s.sector_propio)
        return getattr(modelo, self._nombre) if modelo else ""


def limite_si_es_urgente(s: Reclamacion, t: Tramite) -> date | None:
    return r1.limite_si_es_urgente(s, t) if s.SECTOR == Sector.ELECTRICIDAD else None


@aviso("No consta cómo avisar a quien reclama. Si lo averigua, anótelo como una respuesta suya.")
def sin_contacto(s: "RD", t: Tramite) -> bool:
    quien = s.caso.destinatario()
    return not (quien.correo or quien.telefono or any(quien.direccion))


@registrar
class RD(Reclamacion):
    CODIGO, TITULO, PEDIDO = "RD", "Reclamación directa", Pedido
    # It takes only the width of a reference from this.
    FORMATO = replace(A1_48.FORMATO, sector="", formularios={})
    SECTOR = cast(Any, DeSuSector())
    TABLAS = cast(Any, DeSuSector())
    TABLA_DE_TIPO = cast(Any, DeSuSector())
    DETALLES_AJENOS = cast(Any, DeSuSector())
    DE_OFICIO, SIN_COMERCIALIZADOR, AVISA_AL_CONSUMIDOR = PRESENTAR, True, True
    CAMINO = (Estado.ACEPTADA, Estado.CERRADA)

    MENSAJES = {}
    PASOS = Pasos(comunicar=cartas.comunicacion, cerrar=cartas.resolucion, con_comercializador=False)
    SIGUE_VALIENDO = ()
    AVISOS = (sin_contacto,)
    PLAZOS = Plazos(
        # Art. 13.3 asks for 10 working days at least. Nothing follows when they run out.
        aportar=timedelta(days=20),
        cerrar=(Habiles(HABILES_PARA_CERRAR), limite_si_es_urgente, reglas.limite_de_los_ajustes),
    )
    RESULTADOS = {
        "01": cierre.sin_incoherencia_por_aclarar,  # Procedente
        "02": cierre.sin_peticion_abierta,  # Improcedente
        "03": cierre.el_reclamante_lo_impide,  # No gestionable
        "05": cierre.repite_otra_suya,  # Duplicada
    }

    class Meta(MetaProceso):
        pass

    @property
    def caso(self) -> CasoDirecto:
        return CasoDirecto(self, self.pedido)

    @transicion("Anotada", de=Estado.RECIBIDA, a=Estado.ACEPTADA)
    def iniciar(self, t: Tramite, *, fecha: date | None = None, titular: bool = False, **datos: Any) -> str:
        if fecha and not t.hoy - timedelta(days=366) <= fecha <= t.hoy:
            raise ErrorDeNegocio("El día en que llegó no puede ser futuro, ni de hace más de un año.", campo="fecha")
        contrato = self.punto.contrato if self.punto else None
        if titular and contrato is None:
            raise ErrorDeNegocio("No hay ningún contrato en vigor, y por tanto tampoco un titular.", campo="titular")
        if contrato and es_el_titular(contrato, datos):
            datos = del_titular(contrato, self.suministro.direccion) | datos
        elif contrato and titular:
            if otro := next((campo for campo in ("documento", "nombre") if campo in datos), ""):
                causa = f"No es el {otro} del titular: déjelo en blanco, o no indique que reclama el titular."
                raise ErrorDeNegocio(causa, campo=otro)
            datos = del_titular(contrato, self.suministro.direccion) | datos
        subtipo = Subtipo.objects.select_related("tipo").get(pk=clave_de(self.SECTOR, datos["subtipo"]))
        self.datos = datos | {"tipo": subtipo.tipo.codigo}
        self.fecha_recepcion = self.fecha_cabecera = fecha or t.hoy
        self.fecha_aceptacion, self.asignada = t.hoy, t.actor.usuario
        reglas.clasificar(self, t)
        self.limite_fin = self.limite_para_cerrar(t)
        cartas.justificante(self, t)
        self.revisar_avisos(t)
        return frases(f"Su referencia es {self.referencia}", datos["texto"])

    @transicion("Respuesta anotada", de=EN_TRAMITE, a=Estado.ACEPTADA, accion=ANOTAR_RESPUESTA)
    def anotar_respuesta(self, t: Tramite, *, texto: str, cups: str = "", **aportado: Any) -> str:
        if cups and not t.punto(cups, self.SECTOR):
            raise ErrorDeNegocio(f"No existe ningún punto de {self.SECTOR} con el CUPS {cups}.", campo="cups")
        if self.limite_espera:
            self._terminar_peticion(respondida_el=t.hoy)
        elif aportado.get("sin_lo_pedido"):
            raise ErrorDeNegocio("No hay ninguna petición de información abierta.", campo="sin_lo_pedido")
        self._apuntar(t, Clase.RESPUESTA, texto, aportado=aportado)
        # The search box finds it by how they are reached now.
        self.datos = self.datos | {campo: aportado[campo] for campo in DEL_CONTACTO if campo in aportado}
        if cups not in ("", self.cups):
            self._corregir_cups(t, cups)
        self.revisar_avisos(t)
        return texto

    @transicion(
        "Anulada", de=EN_TRAMITE, a=Estado.ANULADA, si=[acciones.SIN_ACCIONES, acciones.SIN_PAGO], accion=DESISTIR
    )
    def desistir(self, t: Tramite, *, texto: str) -> str:
        cartas.anulacion(self, t, texto)
        return texto

    @transicion("Retipificada", de=EN_TRAMITE, accion=acciones.RETIPIFICAR)
    def retipificar(self, t: Tramite, *, subtipo: str, texto: str = "", **adjuntos: Unpack[Adjuntos]) -> str:
        """With no minimum fields, it needs nothing and settles no request."""
        nuevo = self._otro_subtipo(subtipo)
        hecho = f"Del subtipo {self.tipo} al {nuevo}"
        self._pasar_a(t, nuevo.tipo.codigo, subtipo, texto, adjuntos)
        return frases(hecho, texto)

    def _apuntar(self, t: Tramite, clase: str, texto: str, **campos: Any) -> Comunicacion:
        """A request has no outbox to wait in."""
        return super()._apuntar(t, clase, texto, enviada_el=t.hoy if "limite" in campos else None, **campos)
