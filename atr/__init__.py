from maestras import rutas_antiguas

rutas_antiguas.instalar()
