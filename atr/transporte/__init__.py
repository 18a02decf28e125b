"""SFTP channels, between the retailers' servers and the mailbox's folders (docs/transport.md)."""

import warnings

# Importing asyncssh warns of ciphers that no channel uses, and cron would mail that after every round.
warnings.filterwarnings("ignore", message=".*deprecated", module=r"asyncssh\.")
