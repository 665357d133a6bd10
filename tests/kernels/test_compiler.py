import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
KERNELS = HERE.parent.parent / "bpmkp" / "kernels"
COMPILER = shutil.which("g++") or shutil.which("clang++")


@pytest.mark.skipif(not COMPILER or sys.platform == "win32", reason="it needs __int128")
def test_the_standard_arithmetic_agrees_with_the_built_ins(tmp_path):
    source, program = HERE / "compiler_check.cpp", tmp_path / "check"
    subprocess.run(
        [COMPILER, "-std=c++17", "-O1", f"-I{KERNELS}/common", source, "-o", program], check=True
    )
    assert set(subprocess.check_output([program], text=True).splitlines()) == set()


def test_no_kernel_names_what_only_some_compilers_have():
    extension = re.compile(r"__int128|__builtin_|__attribute__|__restrict")
    sources = [*KERNELS.glob("*/*.pyx"), *KERNELS.glob("*/*.px[di]")]
    assert sources
    assert [path.name for path in sources if extension.search(path.read_text("utf-8"))] == []
