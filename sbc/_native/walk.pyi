import numpy as np
from numpy.typing import NDArray

class Walk:
    fewest: int
    anchors_begun: int
    finished: bool
    def __init__(self, graph: object, p: int, fewest: int, anchors: NDArray[np.uint32]) -> None: ...
    def next_set(self) -> tuple[list[int], list[int]] | None: ...
