"""Run in an environment into which bpmkp was installed as a user would install it."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import import_module, metadata
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLE = {"profits": [7, 5, 4], "weights": [4, 3, 3], "capacities": [4, 3]}

distribution = metadata.distribution("bpmkp")
tops = {path.parts[0] for path in distribution.files if path.parts[0] != ".."}
# The tools that repair a wheel may add bpmkp.libs.
assert tops - {"bpmkp.libs"} == {"bpmkp", f"bpmkp-{distribution.version}.dist-info"}, tops

PAGE = ("bpmkp/web/*.toml", "bpmkp/web/examples/*", "bpmkp/web/static/*")
patterns = ("bpmkp/**/*.py", "bpmkp/kernels/*/*.h", *PAGE)
for source in (path for pattern in patterns for path in ROOT.glob(pattern)):
    assert distribution.locate_file(source.relative_to(ROOT)).exists(), source
for source in ROOT.glob("bpmkp/kernels/*/*.pyx"):
    kernel = import_module(f"bpmkp.kernels.{source.parent.name}.{source.stem}")
    assert Path(kernel.__file__).is_relative_to(sys.prefix), kernel

command = shutil.which("bpmkp", path=sysconfig.get_path("scripts"))
assert command
listed = subprocess.check_output([command, "methods"], text=True).split()
plugins = [point for point in distribution.entry_points if point.group.startswith("bpmkp.")]
assert {point.group for point in plugins} == {
    f"bpmkp.{kind}s" for kind in ("pricer", "brancher", "heuristic")
}
for point in plugins:
    assert point.load() and point.name in listed, point

for options in ([], ["--method", "bp-mkp", "--brancher", "ratio"], ["--method", "compact"]):
    line = [command, "solve", "-", "--json", *options]
    answer = json.loads(subprocess.check_output(line, input=json.dumps(EXAMPLE), text=True))
    assert (answer["status"], answer["objective"]) == ("optimal", 12), answer

pieces = {"weights": [4, 4, 3, 3, 3, 3], "capacities": [10]}
line = [command, "pack", "-", "--unlimited", "--json"]
answer = json.loads(subprocess.check_output(line, input=json.dumps(pieces), text=True))
assert (answer["status"], answer["cost"]) == ("optimal", 2), answer

assert not [path for path in distribution.files if "closed" in path.parts]
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "example.json").write_text(json.dumps(EXAMPLE))
    if sys.platform != "win32":
        line = [command, "bench", "run", "json", "--data", ".", "--solver", "auto", "scip"]
        subprocess.check_output([*line, "--output", "runs.jsonl"], cwd=folder)
        runs = map(json.loads, Path(folder, "runs.jsonl").read_text().splitlines())
        assert [run["objective"] for run in runs] == [12, 12]
    for words in ("solve --certificate proof.json", "check proof.json", "export --output model.lp"):
        name, *options = words.split()
        subprocess.check_output([command, name, "example.json", *options], cwd=folder)
