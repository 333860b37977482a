"""The rule that decides between two times, on seeded, made-up timings."""

import random

import pytest

from sbc.bench.intervals import Interval, bytes_of, is_disturbed, seconds_of
from sbc.bench.records import with_later_keys
from sbc.bench.repeats import MOST_RUNS, needs_another
from sbc.report.digits import with_uncertainty

TRIALS = 400
# Each gives the factors by which one run's CPU time and its time on the clock exceed the truth.
QUIET = {
    "steady": lambda rng: (rng.lognormvariate(0, 0.01), 1),
    "jittery": lambda rng: (rng.lognormvariate(0, 0.07), 1),
    "spikes": lambda rng: (rng.lognormvariate(0, 0.02) * rng.choice([1] * 9 + [5]), 1),
    "two speeds": lambda rng: (rng.lognormvariate(0, 0.02) * rng.choice([1, 1, 1.4]), 1),
}
NOISY = {
    "wild": lambda rng: (rng.lognormvariate(0, 0.5), 1),
    "flat": lambda rng: (rng.uniform(1, 3), 1),
    "busy": lambda rng: (rng.uniform(1, 1.3), rng.uniform(1.5, 4)),
    "busy at times": lambda rng: (rng.uniform(1, 1.2), rng.choice([1, 3, 3])),
}


def run(seconds, waiting=1, **more):
    times = {"cpu_seconds": seconds, "count_seconds": seconds * waiting}
    return with_later_keys({"status": "ok", "read_seconds": 0, **times, **more})


def measured(truth, noise, rng):
    made = []
    while not made or needs_another(made):
        slowing, waiting = noise(rng)
        made.append(run(truth * slowing, waiting))
    return seconds_of(made)


def races(first, second, noise):
    rng = random.Random(1)
    return [(measured(first, noise, rng), measured(second, noise, rng)) for _ in range(TRIALS)]


@pytest.mark.parametrize("noise", QUIET | NOISY)
@pytest.mark.parametrize("truth", [0.003, 0.3])
def test_an_algorithm_seldom_beats_itself(truth, noise):
    pairs = races(truth, truth, (QUIET | NOISY)[noise])
    assert sum(a.exceeds(b) or b.exceeds(a) for a, b in pairs) < 0.05 * TRIALS


@pytest.mark.parametrize("noise", ["steady", "jittery", "busy", "busy at times"])
def test_nor_does_it_in_one_long_run(noise):
    pairs = races(100, 100, (QUIET | NOISY)[noise])
    assert sum(a.exceeds(b) or b.exceeds(a) for a, b in pairs) < 0.05 * TRIALS


@pytest.mark.parametrize("noise", QUIET)
def test_half_as_much_again_is_found_on_a_quiet_machine(noise):
    assert sum(b.exceeds(a) for a, b in races(0.1, 0.15, QUIET[noise])) > 0.95 * TRIALS


@pytest.mark.parametrize("noise", NOISY)
def test_noise_hides_a_winner_and_hardly_ever_turns_it_round(noise):
    assert sum(a.exceeds(b) for a, b in races(0.1, 0.15, NOISY[noise])) < 0.01 * TRIALS


@pytest.mark.parametrize("runs", [6, 9, 15, 40])
def test_the_interval_holds_the_true_median(runs):
    rng = random.Random(2)
    found = [seconds_of([run(rng.lognormvariate(0, 1)) for _ in range(runs)]) for _ in range(2000)]
    assert sum(low <= 1 <= high for _, low, high in found) > 0.93 * len(found)


def test_a_long_run_is_made_once_and_gets_the_allowance():
    assert not needs_another([run(100)])
    assert seconds_of([run(100)]) == pytest.approx((100, 80, 120), rel=1e-3)


def test_repeats_end_when_tight_or_spent_or_failed():
    assert needs_another([run(0.1)] * 5)
    assert not needs_another([run(0.1)] * 6)
    assert not needs_another([run(0.01, 3)] * MOST_RUNS)
    assert not needs_another([run(0.1), run(0.1, status="error")])


def test_a_disturbed_run_is_left_out_or_widens_the_interval():
    assert (is_disturbed(run(1, 1.05)), is_disturbed(run(1, 2))) == (False, True)
    assert seconds_of([run(1), run(1, 3)]) == seconds_of([run(1)])
    assert seconds_of([run(1, 3)] * 9).low < 1 < 3 < seconds_of([run(1, 3)] * 9).high


def test_memory_has_a_resolution():
    less, more = (bytes_of([{"peak": amount}], "peak") for amount in (40.1e6, 40.3e6))
    assert less.low < more.value < less.high


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((1.8137, 1.70, 1.92), "1.81 ± 0.11"),
        ((1937.4, 1550, 2325), "1,900 ± 500"),
        ((0.003541, 0.0033, 0.0038), "0.0035 ± 0.0003"),
        ((5, 2.17, 9.31), "2.1 to 9.4"),
        ((30.9, 30.9, float("inf")), "> 30"),
    ],
)
def test_no_more_digits_than_are_known(interval, text):
    assert with_uncertainty(Interval(*interval)) == text
