"""The temperature of the panel: steady, or on its way to another."""

from .timing import MS, NEVER, Clock

ROOM_C = 25.0  # where a board file's figures hold
COLDEST_C, HOTTEST_C = -60.0, 150.0
LONGEST_RAMP_S = 86_400.0
RAMP_STEP_K = 0.02  # about a millivolt on the longest string


class Temperature:
    def __init__(self, celsius: float, clock: Clock) -> None:
        self.celsius = self._goal_c = celsius
        self.next_step_ns = NEVER
        self._clock = clock
        self._end_ns = self._interval_ns = 0
        self._k_per_ns = 0.0

    def go_to(self, celsius: float, over_s: float) -> None:
        if not COLDEST_C <= celsius <= HOTTEST_C:
            raise ValueError(
                f"the temperature is {COLDEST_C:g} to {HOTTEST_C:g} °C, not {celsius:g} °C"
            )
        if not 0 <= over_s <= LONGEST_RAMP_S:
            raise ValueError(f"a ramp takes 0 to {LONGEST_RAMP_S:g} s, not {over_s:g} s")
        change_k, over_ns = celsius - self.celsius, round(over_s * 1e9)
        self._goal_c = celsius
        self._end_ns = self._clock.ns
        if change_k and over_ns:
            self._end_ns += over_ns
            self._k_per_ns = change_k / over_ns
            self._interval_ns = max(round(RAMP_STEP_K / abs(self._k_per_ns)), MS)
        self.step()

    def step(self) -> None:
        left_ns = max(self._end_ns - self._clock.ns, 0)
        self.celsius = self._goal_c - self._k_per_ns * left_ns
        self.next_step_ns = self._clock.ns + min(self._interval_ns, left_ns) if left_ns else NEVER
