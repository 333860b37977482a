"""Counts a plan's missing pieces on this machine's threads."""

import time
from collections.abc import Callable

from sbc.common.pace import Pace
from sbc.common.run_control import RunControl
from sbc.counting.partial_sums import PartialSums
from sbc.counting.plan import PieceCounter, Plan

# Turning a histogram into sums needs the GIL, so a thread does it only this often.
_HAND_OVER_SECONDS = 0.1


def run_on_threads(
    plan: Plan, partial_sums: PartialSums, pace: Pace, control: RunControl, tick: Callable[[], None]
) -> None:
    def work() -> None:
        worker = PieceCounter(plan, control.stop)
        counted: list[int] = []
        handed_over = time.monotonic()
        for piece in pace:
            started = time.monotonic()
            # A pass that is finished must not wait for a long piece of the next.
            is_new_pass = counted and pace.group_of(piece) != pace.group_of(counted[-1])
            if is_new_pass or started - handed_over > _HAND_OVER_SECONDS:
                partial_sums.add(counted, worker.take())
                counted, handed_over = [], started
            worker.count(piece)
            if control.stopped:
                return
            counted.append(piece)
            pace.record(piece, time.monotonic() - started)
        partial_sums.add(counted, worker.take())

    control.run([work] * min(control.threads, pace.left), tick)
