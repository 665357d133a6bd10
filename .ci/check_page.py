"""Run where bpmkp is installed with its extra `web`: the page is served, and it solves an example.

With `--extra`, only print the requirements of that extra.
"""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

ROOT = Path(__file__).parent.parent

if sys.argv[1:] == ["--extra"]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    print(*project["optional-dependencies"]["web"])
    sys.exit()


def fetch(path, body=None):
    request = Request(base + path, body and json.dumps(body).encode(), {"X-Token": token})
    with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
        return response.read()


command = shutil.which("bpmkp", path=sysconfig.get_path("scripts"))
assert command
with tempfile.TemporaryDirectory() as folder:
    line = [command, "serve", "--port", "0", "--no-browser", "--folder", folder]
    # In the checkout, whose own folder bpmkp/ must not be taken for the installed one.
    with subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            base, _, token = server.stdout.readline().strip().partition("#token=")
            for name in re.findall(r'(?:href|src)="(.*?)"', fetch("").decode()):
                assert fetch(name) == (ROOT / "bpmkp/web/static" / name).read_bytes(), name
            job = json.loads(fetch("api/example", {"name": "trucks"}))
            job = json.loads(fetch("api/solve", {"job": job}).splitlines()[-1])["job"]
            assert (job["answer"]["status"], job["answer"]["objective"]) == ("optimal", 13020)
            assert fetch("api/download", {"job": job, "kind": "xlsx"}).startswith(b"PK")
        finally:
            server.terminate()
