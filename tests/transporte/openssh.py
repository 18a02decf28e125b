"""A real OpenSSH server on the loopback address, and a pair of folders on it."""

import getpass
import os
import socket
import subprocess
import time
from pathlib import Path

SSHD = Path("/usr/sbin/sshd")
# Each client key gets an SFTP server that denies these requests.
DENIED = {"client": "", "no_delete": "remove", "no_rename": "rename", "read_only": "remove,rename,write"}


class OpenSSH:
    def __init__(self, folder, settings=""):
        self.folder = folder
        for name in ("host", "stranger", *DENIED):
            self.make_key(name)
        self.make_key("host_ecdsa", "-t", "ecdsa")
        commands = {
            name: f"internal-sftp -P {denied}" if denied else "internal-sftp" for name, denied in DENIED.items()
        }
        (folder / "authorized").write_text(
            "".join(
                f'restrict,command="{run}" {(folder / f"{name}.pub").read_text()}' for name, run in commands.items()
            )
        )
        self.port = free_port()
        (folder / "config").write_text(
            f"ListenAddress 127.0.0.1:{self.port}\nHostKey {folder}/host\nHostKey {folder}/host_ecdsa\n"
            f"AuthorizedKeysFile {folder}/authorized\nPasswordAuthentication no\nStrictModes no\nPidFile none\n"
            "KexAlgorithms curve25519-sha256\nSubsystem sftp internal-sftp\n" + settings
        )

    def make_key(self, name, *options):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", *options, "-f", self.folder / name], check=True)
        return self.folder / name

    def fingerprint(self, key="host"):
        return subprocess.check_output(["ssh-keygen", "-lf", self.folder / f"{key}.pub"], text=True).split()[1]

    def __enter__(self):
        if os.geteuid() == 0:
            Path("/run/sshd").mkdir(exist_ok=True)
        self._process = subprocess.Popen([SSHD, "-D", "-e", "-f", self.folder / "config"], stderr=subprocess.DEVNULL)
        while self._process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.02)
        raise RuntimeError("sshd did not start")

    def __exit__(self, *error):
        self._process.terminate()
        self._process.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


class Remote:
    def __init__(self, server, folder):
        self.server, self.to_us, self.from_us = server, folder / "recibidos", folder / "enviados"
        self.to_us.mkdir(parents=True)
        self.from_us.mkdir()

    def options(self, key="client", **changes):
        options = {
            "servidor": "127.0.0.1",
            "puerto": self.server.port,
            "usuario": getpass.getuser(),
            "clave-privada": self.server.folder / key,
            "huella": self.server.fingerprint(),
            "recoger": self.to_us,
            "dejar": self.from_us,
            "agentes": "todos",
        }
        return [f"--{name}={value}" for name, value in (options | changes).items() if value is not None]

    def put(self, name, content, age=0):
        (path := self.to_us / name).write_bytes(content)
        os.utime(path, (time.time() - age,) * 2)

    def waiting(self):
        return sorted(path.name for path in self.to_us.iterdir())

    def delivered(self):
        """The schema of each file, and any other name as it is."""
        names = sorted(path.name for path in self.from_us.iterdir())
        return [name if name.startswith(".") else name.removesuffix(".xml").split("_", 2)[2] for name in names]

    def take(self):
        """As the retailer does: the finished files, removed once read."""
        taken = {path.name: path.read_bytes() for path in sorted(self.from_us.glob("[!.]*"))}
        for name in taken:
            (self.from_us / name).unlink()
        return taken
