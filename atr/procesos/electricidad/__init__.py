"""Electricity: its envelope and shared messages, and a module per process."""
