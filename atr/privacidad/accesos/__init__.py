"""The log of readings of personal data.

`lector` notes what a page or a command shows, `diario` keeps it on disk until the round stores it, and `consultas`
reads the log.
"""
