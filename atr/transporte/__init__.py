"""SFTP channels, between the retailers' servers and the mailbox's folders (docs/transport.md)."""
