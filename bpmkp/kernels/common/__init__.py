"""What several kernels share, and single passes over a problem."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # as in the package above
