"""One proxy for the flowchart, which keeps the admin's address, and one for each process. No table changes."""

from django.db import migrations

PROXY = {"proxy": True, "default_permissions": (), "indexes": [], "constraints": []}
NOMBRES = {"verbose_name": "reclamación", "verbose_name_plural": "reclamaciones"}


class Migration(migrations.Migration):
    dependencies = [("reclamaciones", "0005_un_solo_gestor")]

    # They rest on the table's own model, so that atr can change its proxies without waiting for this app.
    operations = [
        *map(
            migrations.DeleteModel, ("AnulacionDeReclamacion", "ReclamacionElectrica", "Reclamacion", "ReclamacionBase")
        ),
        migrations.CreateModel("Reclamacion", [], PROXY | NOMBRES, ("atr.solicitud",)),
        *(migrations.CreateModel(nombre, [], dict(PROXY), ("atr.solicitud",)) for nombre in ("A1_48", "R1", "R1_08")),
    ]
