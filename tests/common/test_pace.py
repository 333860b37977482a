import pytest

from sbc.common import pace as module
from sbc.common.pace import Pace
from sbc.common.run_control import RunControl
from sbc.errors import OutOfTime


@pytest.fixture
def clock(monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(module.time, "monotonic", lambda: now[0])
    return now


def work(pace, clock, seconds_of, until):
    done = []
    while clock[0] < until:
        done.append(next(pace))
        clock[0] += seconds_of(done[-1])
        pace.record(done[-1], seconds_of(done[-1]))
    return done


def test_quick_work_goes_group_by_group(clock):
    pieces = list(Pace([5, 0, 30], [1, 3, *range(10, 35)]))
    assert (sorted(pieces[:2]), sorted(pieces[2:])) == ([1, 3], [*range(10, 35)])


def test_the_projection_sees_through_rising_pieces_and_a_slow_last_group(clock):
    def seconds_of(piece):
        return 0.01 if piece < 1000 else (piece - 1000) / 10_000

    control, pace = RunControl(1), Pace([1000, 2000])
    control.follow(pace)
    assert control.seconds_needed() is None
    done = work(pace, clock, seconds_of, 1003)
    assert sorted([*done, *pace]) == [*range(3000)]
    assert control.seconds_needed() == pytest.approx(sum(map(seconds_of, range(3000))), rel=0.25)


def test_work_that_was_saved_is_not_taken_for_speed(clock):
    control, pace = RunControl(1, timeout=10), Pace([1000], range(900, 1000))
    control.follow(pace)
    work(pace, clock, lambda _: 1.0, 1010)
    with pytest.raises(OutOfTime, match=r"91\.0% .* about 90 seconds"):
        control.check()
