"""Personal data: whose each stored row is, a person's dossier, holds, and erasure."""
