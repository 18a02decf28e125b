"""A proxy for each flowchart and each process, and the columns for what is known by code."""

import django_fsm
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas

ANTES = """
    Activable Actuacion Alta AltaElectricidad AltaGas Anulacion AnulacionDeActuacion AnulacionDeAltaElectrica
    AnulacionDeB1 AnulacionDeC1 AnulacionDeC2 AnulacionDeContratacion AnulacionDeGas AnulacionDeM1
    AnulacionElectrica Autolectura Baja BajaDeOficio BajaElectrica Cambio CambioConModificacion CambioDeGas
    CambioElectrico CambioElectricoConCambios CambioElectricoSinCambios CambioGas CambioSimple Cese ConCampo
    Contratacion DeElectricidad DeElectricidadConCampo DeGas DeGasConCampo Modificacion ModificacionElectrica
    Paralizable Proceso Revisable SobreUnContrato Traspaso TraspasoDeOficio TraspasoElectrico
""".split()
AHORA = """
    A13_50 A1_02 A1_03 A1_04 A1_05 A1_38 A1_41 A1_42 A1_44 A1_46 A3 A3_06 Activable Anulacion B1 B1_03 B2 C1 C1_08
    C2 C2_08 Cese ConCampo Corte M1 M1_06 Proceso T1 Traspaso W1
""".split()
PROXY = {"proxy": True, "default_permissions": (), "indexes": [], "constraints": []}


class Migration(migrations.Migration):
    dependencies = [("atr", "0023_cortes_retenidos"), ("reclamaciones", "0006_procesos_en_tablas")]

    operations = [
        # None of this touches a table. On SQLite, Django would copy two.
        migrations.SeparateDatabaseAndState(
            state_operations=[
                *map(migrations.DeleteModel, ANTES),
                *(migrations.CreateModel(nombre, [], dict(PROXY), ("atr.solicitud",)) for nombre in AHORA),
                migrations.AlterField(
                    model_name="incidencia",
                    name="estado",
                    field=django_fsm.FSMField(
                        choices=[
                            ("abierta", "Abierta"),
                            ("respondida", "Respondida"),
                            ("cerrada", "Cerrada"),
                            ("caducada", "Caducada"),
                        ],
                        db_index=True,
                        default="abierta",
                        editable=False,
                        max_length=10,
                        protected=True,
                    ),
                ),
                migrations.AlterField(
                    model_name="solicitud",
                    name="estado",
                    field=django_fsm.FSMField(
                        choices=[
                            ("recibida", "Recibida"),
                            ("aceptada", "Aceptada"),
                            ("paralizada", "Paralizada"),
                            ("en_campo", "En campo"),
                            ("en_incidencia", "En incidencia"),
                            ("pendiente_informacion", "Pendiente de información"),
                            ("cortada", "Cortada"),
                            ("por_reconectar", "Por reconectar"),
                            ("activada", "Activada"),
                            ("cerrada", "Cerrada"),
                            ("rechazada", "Rechazada"),
                            ("rechazada_en_campo", "Rechazada en campo"),
                            ("anulada", "Anulada"),
                        ],
                        default="recibida",
                        editable=False,
                        max_length=21,
                        protected=True,
                    ),
                ),
            ]
        ),
        AnadirColumnas("evento", {"valores": models.JSONField(blank=True, null=True)}),
        AnadirColumnas(
            "solicitud",
            {
                "codigos_de_aviso": models.TextField(blank=True),
                "con_campo": models.BooleanField("tiene el plazo del trabajo de campo", default=False),
            },
        ),
    ]
