import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

def leaders(entries: _Ints, lengths: _Ints, items: int) -> _Ints: ...
def conflict_bits(
    entries: _Ints, lengths: _Ints, items: int
) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]: ...
