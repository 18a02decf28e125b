"""Where staff supply each fact that a message may lack, so that an error can point there."""

from atr.formatos.estructura import Campo

# XML field: (what it is, the action's field or master data column that gives it)
_ORIGENES = {
    "reallecture": ("la lectura del contador", "lectura"),
    "countermodel": ("el modelo del contador", "contador_modelo"),
    "countertype": ("el tipo de contador", "contador_tipo"),
    "counternumber": ("el número del contador", "contador_numero"),
    "counterproperty": ("la propiedad del contador", "contador_propiedad"),
    "counterpressure": ("la presión del contador", "contador_presion"),
    "lastinspectionsdate": ("la fecha de la última inspección", "fecha_inspeccion"),
    "lastinspectionsresult": ("el resultado de la última inspección", "resultado_inspeccion"),
    "telemetering": ("si el punto tiene telemedida", "telemedida"),
    "factmethod": ("el método de facturación", "metodo_facturacion"),
    "netsituation": ("la red del punto", "red"),
    "tolltype": ("el peaje", "peaje"),
    "gasusetype": ("el uso del gas", "uso"),
    "finalclientyearlyconsumption": ("el consumo anual", "consumo_anual"),
    "cnae": ("el CNAE", "cnae"),
    "protectedtype": ("si el cliente es protegido", "protegido"),
    "essentialtype": ("si el suministro es esencial", "esencial"),
    "documentnum": ("el documento del titular", "titular_documento"),
    "documenttype": ("el tipo de documento del titular", "titular_tipo_documento"),
    "nationality": ("la nacionalidad del titular", "titular_nacionalidad"),
    "familyname1": ("el apellido o razón social del titular", "titular_apellido1"),
    "contactname": ("el nombre del titular", "titular_nombre"),
    "telephone1": ("el teléfono del titular", "telefono"),
    "contacttelephone1": ("el teléfono del titular", "telefono"),
    "province": ("la provincia", "provincia"),
    "city": ("el municipio", "municipio"),
    "zipcode": ("el código postal", "codigo_postal"),
    "streettype": ("el tipo de vía", "tipo_via"),
    "street": ("la calle", "calle"),
    "streetnumber": ("el número de la calle", "numero"),
    "TensionDelSuministro": ("la tensión del punto", "tension"),
    "TipoContratoATR": ("el tipo de contrato", "tipo_contrato"),
    "TarifaATR": ("la tarifa", "tarifa"),
    "Potencia": ("las potencias contratadas", "potencia_p1…"),
    "PotenciaActual": ("las potencias contratadas", "potencia_p1…"),
    "IndEsencial": ("si el suministro es esencial", "esencial"),
    "FechaAlta": ("desde cuándo existe el punto de medida", "fecha_alta_pm o contrato_desde"),
    "Provincia": ("la provincia", "provincia"),
    "Municipio": ("el municipio", "municipio"),
    "CodPostal": ("el código postal", "codigo_postal"),
    "Calle": ("la calle", "calle"),
    "NumeroFinca": ("el número de la calle", "numero"),
    "PersonaDeContacto": ("el nombre del titular", "titular_nombre"),
    "PrefijoPais": ("el teléfono del titular", "telefono"),
    "Numero": ("el teléfono del titular", "telefono"),
    "CNAE": ("el CNAE", "cnae"),
    "TipoPM": ("el tipo de punto de medida", "tipo_punto_medida"),
    "TipodeTelegestion": ("la telegestión", "telegestion"),
    "ModoLectura": ("el modo de lectura", "modo_lectura"),
    "PeriodicidadFacturacion": ("la periodicidad de facturación", "periodicidad_facturacion"),
}


def nombrar(campo: Campo) -> str:
    que, donde = _ORIGENES.get(campo.nombre, (campo.descripcion or "el campo", campo.nombre))
    return f"{que} ({donde})"
