import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

from maestras.herramientas.migraciones import AnadirColumnas


class Migration(migrations.Migration):
    dependencies = [
        ("maestras", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Autoconsumo",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cau", models.CharField(max_length=26, verbose_name="CAU")),
                ("tipo", models.CharField(max_length=2)),
                ("subseccion", models.CharField(max_length=2, verbose_name="subsección")),
                ("colectivo", models.BooleanField(blank=True, null=True, verbose_name="colectivo")),
                ("cil", models.CharField(blank=True, max_length=25, verbose_name="CIL")),
                ("tecnologia", models.CharField(blank=True, max_length=3, verbose_name="tecnología")),
                ("combustible", models.CharField(blank=True, max_length=60)),
                (
                    "potencia",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=17, null=True, verbose_name="potencia instalada (W)"
                    ),
                ),
                ("tipo_instalacion", models.CharField(blank=True, max_length=2, verbose_name="tipo de instalación")),
                ("esquema_medida", models.CharField(blank=True, max_length=1, verbose_name="esquema de medida")),
                (
                    "servicios_auxiliares",
                    models.BooleanField(blank=True, null=True, verbose_name="servicios auxiliares"),
                ),
                ("unico_contrato", models.BooleanField(blank=True, null=True, verbose_name="contrato único")),
                ("referencia_catastral", models.CharField(blank=True, max_length=20)),
                ("otros_datos", models.JSONField(blank=True, default=dict, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="Lectura",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fecha", models.DateField()),
                (
                    "tipo",
                    models.CharField(
                        choices=[("real", "Real"), ("cliente", "Del cliente"), ("estimada", "Estimada")],
                        default="real",
                        max_length=8,
                    ),
                ),
                (
                    "magnitud",
                    models.CharField(
                        choices=[
                            ("AE", "Consumo"),
                            ("AS", "Energía exportada"),
                            ("R1", "Reactiva, cuadrante 1"),
                            ("R2", "Reactiva, cuadrante 2"),
                            ("R3", "Reactiva, cuadrante 3"),
                            ("R4", "Reactiva, cuadrante 4"),
                            ("PM", "Potencia máxima"),
                            ("EP", "Excesos de potencia"),
                        ],
                        default="AE",
                        max_length=2,
                    ),
                ),
                (
                    "valor",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="lectura",
                    ),
                ),
                (
                    "p1",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P1",
                    ),
                ),
                (
                    "p2",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P2",
                    ),
                ),
                (
                    "p3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P3",
                    ),
                ),
                (
                    "p4",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P4",
                    ),
                ),
                (
                    "p5",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P5",
                    ),
                ),
                (
                    "p6",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="P6",
                    ),
                ),
                (
                    "codigo",
                    models.CharField(
                        blank=True,
                        help_text="Su tipo o procedencia. En blanco, se deduce del tipo.",
                        max_length=2,
                        verbose_name="código de la CNMC",
                    ),
                ),
                ("confirmada", models.BooleanField(default=False, verbose_name="admitida aunque no es verosímil")),
                (
                    "solicitud",
                    models.CharField(blank=True, editable=False, max_length=30, verbose_name="solicitud que la envió"),
                ),
                ("calculo", models.JSONField(blank=True, editable=False, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Movimiento",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("solicitud", models.CharField(max_length=30)),
                ("proceso", models.CharField(max_length=8)),
                ("fecha", models.DateField(verbose_name="fecha de efecto")),
                ("momento", models.DateTimeField(verbose_name="anotado el")),
                (
                    "estado_anterior",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("en_servicio", "En servicio"),
                            ("suspendido_impago", "Suspendido por impago"),
                            ("cortado", "Cortado por la distribuidora"),
                            ("baja", "De baja"),
                            ("contratable", "Contratable"),
                            ("scr", "Pendiente de conexión a red (SCR)"),
                            ("glp", "GLP transformable"),
                            ("no_contratable", "No contratable"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "estado",
                    models.CharField(
                        choices=[
                            ("en_servicio", "En servicio"),
                            ("suspendido_impago", "Suspendido por impago"),
                            ("cortado", "Cortado por la distribuidora"),
                            ("baja", "De baja"),
                            ("contratable", "Contratable"),
                            ("scr", "Pendiente de conexión a red (SCR)"),
                            ("glp", "GLP transformable"),
                            ("no_contratable", "No contratable"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "titular_anterior",
                    models.CharField(blank=True, max_length=20, verbose_name="documento del titular anterior"),
                ),
                (
                    "titular_documento",
                    models.CharField(blank=True, max_length=20, verbose_name="documento del titular"),
                ),
                ("contador_anterior", models.CharField(blank=True, max_length=18)),
                ("contador", models.CharField(blank=True, max_length=18)),
                ("codigo_contrato", models.CharField(blank=True, max_length=24, verbose_name="código del contrato")),
                ("peaje", models.CharField(blank=True, max_length=2)),
                ("tarifa", models.CharField(blank=True, max_length=3)),
                ("potencias", models.JSONField(blank=True, default=list)),
                (
                    "lectura",
                    models.DecimalField(blank=True, decimal_places=2, max_digits=14, null=True, verbose_name="lectura"),
                ),
                ("periodos", models.JSONField(blank=True, default=list)),
                (
                    "tipo_lectura",
                    models.CharField(
                        blank=True,
                        choices=[("real", "Real"), ("cliente", "Del cliente"), ("estimada", "Estimada")],
                        max_length=8,
                        verbose_name="tipo de lectura",
                    ),
                ),
                (
                    "lectura_retirado",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        verbose_name="lectura del contador retirado",
                    ),
                ),
                ("periodos_retirado", models.JSONField(blank=True, default=list)),
                ("cambios", models.JSONField(blank=True, default=dict)),
            ],
            options={
                "default_permissions": ("view",),
            },
        ),
        migrations.RemoveConstraint(
            model_name="contador",
            name="un_contador_instalado",
        ),
        AnadirColumnas(
            "agente",
            {
                "sin_garantias": models.BooleanField(default=False, verbose_name="en la lista de faltos de garantías"),
            },
        ),
        AnadirColumnas(
            "contador",
            {
                "digitos": models.PositiveSmallIntegerField(
                    blank=True,
                    null=True,
                    validators=[
                        django.core.validators.MinValueValidator(3),
                        django.core.validators.MaxValueValidator(11),
                    ],
                    verbose_name="dígitos enteros",
                ),
                "discriminacion": models.CharField(blank=True, max_length=1, verbose_name="discriminación horaria"),
                "equipo": models.CharField(blank=True, max_length=3, verbose_name="tipo de equipo de medida"),
                "fabricacion": models.PositiveSmallIntegerField(
                    blank=True, null=True, verbose_name="año de fabricación"
                ),
                "marca": models.CharField(blank=True, max_length=3),
                "posicion": models.PositiveSmallIntegerField(
                    default=1,
                    help_text="1 es el principal.",
                    validators=[django.core.validators.MinValueValidator(1)],
                    verbose_name="posición",
                ),
                "precinto": models.CharField(blank=True, max_length=8),
            },
        ),
        AnadirColumnas(
            "contrato",
            {
                "bono_social": models.BooleanField(blank=True, null=True, verbose_name="bono social"),
                "consumo_estimado": models.DecimalField(
                    blank=True, decimal_places=2, max_digits=13, null=True, verbose_name="consumo anual estimado (kWh)"
                ),
                "contacto_nombre": models.CharField(blank=True, max_length=150, verbose_name="persona de contacto"),
                "contacto_telefono": models.CharField(blank=True, max_length=20, verbose_name="teléfono de contacto"),
                "control_potencia": models.CharField(blank=True, max_length=1, verbose_name="control de potencia"),
                "correo": models.CharField(blank=True, max_length=60, verbose_name="correo electrónico"),
                "cups_principal": models.CharField(blank=True, max_length=22, verbose_name="CUPS principal"),
                "fax": models.CharField(blank=True, max_length=20),
                "fecha_cambio_potencia": models.DateField(
                    blank=True, null=True, verbose_name="último cambio de tarifa o potencia"
                ),
                "fecha_esencial": models.DateField(
                    blank=True, null=True, verbose_name="último cambio de la esencialidad"
                ),
                "fecha_finalizacion": models.DateField(
                    blank=True, null=True, verbose_name="fin previsto del contrato temporal"
                ),
                "idioma": models.CharField(blank=True, max_length=2),
                "potencia_p1": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P1 (W)"),
                "potencia_p2": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P2 (W)"),
                "potencia_p3": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P3 (W)"),
                "potencia_p4": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P4 (W)"),
                "potencia_p5": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P5 (W)"),
                "potencia_p6": models.PositiveBigIntegerField(blank=True, null=True, verbose_name="potencia P6 (W)"),
                "telefono2": models.CharField(blank=True, max_length=20, verbose_name="segundo teléfono"),
                "telefono3": models.CharField(blank=True, max_length=20, verbose_name="tercer teléfono"),
                "tipo_contrato": models.CharField(blank=True, max_length=2, verbose_name="tipo de contrato"),
                "tipo_cups": models.CharField(blank=True, max_length=2, verbose_name="tipo de CUPS en autoconsumo"),
                "titular_aclarador": models.CharField(blank=True, max_length=40, verbose_name="aclarador del titular"),
                "titular_apartado": models.CharField(
                    blank=True, max_length=5, verbose_name="apartado de correos del titular"
                ),
                "titular_calle": models.CharField(blank=True, max_length=60, verbose_name="calle del titular"),
                "titular_codigo_postal": models.CharField(
                    blank=True, max_length=5, verbose_name="código postal del titular"
                ),
                "titular_duplicador": models.CharField(blank=True, max_length=3, verbose_name="duplicador del titular"),
                "titular_escalera": models.CharField(blank=True, max_length=5, verbose_name="escalera del titular"),
                "titular_municipio": models.CharField(blank=True, max_length=6, verbose_name="municipio del titular"),
                "titular_numero": models.CharField(blank=True, max_length=5, verbose_name="número del titular"),
                "titular_pais": models.CharField(blank=True, max_length=25, verbose_name="país del titular"),
                "titular_piso": models.CharField(blank=True, max_length=5, verbose_name="piso del titular"),
                "titular_poblacion": models.CharField(blank=True, max_length=11, verbose_name="población del titular"),
                "titular_portal": models.CharField(blank=True, max_length=5, verbose_name="portal del titular"),
                "titular_provincia": models.CharField(blank=True, max_length=2, verbose_name="provincia del titular"),
                "titular_puerta": models.CharField(blank=True, max_length=5, verbose_name="puerta del titular"),
                "titular_tipo_aclarador": models.CharField(
                    blank=True, max_length=2, verbose_name="tipo de aclarador del titular"
                ),
                "titular_tipo_persona": models.CharField(blank=True, max_length=1, verbose_name="tipo de persona"),
                "titular_tipo_via": models.CharField(blank=True, max_length=5, verbose_name="tipo de vía del titular"),
                "vivienda_habitual": models.BooleanField(blank=True, null=True, verbose_name="vivienda habitual"),
            },
        ),
        AnadirColumnas(
            "distribuidora",
            {
                "activacion_manual": models.JSONField(
                    blank=True, default=list, verbose_name="procesos con activación manual"
                ),
                "kwh_por_m3": models.DecimalField(
                    blank=True,
                    decimal_places=4,
                    help_text="Para estimar lecturas a partir del consumo anual.",
                    max_digits=7,
                    null=True,
                    validators=[
                        django.core.validators.MinValueValidator(1),
                        django.core.validators.MaxValueValidator(100),
                    ],
                    verbose_name="kWh por m³ de gas",
                ),
            },
        ),
        AnadirColumnas(
            "puntosuministro",
            {
                "aclarador": models.CharField(blank=True, max_length=40),
                "cae": models.CharField(blank=True, max_length=13, verbose_name="código CAE"),
                "caudal_horario": models.PositiveBigIntegerField(
                    blank=True, null=True, verbose_name="caudal horario (kWh/h)"
                ),
                "codigo_pm": models.CharField(blank=True, max_length=22, verbose_name="código del punto de medida"),
                "con_impago": models.BooleanField(
                    default=False, verbose_name="cortado, y además suspendido por impago"
                ),
                "duplicador": models.CharField(blank=True, max_length=3),
                "escalera": models.CharField(blank=True, max_length=5),
                "fecha_alta_pm": models.DateField(blank=True, null=True, verbose_name="alta del punto de medida"),
                "gasinera": models.CharField(blank=True, max_length=2, verbose_name="tipo de gasinera"),
                "piso": models.CharField(blank=True, max_length=5),
                "poblacion": models.CharField(blank=True, max_length=11, verbose_name="población"),
                "portal": models.CharField(blank=True, max_length=5),
                "presion_salida": models.DecimalField(
                    blank=True, decimal_places=3, max_digits=8, null=True, verbose_name="presión de salida (bar)"
                ),
                "puerta": models.CharField(blank=True, max_length=5),
                "referencia_catastral": models.CharField(blank=True, max_length=20),
                "referencia_finca": models.CharField(
                    blank=True, max_length=14, verbose_name="referencia catastral de la finca"
                ),
                "tipo_aclarador": models.CharField(blank=True, max_length=2, verbose_name="tipo de aclarador"),
            },
        ),
        migrations.AlterField(
            model_name="puntosuministro",
            name="estado",
            field=models.CharField(
                choices=[
                    ("en_servicio", "En servicio"),
                    ("suspendido_impago", "Suspendido por impago"),
                    ("cortado", "Cortado por la distribuidora"),
                    ("baja", "De baja"),
                    ("contratable", "Contratable"),
                    ("scr", "Pendiente de conexión a red (SCR)"),
                    ("glp", "GLP transformable"),
                    ("no_contratable", "No contratable"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddConstraint(
            model_name="contador",
            constraint=models.UniqueConstraint(
                condition=models.Q(("hasta", None)),
                fields=("punto", "posicion"),
                name="un_contador_instalado",
                violation_error_message="El punto ya tiene un contador instalado en esa posición.",
            ),
        ),
        migrations.AddField(
            model_name="autoconsumo",
            name="contrato",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="autoconsumos", to="maestras.contrato"
            ),
        ),
        migrations.AddField(
            model_name="lectura",
            name="contador",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maestras.contador",
            ),
        ),
        migrations.AddField(
            model_name="lectura",
            name="punto",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lecturas",
                to="maestras.puntosuministro",
            ),
        ),
        migrations.AddField(
            model_name="movimiento",
            name="comercializador",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maestras.agente",
                verbose_name="comercializador",
            ),
        ),
        migrations.AddField(
            model_name="movimiento",
            name="comercializador_anterior",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maestras.agente",
                verbose_name="comercializador anterior",
            ),
        ),
        migrations.AddField(
            model_name="movimiento",
            name="punto",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="movimientos", to="maestras.puntosuministro"
            ),
        ),
        migrations.AddIndex(
            model_name="lectura",
            index=models.Index(fields=["punto", "fecha"], name="lectura_del_punto"),
        ),
    ]
