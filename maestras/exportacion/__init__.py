"""The register and its movements, as tables for other programs."""
