"""Asking a peer, whose process is kept for the next question."""

import json
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from typing import Any

from ..data import Data
from ..meter import ROOT

# The checkout leaves the path again, or its bpmkp would hide the one that the peer has installed.
_START = """
import sys
sys.path.insert(0, sys.argv[1])
import benchmarks
del sys.path[0]
from benchmarks.peers.server import serve
serve(sys.argv[2])
"""


class Peer:
    """Its process ends when its input closes, so it never outlives this one for long."""

    def __init__(self, name: str, python: str) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        isolated = [] if python == sys.executable else ["-I"]  # from our PYTHONPATH and folder
        self.process = subprocess.Popen(
            [python, *isolated, "-c", _START, str(ROOT), name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
        )

    def ask(self, data: Data, time_limit: float) -> dict[str, Any]:
        assert self.process.stdin and self.process.stdout
        with suppress(BrokenPipeError):
            self.process.stdin.write(json.dumps([data.to_json(), time_limit]).encode() + b"\n")
            self.process.stdin.flush()
        if line := self.process.stdout.readline():
            return json.loads(line)
        status = self.process.wait()
        if status == -signal.SIGALRM:
            return {"status": "unknown", "stopped_by": "time_limit", "seconds": time_limit}
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return {"status": "crash", "detail": f"exit status {status}: {last_words}"}


_peers: dict[tuple[str, str], Peer] = {}


def ask(name: str, data: Data, time_limit: float, python: str) -> dict[str, Any]:
    """The fields of a record that describe the peer's answer."""
    if (name, python) not in _peers or _peers[name, python].process.poll() is not None:
        _peers[name, python] = Peer(name, python)
    return _peers[name, python].ask(data, time_limit)
