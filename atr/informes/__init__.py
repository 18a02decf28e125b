"""The reports: figures as at the end of a day, and what is behind each."""
