"""Released names that Relevo itself no longer uses. Programs reach them by their old paths (`rutas_antiguas`)."""
