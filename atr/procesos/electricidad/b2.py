"""B2: the distributor ends an electricity contract. It is one message, which has no answer."""

from datetime import date
from typing import Any, cast

from atr.flujos import activacion, amparo, cese, palabras, retencion, suministro
from atr.flujos.activacion import Activable, Pasos
from atr.models import Estado
from atr.nucleo import permisos
from atr.nucleo.acciones import Accion, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.fechas import dia
from atr.nucleo.formularios import Activar
from atr.nucleo.proceso import MetaProceso, Proceso, Tramite
from atr.nucleo.tablas import VIGENTE, Palabras, Plazos, Propuesta, Sale
from atr.nucleo.vigencia import Antes, Exige
from atr.procesos.electricidad.comun import al_registro, concurrencia, del_registro, tarifas, terminos
from atr.procesos.electricidad.comun.formato import FORMATO
from atr.procesos.electricidad.comun.pedido import Pedido
from atr.procesos.electricidad.t1 import T1
from maestras.campos_de_formulario import CampoCodigo, CampoSiNo
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato
from maestras.registro import vecinas

# Table 120.
FIN_DE_TEMPORAL, RECHAZO_DE_LA_COR, TRAS_EL_CORTE = "01", "03", "05"
POR_DEUDA = (RECHAZO_DE_LA_COR, TRAS_EL_CORTE)


class IniciarBaja(Activar):
    motivo = CampoCodigo("motivo_baja_de_oficio", label="Motivo")
    confirmar = CampoSiNo(label="Darlo de baja aunque pueda ser esencial o tenga el bono social")
    field_order = ["motivo"]

    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha en que se desconectó"


def por_fin_de_temporal(s: Proceso) -> bool:
    return s.tipo == FIN_DE_TEMPORAL


def por_deuda(s: Proceso) -> bool:
    return s.tipo in POR_DEUDA


# What must hold


def temporal_terminado(s: Proceso, t: Tramite, fecha: date) -> str | None:
    fin = s.contrato.fecha_finalizacion
    if s.contrato.tipo_contrato not in tarifas.CONTRATOS_TEMPORALES or fin is None:
        return "Ese motivo es para un contrato temporal con fecha de fin, y este no lo es."
    return f"El contrato no termina hasta el {dia(fin)}." if fecha < fin else None


def sin_prorroga_en_curso(s: Proceso, t: Tramite, fecha: date) -> str | None:
    for otra in t.en_curso(s):
        if isinstance(otra.pedido, Pedido) and terminos.diferencias(otra).modalidad:
            return f"{otra} pide cambiar el tipo o el fin del contrato: resuélvala antes."
    return None


def ni_esencial_ni_con_bono(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if amparo.es_esencial(s, t) or del_registro.tiene_bono_social(s.contrato):
        return "El suministro es esencial o tiene el bono social: no se da de baja por ese motivo."
    return None


def dia_permitido(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if not cese.se_puede_cortar(s, t, fecha) and s.suministro.con_suministro:
        return f"No se puede cortar el {dia(fecha)}: es un día inhábil, o su víspera."
    return None


def _traspaso_rechazado(s: Proceso, t: Tramite) -> T1 | None:
    """The last offer of this contract, if the COR refused it for non-payment and its baja was not taken back."""
    ofertas = cast(list[T1], t.buscar(proceso=T1.CODIGO, cups=s.cups))
    if not ofertas or ofertas[-1].estado != Estado.RECHAZADA:
        return None
    ultima = ofertas[-1]
    es_suya = ultima.saliente_id == s.agente_id and ultima.titular_documento == s.contrato.titular_documento
    vigente = ultima.fecha_recepcion >= (s.contrato.desde or date.min) and ultima.baja(t).estado != Estado.ANULADA
    return ultima if es_suya and vigente else None


def rechazado_por_la_cor(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if (traspaso := _traspaso_rechazado(s, t)) is None:
        return "Ese motivo es para un punto cuyo traspaso rechazó la COR por impago, y este no lo es."
    prevista = traspaso.baja(t).fecha_prevista
    return f"Su contrato de energía no termina hasta el {dia(prevista)}." if prevista and fecha < prevista else None


def ya_cortado(s: Proceso, t: Tramite, fecha: date) -> str | None:
    return "Ese motivo es para un punto cortado, y este está en servicio." if s.suministro.con_suministro else None


def sin_baja_ni_corte_en_curso(s: Proceso, t: Tramite, fecha: date) -> str | None:
    """But for the very baja whose transfer was refused, if nobody has asked to annul it."""
    traspaso = _traspaso_rechazado(s, t) if s.tipo == RECHAZO_DE_LA_COR else None
    for otra in t.en_curso(s):
        if isinstance(otra, cese.Cese) and (otra.anulacion_id or not traspaso or traspaso.vinculada_id != otra.pk):
            return f"Ese motivo no cabe mientras esté en curso {otra}: tramite esa solicitud."
    return None


def tras_la_ultima_lectura(s: Proceso, t: Tramite, fecha: date) -> str | None:
    if (real := vecinas.ultima_real(s.suministro)) and fecha < real.fecha:
        return f"La fecha ({dia(fecha)}) no puede ser anterior a la última lectura real, del {dia(real.fecha)}."
    return None


def _proteccion(s: Activable, t: Tramite) -> str:
    if s.contrato.es_esencial or s.contrato.bono_social or any(retencion.declarado_protegido(s, t)):
        return "El suministro es esencial o tiene el bono social, o así lo ha declarado su comercializador"
    return "" if s.contrato.esencial else "No consta si el suministro es esencial"


# Steps


def baja(s: Proceso, t: Tramite, fecha: date, **datos: Any) -> str:
    contrato, hecha = s.contrato, al_registro.aplicar_sin_medida(s, t, al_registro.efecto_de_baja(s, fecha))
    cuerpo = del_registro.contrato_y_medida(hecha, contrato, del_registro.LO_PIERDE)
    s.enviar(t, "05", cuerpo, DatosActivacionBaja={"Motivo": s.tipo, "FechaActivacion": fecha})
    return "El punto queda de baja"


@registrar
class B2(Activable):
    CODIGO, TITULO = "B2", "Baja de oficio de electricidad"
    FORMATO, TABLA_DE_TIPO = FORMATO, "motivo_baja_de_oficio"
    CAMINO = (Estado.ACTIVADA,)
    DE_OFICIO = Accion(
        "Dar de baja de oficio",
        permisos.DECIDIR,
        IniciarBaja,
        "Termina el contrato de acceso y se comunica a su comercializador. No se puede deshacer.",
        "negativa",
    )

    MENSAJES = {"05": Sale("ActivacionBaja", "Activación", a=VIGENTE)}
    PASOS = Pasos(activar=baja)
    PLAZOS = Plazos(habiles_para_notificar=1)
    SIGUE_VALIENDO = (
        Exige(Antes.DE_ACTIVAR, activacion.en_fecha),
        Exige(Antes.DE_ACTIVAR, tras_la_ultima_lectura),
        Exige(Antes.DE_ACTIVAR, suministro.sin_cambios_posteriores),
        Exige(Antes.DE_ACTIVAR, concurrencia.nadie_quiere_el_punto),
        Exige(Antes.DE_ACTIVAR, temporal_terminado, si=por_fin_de_temporal),
        Exige(Antes.DE_ACTIVAR, sin_prorroga_en_curso, si=por_fin_de_temporal),
        Exige(Antes.DE_ACTIVAR, ni_esencial_ni_con_bono, si=por_deuda),
        Exige(Antes.DE_ACTIVAR, dia_permitido, si=por_deuda),
        Exige(Antes.DE_ACTIVAR, sin_baja_ni_corte_en_curso, si=por_deuda),
        Exige(Antes.DE_ACTIVAR, amparo.sin_dudas, si=por_deuda),
        Exige(Antes.DE_ACTIVAR, rechazado_por_la_cor, si=lambda s: s.tipo == RECHAZO_DE_LA_COR),
        Exige(Antes.DE_ACTIVAR, ya_cortado, si=lambda s: s.tipo == TRAS_EL_CORTE),
    )

    class Meta(MetaProceso):
        pass

    @property
    def palabras(self) -> Palabras:
        return palabras.BAJA

    @classmethod
    def por_iniciar(cls, hoy: date) -> Propuesta:
        vencidos = Contrato.objects.filter(
            hasta=None, fecha_finalizacion__lte=hoy, tipo_contrato__in=tarifas.CONTRATOS_TEMPORALES
        )
        return Propuesta(
            "Contratos temporales terminados",
            "Ha llegado su fecha de fin: hay que desconectar el suministro y darlo de baja.",
            vencidos.filter(punto__sector=cls.SECTOR),
            {"motivo": FIN_DE_TEMPORAL},
        )

    @transicion("Dada de baja de oficio", de=Estado.RECIBIDA, a=Estado.ACTIVADA)
    def iniciar(self, t: Tramite, **campos: Any) -> str:
        self.tipo, self.secuencia, self.datos = campos["motivo"], "01", {"CUPS": self.cups}
        if not (por_deuda(self) or campos.get("confirmar")) and (duda := _proteccion(self, t)):
            causa = f"{duda}: revise el punto y el motivo, y confirme la baja (confirmar=S)."
            raise ErrorDeNegocio(causa, campo="confirmar")
        return frases(self.rotulo_de_tipo(t.codigos), self.llevar_a_efecto(t, campos.get("fecha"), {}))
