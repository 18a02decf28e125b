"""Whose each table is, and how it is erased: see `declaracion`. A test fails for any table or column left out."""

from typing import Any

from django.db.models import Q

from atr.models import AvisoAlConsumidor
from atr.privacidad.declaracion import aparte, de_cualquiera, de_la_solicitud, de_nadie, del_contrato, del_punto
from atr.privacidad.registro import DEL_TITULAR
from maestras.herramientas import reloj


def _ya_no_se_envia(aviso: AvisoAlConsumidor) -> dict[str, Any]:
    """A letter that was never posted leaves the staff's list: it has no addressee now."""
    return {} if aviso.atendido_en else {"atendido_en": reloj.ahora(), "atendido_por": "Anonimización"}


# Requests

# `huella` stays, since it is what tells a resend.
aparte(
    "atr.Solicitud",
    "Solicitudes",
    registro="datos expediente",
    menciones="aviso retenciones autorizadas espera_detalle",
    aparte="documento clave_nombre titular_documento titular_nacionalidad",
    neutras="""proceso familia emisor referencia secuencia sector_propio cups tipo huella motivo codigos_de_aviso
    estado_anterior referencia_ajena titular_tipo_documento motivo_fecha provincia peaje_o_tarifa
    reclamante""",
)
de_la_solicitud("atr.Seguimiento", "Mensajes recibidos después", registro="datos", neutras="esquema paso huella")
de_la_solicitud(
    "atr.Mensaje",
    "Mensajes enviados",
    xml="xml",
    menciones="error",
    neutras="esquema paso canal",
    pendientes=(~Q(estado="enviado"), "un mensaje por enviar"),
)
de_la_solicitud(
    "atr.Evento",
    "Historial",
    texto="detalle",
    registro="valores",
    menciones="comprobaciones",
    neutras="actor accion titulo",
)
de_la_solicitud("atr.Incidencia", "Incidencias", texto="texto", neutras="motivo")
de_la_solicitud("atr.Nota", "Notas", texto="texto", neutras="autor")
de_la_solicitud("atr.Visita", "Visitas", texto="texto")
de_la_solicitud(
    "atr.Adjunto", "Adjuntos", menciones="nombre", aparte="contenido", neutras="autor imagen", se_borra=True
)
de_la_solicitud(
    "atr.AvisoAlConsumidor",
    "Avisos",
    texto="texto",
    propias="nombre telefono direccion",
    menciones="asunto",
    neutras="atendido_por",
    a_nombre_de="nombre",
    al_borrar=_ya_no_se_envia,
)

# The register: see `registro`

aparte(
    "maestras.Contrato",
    "Contratos",
    neutras="""codigo titular_tipo_documento titular_tipo_persona idioma cnae esencial protegido tarifa
    potencias_ilegibles control_potencia tipo_contrato cups_principal tipo_cups""",
    aparte=" ".join(DEL_TITULAR),
)
aparte(
    "maestras.Movimiento",
    "Movimientos",
    aparte="titular_anterior titular_documento cambios",
    neutras="""solicitud proceso autor contador_anterior contador codigo_contrato peaje tarifa potencias periodos
    periodos_retirado derechos""",
)
aparte(
    "maestras.CambioMaestro", "Cambios en los datos maestros", aparte="cambios", neutras="actor tabla clave operacion"
)
aparte("maestras.ValorSustituido", "Huellas de valores sustituidos", neutras="solicitud")
# A point's address and its meters are the installation's, and outlive every holder.
aparte(
    "maestras.PuntoSuministro",
    "Puntos de suministro",
    neutras="""cups provincia municipio codigo_postal tipo_via calle numero portal escalera piso puerta poblacion
    duplicador tipo_aclarador aclarador peaje gasinera cae uso metodo_facturacion red
    resultado_inspeccion corrector_numero corrector_modelo corrector_tipo corrector_propiedad tension
    referencia_catastral referencia_finca codigo_pm tipo_punto_medida telegestion modo_lectura
    periodicidad_facturacion""",
)
del_contrato("maestras.Producto", "Productos", neutras="codigo tipo peaje")
del_contrato(
    "maestras.Autoconsumo",
    "Autoconsumos",
    registro="otros_datos",
    neutras="""cau tipo subseccion cil tecnologia combustible tipo_instalacion esquema_medida referencia_catastral""",
)
del_punto("maestras.Lectura", "Lecturas", neutras="codigo solicitud calculo sustituidas", cuando="fecha")
del_punto(
    "maestras.Hallazgo",
    "Defectos subsanados",
    texto="resolucion",
    neutras="codigo descripcion solicitud",
    cuando="resuelto_el",
)
del_punto("atr.Llamada", "Llamadas", texto="texto", neutras="autor")

# The search box's words, which are worked out again

aparte("maestras.TextoDePunto", "Índice de puntos", aparte="texto")
aparte("atr.TextoDeSolicitud", "Índice de solicitudes", aparte="texto")

# Whole files: see `ficheros`

aparte("atr.Fichero", "Ficheros recibidos", aparte="nombre comprimido causas", neutras="marca huella esquema")
aparte("atr.Envio", "Envíos", aparte="contenido", neutras="nombre")
aparte("atr.Custodia", "Custodias", aparte="documento motivo", neutras="puesta_por levantada_por")

# Logs

# A notice's e-mail goes with its notice.
de_cualquiera(
    "atr.Correo",
    "Correos",
    texto="asunto cuerpo",
    propias="destinatarios error",
    neutras="clave",
    cuando="creado_en",
    solo=~Q(pk__in=AvisoAlConsumidor.objects.exclude(correo=None).values("correo")),
)
de_cualquiera(
    "atr.Carga",
    "Informes de cargas",
    propias="informe subidos rutas",
    neutras="actor resumen",
    cuando="creada_en",
    solo=Q(terminada_en__isnull=False),
)
de_cualquiera("atr.Averia", "Averías", propias="detalle", neutras="clave area texto", cuando="ultimo_intento")
de_cualquiera(
    "admin.LogEntry",
    "Historial de la administración",
    texto="object_repr",
    propias="change_message",
    neutras="object_id",
    cuando="action_time",
)
de_cualquiera(
    "sessions.Session", "Sesiones", propias="session_data", neutras="session_key", cuando="expire_date", se_borra=True
)
de_cualquiera(
    "django_q.Task",
    "Tareas terminadas",
    propias="args kwargs result",
    neutras="id name func hook group cluster",
    cuando="stopped",
    se_borra=True,
)
de_cualquiera(
    "axes.AccessAttempt",
    "Intentos de acceso",
    propias="path_info get_data post_data",
    neutras="user_agent ip_address username http_accept",
    cuando="attempt_time",
    se_borra=True,
)

# Nothing of a consumer's. A queued task has only the name of its function.

de_nadie("atr.Acceso", "quien que")
de_nadie("atr.AccesoAUno", "cups")
de_nadie("atr.AccesoAMuchos", "mapa")
de_nadie("atr.Llegada", "clave")
de_nadie("atr.AnulacionSinObjetivo", "sena")
de_nadie("atr.Latido", "nombre")
de_nadie("atr.SenaDeFichero", "valor")
de_nadie(
    "atr.Canal",
    """nombre servidor usuario huella recoger dejar agentes provisionales clave_publica clave_cifrada
    error_al_recoger error_al_dejar remotos""",
)
de_nadie("atr.EntregaEnCurso", "nombre agente destino")
de_nadie("atr.Instalacion", "identificador carpeta base version sello")
de_nadie("atr.Silencio", "canales")
de_nadie("atr.Restauracion", "suelos abiertas")
de_nadie("atr.Remesa", "actor")
de_nadie("atr.CargoReconexion")
de_nadie("atr.Foto", "proceso sector_propio tipo provincia peaje_o_tarifa reclamante motivo final espera")
de_nadie("atr.Anonimizacion", "actor recuentos")
de_nadie("atr.FicheroAnonimizado", "huella")
de_nadie("atr.Atencion")
de_nadie("atr.Cuadrilla", "codigo nombre")
de_nadie(
    "maestras.Distribuidora",
    """nombre codigo_gas codigo_electricidad cur cor revision_manual activacion_manual tipo_punto_medida
    telegestion modo_lectura periodicidad_facturacion correo_resumen festivos_ofrecidos""",
)
de_nadie("maestras.Agente", "codigo nombre correo telefono")
de_nadie("maestras.Defecto", "codigo descripcion")
de_nadie("maestras.Contador", "modelo tipo numero propiedad marca equipo precinto discriminacion")
de_nadie("maestras.PesoMensual")
de_nadie("maestras.Apunte", "peaje lugar peaje_anterior lugar_anterior")
de_nadie("maestras.Saldo", "eje valor")
de_nadie("maestras.RevisionDePeajes", "cuentas huella")
de_nadie("maestras.PeajeRevisado", "peaje adecuado")
de_nadie("maestras.Derecho", "trabajo concepto descripcion peaje")
de_nadie("maestras.Municipio", "codigo nombre clave")
de_nadie("maestras.RespuestaTipo", "titulo accion texto")
de_nadie("maestras.Codigo", "tabla codigo etiqueta procesos")
de_nadie("maestras.Festivo", "nombre municipio")
de_nadie("maestras.DerechoReconexion")
de_nadie("auth.Permission", "name codename")
de_nadie("auth.Group", "name")
de_nadie("auth.User", "password username first_name last_name email")
de_nadie("contenttypes.ContentType", "app_label model")
de_nadie("django_q.Schedule", "name func hook args kwargs cron task cluster intended_date_kwarg")
de_nadie("django_q.OrmQ", "key payload")
de_nadie("axes.AccessFailureLog", "user_agent ip_address username http_accept path_info")
de_nadie("axes.AccessAttemptExpiration")
de_nadie("axes.AccessLog", "user_agent ip_address username http_accept path_info session_hash")
