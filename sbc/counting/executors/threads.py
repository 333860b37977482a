"""Counts a plan's missing pieces on this machine's threads."""

import time
from collections.abc import Callable

from sbc.common.run_control import RunControl
from sbc.counting.partial_sums import PartialSums
from sbc.counting.plan import PieceCounter, Plan

# Turning a histogram into sums needs the GIL, so a thread does it only this often.
_HAND_OVER_SECONDS = 0.1


def run_on_threads(
    plan: Plan, partial_sums: PartialSums, control: RunControl, tick: Callable[[], None]
) -> None:
    missing = partial_sums.missing()
    queue = iter(missing)

    def work() -> None:
        worker = PieceCounter(plan, control.stop)
        counted: list[int] = []
        handed_over = time.monotonic()
        for piece in queue:
            worker.count(piece)
            if control.stopped:
                return
            counted.append(piece)
            if time.monotonic() - handed_over > _HAND_OVER_SECONDS:
                partial_sums.add(counted, worker.take())
                counted, handed_over = [], time.monotonic()
        partial_sums.add(counted, worker.take())

    control.run([work] * min(control.threads, len(missing)), tick)
