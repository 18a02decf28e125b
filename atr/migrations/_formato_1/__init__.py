"""The parts of the migration that fills the register from format 1. They import nothing of the application."""
