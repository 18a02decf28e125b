"""The annulments of an electricity alta, switch or modification, which differ only in their steps' numbers."""

from atr.flujos.anulacion import Anulacion
from atr.nucleo.catalogo import registrar
from atr.nucleo.proceso import MetaProceso
from atr.procesos.electricidad.comun.anulacion import COMPROBACIONES, PLAZOS, POR_SU_REFERENCIA, mensajes, pasos
from atr.procesos.electricidad.comun.formato import FORMATO


@registrar
class A3_06(Anulacion):
    CODIGO, TITULO = "A3_06", "Anulación de alta de electricidad"
    FORMATO, OBJETIVO, COMPROBACIONES, PLAZOS = FORMATO, POR_SU_REFERENCIA, COMPROBACIONES, PLAZOS
    MENSAJES, PASOS = mensajes("06", "07"), pasos("07")

    class Meta(MetaProceso):
        pass


@registrar
class C1_08(Anulacion):
    CODIGO, TITULO = "C1_08", "Anulación de cambio de comercializador de electricidad"
    FORMATO, OBJETIVO, COMPROBACIONES, PLAZOS = FORMATO, POR_SU_REFERENCIA, COMPROBACIONES, PLAZOS
    MENSAJES, PASOS = mensajes("08", "09"), pasos("09")

    class Meta(MetaProceso):
        pass


@registrar
class C2_08(Anulacion):
    CODIGO, TITULO = "C2_08", "Anulación de cambio de comercializador con modificación"
    FORMATO, OBJETIVO, COMPROBACIONES, PLAZOS = FORMATO, POR_SU_REFERENCIA, COMPROBACIONES, PLAZOS
    MENSAJES, PASOS = mensajes("08", "09"), pasos("09")

    class Meta(MetaProceso):
        pass


@registrar
class M1_06(Anulacion):
    CODIGO, TITULO = "M1_06", "Anulación de modificación de electricidad"
    FORMATO, OBJETIVO, COMPROBACIONES, PLAZOS = FORMATO, POR_SU_REFERENCIA, COMPROBACIONES, PLAZOS
    MENSAJES, PASOS = mensajes("06", "07"), pasos("07")

    class Meta(MetaProceso):
        pass
