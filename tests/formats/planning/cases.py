"""Tables as planners keep them, each with its command and what must come of it."""

import base64
import json
import shlex
from pathlib import Path

HERE = Path(__file__).parent
CASES = [case for path in sorted(HERE.glob("*.json")) for case in json.loads(path.read_bytes())]


def prepare(case):
    """Writes a case's files into the working folder, and returns the words of its command."""
    for name, text in case["files"].items():
        Path(name).write_text(text, "utf-8")
    for name, text in case.get("base64", {}).items():
        Path(name).write_bytes(base64.b64decode(text))
    command = case["command"]
    return shlex.split(command) if isinstance(command, str) else list(command)
