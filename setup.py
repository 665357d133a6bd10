"""Compiles every kernel, in parallel. All other settings are in pyproject.toml."""

import os

from Cython.Build import cythonize
from setuptools import Extension, setup

JOBS = min(os.cpu_count() or 1, 8)
FLAGS = os.environ.get("BPMKP_FLAGS", "-O3 -g0 -w").split()

kernels = Extension("*", ["bpmkp/kernels/*.pyx"], extra_compile_args=FLAGS)
setup(
    ext_modules=cythonize([kernels], nthreads=JOBS, quiet=True),
    options={"build_ext": {"parallel": JOBS}},
)
