"""B2: the distributor ends an electricity contract. It is one message, which has no answer."""

from datetime import date
from typing import Any

from atr.flujos import cese
from atr.flujos.activacion import Activable
from atr.models import Estado
from atr.nucleo import formularios, permisos
from atr.nucleo.acciones import Accion, frases, transicion
from atr.nucleo.catalogo import registrar
from atr.nucleo.fechas import dia
from atr.nucleo.proceso import MetaProceso, Propuesta
from atr.nucleo.tramite import Tramite
from atr.procesos.electricidad import del_registro, fin_del_contrato, prelacion, tarifas
from atr.procesos.electricidad.en_vigor import SobreUnContrato
from atr.procesos.electricidad.mensajes import DeElectricidad
from maestras.campos_de_formulario import CampoCodigo
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.models import Contrato

# Table 120.
FIN_DE_TEMPORAL, POR_DEUDA = "01", ("03", "05")


class IniciarBaja(formularios.Activar):
    motivo = CampoCodigo("motivo_baja_de_oficio", label="Motivo")
    field_order = ["motivo"]

    def adaptar(self) -> None:
        self.fields["fecha"].label = "Fecha en que se desconectó"


@registrar
class BajaDeOficio(DeElectricidad, Activable):
    CODIGO, TITULO = "B2", "Baja de oficio de electricidad"
    ENVIA = ("ActivacionBaja",)
    TABLA_DE_TIPO = "motivo_baja_de_oficio"
    CAMINO = (Estado.ACTIVADA,)
    DE_OFICIO = Accion(
        "Dar de baja de oficio",
        permisos.DECIDIR,
        IniciarBaja,
        "Termina el contrato de acceso y se comunica a su comercializador. No se puede deshacer.",
        "negativa",
    )

    class Meta(MetaProceso):
        pass

    @property
    def esquema(self) -> str:
        return "ActivacionBaja"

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
        return frases(self.rotulo_de_tipo(t.codigos), self.llevar_a_efecto(t, campos.get("fecha"), {}))

    def comprobar_activacion(self, t: Tramite, fecha: date) -> None:
        super().comprobar_activacion(t, fecha)
        prelacion.exigir_que_nadie_lo_quiera(self, t)
        contrato = self.contrato
        if self.tipo == FIN_DE_TEMPORAL:
            if contrato.tipo_contrato not in tarifas.CONTRATOS_TEMPORALES or contrato.fecha_finalizacion is None:
                raise ErrorDeNegocio("Ese motivo es para un contrato temporal con fecha de fin, y este no lo es.")
            if fecha < contrato.fecha_finalizacion:
                raise ErrorDeNegocio(f"El contrato no termina hasta el {dia(contrato.fecha_finalizacion)}.")
            for otra in t.en_curso(self):
                if isinstance(otra, SobreUnContrato) and otra.cambios.modalidad:
                    raise ErrorDeNegocio(f"{otra} pide cambiar el tipo o el fin del contrato: resuélvala antes.")
        if self.tipo in POR_DEUDA:
            if cese.es_esencial(self) or del_registro.tiene_bono_social(contrato):
                raise ErrorDeNegocio(
                    "El suministro es esencial o tiene el bono social: no se da de baja por ese motivo."
                )
            if not cese.se_puede_cortar(self, t, fecha) and self.suministro.con_suministro:
                raise ErrorDeNegocio(f"No se puede cortar el {dia(fecha)}: es un día inhábil, o su víspera.")
            if otras := [otra for otra in t.en_curso(self) if isinstance(otra, cese.Cese)]:
                raise ErrorDeNegocio(f"Ese motivo no cabe mientras esté en curso {otras[0]}: tramite esa solicitud.")

    def hacer_efectiva(self, t: Tramite, fecha: date, **datos: Any) -> str:
        contrato = self.contrato
        hecha = fin_del_contrato.aplicar(self, t, fin_del_contrato.efecto_de_baja(self, t, fecha))
        cuerpo = fin_del_contrato.contrato_y_medida(hecha, contrato, del_registro.LO_PIERDE)
        cuerpo["DatosActivacionBaja"] = {"Motivo": self.tipo, "FechaActivacion": fecha}
        self.responder(t, "05", "ActivacionBaja", cuerpo)
        return "El punto queda de baja"
