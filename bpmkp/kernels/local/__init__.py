"""The greedy on types, and the local searches."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # as in the package above
