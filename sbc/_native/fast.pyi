from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Indices = NDArray[np.uint32]
_Floats = NDArray[np.float64]
_Words = NDArray[np.uint64]

INSTRUCTION_SETS: tuple[str, ...]
KERNELS: tuple[str, ...]

def supported_instruction_sets() -> tuple[str, ...]: ...
def forecast(
    graph: object, p: int, q: int, anchors: _Indices, paths: int, stop: bytearray, kernel: str = ...
) -> tuple[_Floats, _Floats]: ...

class OnGraph:
    def use(self, graph: object) -> None: ...

def bit_bytes(graph: object) -> int: ...
def bits_of(graph: object) -> _Words: ...

class Counter(OnGraph):
    def __init__(
        self,
        graph: object,
        sizes: tuple[int, ...],
        others: tuple[int, ...],
        stop: bytearray,
        instruction_set: str,
        kernel: str = ...,
        bits: _Words | None = ...,
    ) -> None: ...
    def count(self, anchors: _Indices) -> None: ...
    def count_stripe(
        self, anchor: int, seconds: tuple[int, int], thirds: tuple[int, int]
    ) -> None: ...
    def take(self) -> dict[tuple[int, int], int]: ...

class LocalCounter(OnGraph):
    def __init__(
        self, graph: object, p: int, q: int, stop: bytearray, instruction_set: str, part: str
    ) -> None: ...
    def credit(self, anchors: _Indices, share: tuple[int, int], sums: _Words) -> None: ...

class Lister(OnGraph):
    anchors_begun: int
    def __init__(
        self, graph: object, p: int, anchors: _Indices, stop: bytearray, instruction_set: str
    ) -> None: ...
    @property
    def finished(self) -> bool: ...
    def more_sets(self, fewest: int) -> list[tuple[list[int], list[int]]]: ...

class Sampler(OnGraph):
    def __init__(
        self,
        graph: object,
        p: int,
        qs: Sequence[int],
        stop: bytearray,
        instruction_set: str,
        fewest: int,
        heavy_from: int,
    ) -> None: ...
    def sample(
        self, anchors: _Indices, paths: _Floats, seed: int, count: int, most_cycles: float
    ) -> tuple[_Floats, _Floats, _Floats, float, bool]: ...

class Rules:
    def __init__(
        self,
        smallest: tuple[int, int],
        opposed: tuple[int, int],
        overlap: float,
        earlier: Sequence[tuple[NDArray[np.uint8], NDArray[np.uint8]]],
    ) -> None: ...

class GroupFinder(OnGraph):
    def __init__(
        self,
        graph: object,
        rules: Rules,
        aim: str,
        stop: bytearray,
        instruction_set: str,
        most_edges: _Words | None = ...,
    ) -> None: ...
    @property
    def is_paused(self) -> bool: ...
    @property
    def count(self) -> int: ...
    def search(self, anchors: _Indices, share: tuple[int, int]) -> int: ...
    def take(self) -> list[tuple[list[int], list[int]]]: ...

class GroupGuesser(OnGraph):
    def __init__(
        self, graph: object, rules: Rules, stop: bytearray, instruction_set: str
    ) -> None: ...
    def guess(self, anchor: int, tries: int, seed: int) -> tuple[list[int], list[int]]: ...
