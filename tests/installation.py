"""A prepared installation, driven in this process through the real inbox, actions and outbox."""

from datetime import date, datetime
from io import BytesIO
from itertools import count
from pathlib import Path
from tempfile import NamedTemporaryFile
from zoneinfo import ZoneInfo

import pytest
import time_machine
from django.contrib.auth.models import Group
from django.db import connection
from django.utils import timezone
from lxml import etree

from atr.buzon import carpetas, resultados
from atr.buzon.importacion import Importacion
from atr.buzon.lotes import Origen
from atr.demo import datos
from atr.demo.mensajes import Remitente
from atr.explotacion.instalacion import configurar
from atr.explotacion.ronda import hacer_ronda
from atr.formatos.archivos import piezas_de_ruta
from atr.formatos.validacion import compilar
from atr.models import Carga, Evento, Incidencia, Mensaje, Solicitud
from atr.nucleo import apertura, lugar
from atr.nucleo.catalogo import procesos
from atr.nucleo.permisos import Actor
from atr.servicios import operaciones
from maestras.herramientas.errores import ErrorDeNegocio
from maestras.importacion.lecturas import importar_lecturas
from maestras.importacion.puntos import importar_puntos
from maestras.models import (
    Agente,
    CambioMaestro,
    Codigo,
    Contador,
    Contrato,
    Defecto,
    Distribuidora,
    Festivo,
    Hallazgo,
    Lectura,
    Movimiento,
    PesoMensual,
    Producto,
    PuntoSuministro,
)
from reclamaciones.models import DetalleResolucion, Subtipo, TipoReclamacion

US = datos.DISTRIBUIDORA
# A Thursday. In Madrid the 7th, 8th and 25th are holidays: 5 working days end on the 14th, and 6 on the 15th.
TODAY = "2026-12-03"
NEW, OLD, THIRD, INACTIVE, CUR = (Remitente(code) for code in ("0101", "0202", "0303", "0404", "0909"))
CLERK = Actor.con_todo("clerk")
SETTINGS = {"nombre": "Pruebas", "codigo_gas": US, "codigo_electricidad": US, "comunidad": "MD"}
AGENTS = [
    {
        "codigo": who.codigo,
        "sector": sector,
        "nombre": f"Agente {who.codigo}",
        "activo": who != INACTIVE,
        "cur": who == CUR,
    }
    for who in (NEW, OLD, THIRD, INACTIVE, CUR)
    for sector in ("gas", "electricidad")
]

# The messages whose root is not named after their schema.
ODD_ROOTS = {
    "ActivacionBajaUnidireccional": "ActivacionBaja",
    "ActivacionComercializadorSalienteT1": "ActivacionTraspasoCORSaliente",
}


def prepare():
    """What `preparar` leaves in the database on TODAY, the agents, and the local holidays that cuts need."""
    with time_machine.travel(_moment(TODAY, "10:00"), tick=False):
        configurar(SETTINGS, actor="tests")
    _empty(CambioMaestro)
    Agente.objects.bulk_create(Agente(**agent) for agent in AGENTS)
    Festivo.objects.bulk_create(Festivo(fecha=date(year, 5, 15), nombre="Fiesta local") for year in (2026, 2027))


def unprepare():
    _empty(Agente, Distribuidora, Festivo, PesoMensual, Codigo, DetalleResolucion, Subtipo, TipoReclamacion)
    _empty(Defecto, Group.permissions.through, Group)


def _empty(*models):
    with connection.cursor() as cursor:
        for model in models:
            cursor.execute(f"DELETE FROM {model._meta.db_table}")


def _moment(day, hour):
    return datetime.fromisoformat(f"{day}T{hour}").replace(tzinfo=ZoneInfo("Europe/Madrid")).timestamp()


def stored(model):
    """A table's rows as the database has them, at a tenth of what the ORM takes."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY 1")
        return cursor.fetchall()


def pieces_of(content, name):
    with NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        return list(piezas_de_ruta(Path(file.name), name))


class Sent:
    """An outbound file, checked against its XSD. `kind` is "A242" in gas, and "02 Rechazo" in electricity."""

    def __init__(self, path):
        self.path, self.to, self.content = path, path.parent.name, path.read_bytes()
        self.root = etree.fromstring(self.content)
        name = etree.QName(self.root)
        step = self["CodigoDePaso"]
        schema = name.localname.removeprefix("Mensaje") if step else name.namespace.rpartition("/")[2]
        schema = ODD_ROOTS.get(schema, schema)
        assert any(schema in process.ENVIA for process in procesos().values())
        compilar(schema).assertValid(self.root)
        self.kind = f"{step} {schema}" if step else schema

    def all(self, tag):
        return [element.text for element in self.root.iter(f"{{*}}{tag}")]

    def __getitem__(self, tag):
        found = self.all(tag)
        return found[0] if found else None

    def __repr__(self):
        return f"<{self.kind} to {self.to}>"


class Outbox(list):
    """In the order of sending."""

    def routes(self):
        return [(message.kind, message.to) for message in self]

    def one(self, kind):
        found = [message for message in self if message.kind == kind]
        assert len(found) == 1, f"expected one {kind} in {self}"
        return found[0]


class Installation:
    def __init__(self, traveller):
        self._traveller, self._numbers, self._seen = traveller, count(1), set()
        self.go_to(TODAY)
        carpetas.crear()
        lugar.emparejar()
        apertura.sellar()

    def go_to(self, day, hour="10:00"):
        """Stop the clock at that time in Madrid."""
        self._traveller.move_to(_moment(day, hour))

    def configure(self, **settings):
        Distribuidora.objects.update(**settings)

    def load_points(self, *rows):
        refused = []
        table = BytesIO(datos.tabla(list(rows)))
        # It sets the scene, whatever the point had.
        options = {"hoy": timezone.localdate(), "forzar": True, "vaciar": True}
        importar_puntos(table, nombre="puntos.csv", actor="tests", al_rechazar=refused.append, **options)
        assert not refused

    def load_readings(self, *rows):
        """Each row is (the point's number, date, value), and may end with a dict of other columns."""
        refused = []
        table = [
            {"cups": datos.cups(n), "fecha": day, "lectura": value, **dict(*more)} for n, day, value, *more in rows
        ]
        file, today = BytesIO(datos.tabla(table)), timezone.localdate()
        importar_lecturas(file, nombre="lecturas.csv", actor="tests", hoy=today, al_rechazar=refused.append)
        assert not refused

    def gas_points(self, *numbers, **columns):
        """In service with OLD."""
        self.load_points(*(datos.punto_de_gas(number, OLD.codigo, **columns) for number in numbers))

    def free_gas_points(self, *numbers, **columns):
        self.load_points(*(datos.punto_de_gas(number, **columns) for number in numbers))

    def power_points(self, *numbers, **columns):
        self.load_points(*(datos.punto_electrico(number, **columns) for number in numbers))

    def deliver(self, *files, received=None, simulate=False):
        """Import files in one run, and return what became of each record."""
        results = []
        names = [f"{next(self._numbers)}.xml" for _ in files]
        origins = [Origen(name, pieces_of(file, name), name) for name, file in zip(names, files, strict=True)]
        load = Carga(via=Carga.Via.ORDEN, actor="tests", creada_en=timezone.now(), simulada=simulate)
        Importacion(load, recibido=received, informar=results.append).importar(origins)
        return results

    def receive(self, *files, received=None):
        """Import files that must all enter."""
        results = self.deliver(*files, received=received)
        assert not [result for result in results if result.clase == resultados.NO_ENTRA]
        return results

    def keeps_out(self, file):
        """Import a file that must not enter, and return the cause."""
        before = self._snapshot()
        (result,) = self.deliver(file)
        assert result.clase == resultados.NO_ENTRA, result
        assert self._snapshot() == before
        return result.texto

    def request(self, request_id):
        return operaciones.localizar(request_id)

    def state(self, request_id):
        return self.request(request_id).estado

    def point(self, number):
        return PuntoSuministro.objects.get(cups=datos.cups(number))

    def act(self, request_id, action, **fields):
        operaciones.ejecutar(self.request(request_id).pk, action, fields, actor=CLERK)

    def act_on_its_day(self, request_id, action, **fields):
        """Set the scene with a step that is refused before the foreseen day, and put the clock back."""
        request = self.request(request_id)
        day = request.fecha_prevista or request.limite_respuesta
        with time_machine.travel(max(_moment(day, "10:00"), timezone.now().timestamp()), tick=False):
            self.act(request_id, action, **fields)

    def refuses(self, request_id, action, **fields):
        """The action is refused and changes nothing. Returns the reason."""
        before = self._snapshot()
        with pytest.raises(ErrorDeNegocio) as refusal:
            self.act(request_id, action, **fields)
        assert self._snapshot() == before
        return str(refusal.value)

    def sent(self):
        """Run the cron job, and return the files written since the last call."""
        assert not hacer_ronda().problemas
        paths = set(carpetas.ruta(carpetas.SALIDA).glob("*/*")) - self._seen
        self._seen |= paths
        return Outbox(Sent(path) for path in sorted(paths, key=lambda path: path.name.split("_")[1]))

    def exchange(self, *files):
        self.receive(*files)
        return self.sent()

    @staticmethod
    def _snapshot():
        register = (PuntoSuministro, Hallazgo, Contrato, Producto, Contador, Lectura, Movimiento)
        return [stored(model) for model in (Solicitud, Incidencia, Evento, Mensaje, *register)]
