"""Received files and outbound messages: the inbox, uploads, and the outbox."""
