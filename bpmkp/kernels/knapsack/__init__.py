"""The best load of one knapsack."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # as in the package above
