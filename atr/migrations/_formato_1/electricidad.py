"""What an electricity alta, and its step 05, said."""

from datetime import date

from atr.migrations._formato_1.activacion import entero, guardar, indicador, numero, primero, todos

_DIRECCION = {
    "provincia": "Provincia",
    "municipio": "Municipio",
    "poblacion": "Poblacion",
    "codigo_postal": "CodPostal",
    "tipo_via": "TipoVia",
    "calle": "Calle",
    "numero": "NumeroFinca",
    "duplicador": "DuplicadorFinca",
    "escalera": "Escalera",
    "piso": "Piso",
    "puerta": "Puerta",
    "tipo_aclarador": "TipoAclaradorFinca",
    "aclarador": "AclaradorFinca",
}
_APARATO = {
    "marca": "MarcaAparato",
    "equipo": "TipoEquipoMedida",
    "precinto": "CodPrecinto",
    "discriminacion": "TipoDHEdM",
}
_TIPOS_DE_LECTURA = {"40": "estimada", "70": "estimada", "99": "estimada", "50": "cliente"}
_SIN_AUTOCONSUMO = ("00", "0C")


def recuperar(a):
    datos = a.solicitud.datos
    contrato = datos["Contrato"]
    a.al_punto(
        {
            "referencia_catastral": contrato.get("RefCatastro"),
            "referencia_finca": contrato.get("RefCatastroFinca"),
            "codigo_pm": a.enviado("CodPM"),
            "fecha_alta_pm": _fecha(a.enviado("FechaAlta")),
        }
    )
    for uno in a.continuaciones():
        guardar(uno, _terminos(contrato))
    _del_titular(a, datos["Cliente"], contrato.get("Contacto", {}))
    a.autoconsumos = list(_autoconsumos(contrato, a.enviado("TecGenerador")))
    potencias = todos(contrato, "CondicionesContractuales", "PotenciasContratadas", "Potencia")
    a.movimiento |= {
        "tarifa": contrato["CondicionesContractuales"]["TarifaATR"],
        "potencias": [entero(_texto(una)) for una in sorted(potencias, key=lambda una: int(una["@Periodo"]))],
        "contador": a.enviado("NumeroSerie"),
    }
    if a.movimiento["contador"]:
        _del_aparato(a)


def _texto(con_atributos):
    return next(valor for clave, valor in con_atributos.items() if not clave.startswith("@"))


def _fecha(texto):
    return date.fromisoformat(texto[:10]) if texto else None


def _terminos(contrato):
    return {
        "tipo_contrato": contrato["TipoContratoATR"],
        "fecha_finalizacion": _fecha(contrato.get("FechaFinalizacion")),
        "cups_principal": contrato.get("CUPSPrincipal"),
        "control_potencia": contrato["CondicionesContractuales"].get("ModoControlPotencia"),
        "consumo_estimado": numero(contrato.get("ConsumoAnualEstimado")),
        "tipo_cups": primero(contrato, "Autoconsumo", "DatosSuministro", "TipoCUPS"),
    }


def _del_titular(a, cliente, contacto):
    telefonos = todos(cliente, "Telefono")
    columnas = dict(zip(("telefono2", "telefono3"), map(_telefono, telefonos[1:]), strict=False)) | {
        "titular_tipo_persona": cliente["IdCliente"].get("TipoPersona"),
        "correo": cliente.get("CorreoElectronico"),
        "contacto_nombre": contacto.get("PersonaDeContacto"),
        "contacto_telefono": next(map(_telefono, todos(contacto, "Telefono")), None),
    }
    if dada := cliente.get("Direccion"):
        partes = dada | dada.get("Via", {})
        direccion = {columna: partes.get(campo, "") for columna, campo in _DIRECCION.items()}
        if cliente["IndicadorTipoDireccion"] == "S":
            a.completar_la_direccion(direccion)
        if (domicilio := a.domicilio(direccion)) or dada.get("ApartadoDeCorreos"):
            domicilio = domicilio or {f"titular_{campo}": valor for campo, valor in direccion.items()}
            columnas |= domicilio | {
                "titular_pais": dada.get("Pais"),
                "titular_apartado": dada.get("ApartadoDeCorreos"),
            }
    a.al_titular(cliente["IdCliente"]["Identificador"], columnas)
    for contrato in a.continuaciones():
        # Format 1 dropped the country's prefix.
        if telefonos and contrato.telefono == telefonos[0]["Numero"]:
            guardar(contrato, {"telefono": _telefono(telefonos[0])})
        if contrato.esencial == a.enviado("IndEsencial"):
            guardar(contrato, {"fecha_esencial": _fecha(a.enviado("FechaUltimoMovimientoIndEsencial"))})


def _telefono(telefono):
    prefijo = telefono["PrefijoPais"].lstrip("0")
    return telefono["Numero"] if prefijo in ("", "34") else f"+{prefijo} {telefono['Numero']}"


def _autoconsumos(contrato, tecnologia):
    """From the request, since step 05 left out the generators whose technology staff did not give."""
    for cau in todos(contrato, "Autoconsumo", "DatosCAU"):
        if cau["TipoAutoconsumo"] in _SIN_AUTOCONSUMO:
            continue
        for generador in todos(cau, "DatosInstGen") or [{}]:
            yield {
                "cau": cau["CAU"],
                "tipo": cau["TipoAutoconsumo"],
                "subseccion": cau["TipoSubseccion"],
                "colectivo": indicador(cau.get("Colectivo")),
                "cil": generador.get("CIL", ""),
                "tecnologia": tecnologia if generador else "",
                "potencia": numero(generador.get("PotInstaladaGen")),
                "tipo_instalacion": generador.get("TipoInstalacion", ""),
                "esquema_medida": generador.get("EsquemaMedida", ""),
                "servicios_auxiliares": indicador(generador.get("SSAA")),
                "unico_contrato": indicador(generador.get("UnicoContrato")),
                "referencia_catastral": generador.get("RefCatastro", ""),
                "otros_datos": {c: generador[c] for c in ("UTM", "TitularRepresentanteGen") if c in generador},
            }


def _del_aparato(a):
    contador = a.contador(a.movimiento["contador"])
    if contador and contador.numero == a.movimiento["contador"]:
        columnas = {columna: a.enviado(etiqueta) for columna, etiqueta in _APARATO.items()}
        guardar(contador, columnas | {"fabricacion": entero(a.enviado("PeriodoFabricacion"))})
    for medida in a.mensaje.iterfind(".//{*}Medida"):
        periodo, codigo = medida.findtext("{*}Periodo")[-1], medida.findtext("{*}Procedencia")
        a.lectura["valor" if periodo == "0" else f"p{periodo}"] = numero(medida.findtext("{*}UltimaLecturaFirme"))
        a.lectura |= {"codigo": codigo, "tipo": _TIPOS_DE_LECTURA.get(codigo, "real")}
