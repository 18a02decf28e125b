"""What staff can do to a claim, and when."""

from atr.models import Estado
from atr.nucleo.acciones import Accion, Condicion
from atr.nucleo.permisos import RECLAMACIONES
from atr.nucleo.proceso import SIN_ANULACION
from maestras.herramientas import reloj
from reclamaciones import formularios

SIN_ACCIONES = Condicion(
    lambda s: not s.trabajos_iniciados, "tiene una acción pendiente, y no se cierra con un compromiso"
)
CON_ACCIONES = Condicion(lambda s: s.trabajos_iniciados, "no tiene ninguna acción pendiente")
SIN_PAGO = Condicion(lambda s: not s.ya_pagada, "consta un pago, y hay que cerrarla con él")
SIN_RETIPIFICACION_PENDIENTE = Condicion(
    lambda s: not s.caso.debe_retipificarse(),
    "han llegado los datos que se pidieron para retipificarla: retipifíquela antes, aunque sea a su mismo subtipo",
)
ADMITE_OTRA_PETICION = Condicion(
    lambda s: s.caso.admite_otra_peticion(), "el comercializador no ha enviado nada desde la petición anterior"
)
ADMITE_RETIRADA = Condicion(
    lambda s: s.caso.admite_retirada(reloj.hoy()), "su plazo ya ha terminado sin que llegara lo que se pidió"
)
PARA_PEDIR = (SIN_ANULACION, ADMITE_OTRA_PETICION)
PARA_CERRAR = (SIN_ANULACION, SIN_ACCIONES, SIN_RETIPIFICACION_PENDIENTE)
_CON_OTRA_ABIERTA: dict[str, str] = {
    Estado.PENDIENTE_INFORMACION: "solo puede haber una petición de información abierta"
}

INFORMAR = Accion("Informar", RECLAMACIONES, formularios.Informar, "Se informa a quien reclama, sin esperar respuesta.")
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
    "Se le dice que ya no hace falta. A un comercializador no se le podrá pedir nada más hasta que escriba.",
    impedida_en={Estado.ACEPTADA: "no tiene ninguna petición de información abierta"},
)
RETIPIFICAR = Accion("Retipificar", RECLAMACIONES, formularios.Retipificar, "Se corrige el subtipo y se comunica.")
ANOTAR = Accion(
    "Anotar acción", RECLAMACIONES, formularios.AnotarAccion, "No se podrá cerrar hasta completarla o cancelarla."
)
CAMBIAR = Accion("Cambiar acción", RECLAMACIONES, formularios.CambiarAccion, "Lo que deje en blanco sigue igual.")
COMPLETAR = Accion("Completar acción", RECLAMACIONES, formularios.CompletarAccion, tono="principal")
CANCELAR = Accion("Cancelar acción", RECLAMACIONES, formularios.CancelarAccion, "Para la que no se va a hacer.")
CERRAR = Accion(
    "Cerrar", RECLAMACIONES, formularios.Cerrar, "Se envía la resolución. No se puede deshacer.", "principal"
)
