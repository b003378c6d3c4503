"""From a level to a current and a duty, and the pins that carry them."""


class Limits:
    """What keeps a chip's rules at one PWM frequency. `planning` works it out.

    *Work* is time with PWM high, counted as duty times milliseconds.
    """

    period_ms: int  # ticks that are sure to span a period
    floor: float  # the least light, as a share of full
    least_duty: int
    most_duty: int  # short of 100%
    drain_duty: int  # of a drain from dark

    start_work: int
    start_duty: int  # the least during start-up,
    first_duty: int  # and in its first period
    dead_duty: int  # the part of a duty that does no work in a start-up

    # For `recharge`. With no count, the chip needs none of it.
    count_ms = 0
    empty_work: int  # takes VOUT from rest to the highest
    sag_work: int  # is owed for each millisecond of dark
    zone_work: int  # is owed when a zone lights
    restart_work: int  # with more than this owed, a fresh start is better
    rise_ms = 0  # the current may grow by its own size in this time; 0 if it may jump
