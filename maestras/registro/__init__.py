"""The register of supply points: its columns, its searches, and the one place that applies a change to it."""
