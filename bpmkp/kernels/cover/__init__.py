"""Exact covers, and the other complete searches for a packing or a choice."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # as in the package above
