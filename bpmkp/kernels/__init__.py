"""Compiled loops on arrays.

A kernel that can run long takes `check`, and calls it about every millisecond. Whatever `check`
raises ends the kernel. Integer arrays are contiguous int64, with totals of at most 2^53.
"""

import pkgutil

# Inside a checkout, this finds the kernels that a plain `pip install .` compiled elsewhere.
__path__ = pkgutil.extend_path(__path__, __name__)
