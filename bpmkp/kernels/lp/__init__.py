"""The dense simplex, and the pricing of the pooled LP."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # as in the package above
