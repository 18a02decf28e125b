"""Gas: its envelope and shared messages, its concurrency table, and a module per process."""
