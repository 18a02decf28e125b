"""Running an installation: preparing it, the periodic round, the server, backups and diagnosis."""
