"""The count of restarts and its pauses, with plain values."""

from backlit.supervision.attempts import Attempts, trials


def pauses(attempts, count):
    return [attempts.take_one() and attempts.pause_ms for _ in range(count)]


def test_pauses_double_up_to_the_longest_until_none_is_left():
    assert pauses(Attempts(5, 250, 1500, 60_000), 6) == [250, 500, 1000, 1500, 1500, False]


def test_a_pause_is_over_once_its_time_has_passed():
    attempts = Attempts(1, 250, 250, 60_000)
    attempts.take_one()
    assert [attempts.pause(100) for _ in range(4)] == [False, False, True, True]


def test_only_unbroken_healthy_time_forgives():
    attempts = Attempts(3, 250, 1000, 1000)
    for _ in range(2):
        attempts.take_one()
        attempts.count_healthy(999)
    assert attempts.count == 2
    attempts.count_healthy(1)
    assert attempts.count == 0


def test_a_lock_out_is_tried_only_if_the_policy_asks_and_at_least_hourly():
    assert pauses(trials({"policy": {}}), 1) == [False]
    assert pauses(trials({"policy": {"recover": 1000}}), 100)[1:3] == [2_000_000, 3_600_000]
