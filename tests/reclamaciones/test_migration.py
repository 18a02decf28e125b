"""What format 1 stored about claims opens whole."""

from datetime import date
from decimal import Decimal
from functools import partial

from django.core.management import call_command
from django.db import connection

from atr.models import Mensaje, Solicitud
from reclamaciones.compensaciones import compensaciones, hoja_de_compensaciones
from reclamaciones.models import Comunicacion, DetalleResolucion, Resolucion, Subtipo, TipoReclamacion
from reclamaciones.sectores import cargar_tablas
from tests.procesos.kinds import CLAIM
from tests.reclamaciones.sectors import IBAN, Gas


def test_staffs_edits_and_each_claims_facts_survive(transactional_db, relevo):
    asking, closed, working, retipified = (CLAIM.start(relevo, n) for n in (1, 2, 3, 4))
    relevo.receive(Gas.answer(clase="01", **Gas.variable("04", IBAN)))
    relevo.go_to("2026-12-04")
    relevo.act(asking, "informar", texto="En estudio.")
    relevo.act(asking, "solicitar_informacion", tipo="05", texto="Otra cuenta.")
    relevo.act(closed, "cerrar", resultado="01", texto="Abonado.")
    relevo.act(working, "anotar_accion", texto="Visita.")
    relevo.act(retipified, "retipificar", subtipo="027")

    # As format 1 would have left it.
    Mensaje.objects.update(estado="enviado", enviado_en="2026-12-04T10:00Z")
    late = relevo.request(asking).mensajes.latest("pk")
    Mensaje.objects.filter(pk=late.pk).update(enviado_en="2026-12-09T23:30Z")
    Solicitud.objects.update(trabajos_iniciados=False)
    resolution = {"texto": "Abonado.", "detalle": "0090102 · Uno · dos", "importe": "23.4"}
    for claim, bag in ((closed, {"resolucion": resolution}), (retipified, {"claimtype": "07"})):
        Solicitud.objects.filter(pk=relevo.request(claim).pk).update(expediente=bag)
    Subtipo.objects.filter(pk="027").update(nombre="Editado", tipo="03", campos_minimos=["cta_banco"])
    for model in (DetalleResolucion, Subtipo, TipoReclamacion):
        model.objects.filter(sector="electricidad").delete()
    migrate = partial(call_command, "migrate", verbosity=0, skip_checks=True)
    # atr's later migrations follow this app's, and cannot be undone: their tables stay as they are.
    migrate("atr", "0023", fake=True)
    migrate("reclamaciones", "0001")

    # The old migrations read a column that has gone since.
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE atr_solicitud ADD COLUMN clave_apellidos text")
        migrate("reclamaciones", "0009")
        cursor.execute("ALTER TABLE atr_solicitud DROP COLUMN clave_apellidos")
    migrate(fake=True)
    cargar_tablas()

    assert list(
        Subtipo.objects.filter(codigo="027").values_list("pk", "sector", "tipo", "nombre", "campos_minimos")
    ) == [
        ("027", "gas", "03", "Editado", ["cta_banco"]),
        ("E027", "electricidad", "E07", "Disconformidad descuento servicio individual", ["cups", "comentarios"]),
    ]
    assert Resolucion.objects.values_list("solicitud", "texto", "detalle", "nombre_del_detalle", "importe").get() == (
        (relevo.request(closed).pk, "Abonado.", "0090102", "Uno · dos", Decimal("23.40"))
    )
    # Finance must not pay it again.
    assert [row[6] for row in hoja_de_compensaciones(pendientes=False).filas] == ["Pagada, sin fecha"]
    assert not compensaciones(pendientes=True)
    relevo.act(closed, "deshacer_pago", texto="No llegó a pagarse.")
    assert compensaciones(pendientes=True)
    assert [relevo.request(claim).ha_empezado() for claim in (working, retipified)] == [True, False]
    assert relevo.request(retipified).caso.clasificacion == ("07", "027")
    request = Comunicacion.objects.get(clase="02")
    assert (request.enviada_el, request.seguimientos_previos) == (date(2026, 12, 10), 1)
    assert request.limite == relevo.request(asking).limite_espera == date(2026, 12, 30)
