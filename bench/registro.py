"""The register's two reports, on a register that is made by SQL and has only what they read."""

import sys
from datetime import timedelta
from functools import partial
from typing import Any

# First, since it sets Django up.
from bench.paginas import abrir, entrar, milisegundos  # isort: skip

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from atr.informes import peajes
from maestras.herramientas.en_bloque import insertar, nueva_fila
from maestras.models import Agente, Contador, Lectura, PuntoSuministro, Sector
from maestras.registro import censo
from maestras.registro.censo import Casilla

AGENTES, MUNICIPIOS, DIAS, LECTURAS, LOTE = 50, 1000, 3 * 365, 8, 20_000


def _rellenar(modelo: Any, puntos: int, cuales: str = "TRUE", **columnas: str) -> None:
    """A row for each number `n`, blank but for these SQL expressions."""
    blancos = {"": "''", False: "FALSE"}
    valores = {campo.column: blancos.get(campo.get_default()) for campo in modelo._meta.concrete_fields}
    con_valor = {columna: valor for columna, valor in (valores | columnas).items() if valor}
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE serie(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM serie WHERE n < {puntos}) "
            f"INSERT INTO {modelo._meta.db_table} ({', '.join(con_valor)}) "
            f"SELECT {', '.join(con_valor.values())} FROM serie WHERE {cuales}"
        )


@transaction.atomic
def inflar(puntos: int, cambios: int) -> None:
    """Half the points are of gas, and one in twenty of those is outside its band."""
    hoy = timezone.localdate()
    User.objects.create_superuser("demo")
    insertar(
        nueva_fila(Agente, id=n + 1, codigo=f"{n // 2 + 1:04d}", sector=Sector.values[n % 2], nombre=f"Agente {n // 2}")
        for n in range(2 * AGENTES)
    )
    sector = "CASE WHEN n % 2 = 0 THEN 'gas' ELSE 'electricidad' END"
    _rellenar(PuntoSuministro, puntos, id="n", cups="'ES' || (1000000000 + n)", sector=sector, estado="'en_servicio'")
    _rellenar(Contador, puntos, "n % 2 = 0", id="n", punto_id="n", posicion="1")
    for ciclo in range(LECTURAS):
        fecha, valor = (
            hoy - timedelta(70 + 61 * (LECTURAS - 1 - ciclo)),
            f"{ciclo} * CASE WHEN n % 40 = 0 THEN 30 ELSE 130 END",
        )
        lectura = {"fecha": f"'{fecha}'", "valor": valor, "tipo": "'real'", "magnitud": "'AE'"}
        _rellenar(Lectura, puntos, "n % 2 = 0", punto_id="n", contador_id="n", **lectura)

    def casilla(n: int, salto: int = 0) -> Casilla:
        lugar = n // 2 % MUNICIPIOS
        return Casilla(
            (n // 7 + salto) % AGENTES * 2 + n % 2 + 1,
            ("R2", "018")[n % 2],
            f"{lugar // 100 + 20}{lugar % 100 + 1:03d}",
        )

    for inicio in range(0, puntos + cambios, LOTE):
        apuntes = []
        for n in range(inicio, min(inicio + LOTE, puntos + cambios)):
            # The load, and then switches: every other one is recorded the day after its effect.
            punto = n + 1 if n < puntos else (n - puntos) * 7919 % puntos + 1
            dia = hoy - timedelta(DIAS if n < puntos else (puntos + cambios - n - 1) * DIAS // cambios)
            suyo = {"punto_id": punto, "sector": Sector.values[punto % 2], "dia": dia}
            if n < puntos:
                apuntes.append(censo.apunte(None, casilla(punto), clase=censo.CARGA, fecha=dia, **suyo))
            else:
                apuntes.append(
                    censo.apunte(casilla(punto), casilla(punto, 1), fecha=dia - timedelta(n // 2 % 2), **suyo)
                )
        censo.guardar(apuntes)


def medir(veces: int) -> None:
    cliente, hoy = entrar(), timezone.localdate()
    cierre = hoy - timedelta(365)
    ano = {"desde": cierre - timedelta(364), "hasta": cierre}
    revision = {"revision": peajes.guardadas(hoy)[0].pk}
    paginas: dict[str, tuple[str, Any]] = {
        "census": ("informes", {"informe": "censo"}),
        "census of a closed year": ("informes", {"informe": "censo", **ano}),
        "a town's points": ("puntos_del_censo", {"desglose": "municipio", "columna": "fin", "valor": "20001", **ano}),
        "a retailer's gains": ("puntos_del_censo", {"desglose": "agente", "columna": "ganados", "valor": 1, **ano}),
        "a list with no point": ("puntos_del_censo", {"desglose": "peaje", "columna": "fin", "valor": "R9", **ano}),
        "tolls": ("informes", {"informe": "peajes"}),
        "points within their band": ("puntos_del_peaje", {"columna": "bien", **revision}),
    }
    for nombre, (ruta, consulta) in paginas.items():
        url = f"{reverse(ruta)}?{urlencode(consulta)}"
        print(f"{nombre}, best of {veces}: {milisegundos(partial(abrir, cliente, url), veces, min):.0f} ms", flush=True)


if __name__ == "__main__":
    orden, *cifras = sys.argv[1:]
    if orden == "medir":
        medir(*map(int, cifras))
    elif PuntoSuministro.objects.exists():
        sys.exit("This runs only on an empty installation.")
    else:
        inflar(*map(int, cifras))
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")
