from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("atr", "0025_avisos_por_codigo")]

    operations = [
        migrations.AddConstraint(
            model_name="solicitud",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        models.Q(
                            (
                                "estado__in",
                                (
                                    "recibida",
                                    "aceptada",
                                    "paralizada",
                                    "en_campo",
                                    "en_incidencia",
                                    "pendiente_informacion",
                                    "cortada",
                                    "por_reconectar",
                                ),
                            ),
                            models.Q(("estado", "aceptada"), ("familia__in", ("anula", "lectura")), _negated=True),
                        ),
                        ("abierta", True),
                    ),
                    models.Q(
                        models.Q(
                            (
                                "estado__in",
                                (
                                    "recibida",
                                    "aceptada",
                                    "paralizada",
                                    "en_campo",
                                    "en_incidencia",
                                    "pendiente_informacion",
                                    "cortada",
                                    "por_reconectar",
                                ),
                            ),
                            models.Q(("estado", "aceptada"), ("familia__in", ("anula", "lectura")), _negated=True),
                            _negated=True,
                        ),
                        ("abierta", False),
                    ),
                    _connector="OR",
                ),
                name="abierta_segun_su_estado",
            ),
        ),
    ]
