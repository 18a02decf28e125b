"""The engine of every process: its base class, transitions, checks and permissions, and the unit of work."""
