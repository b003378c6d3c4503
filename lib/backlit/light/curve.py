"""From a level to light."""

FULL_LIGHT = 1 << 20


def _luminance(curve: "str | float", percent: int) -> float:
    if curve == "cie1931":
        return ((percent + 16) / 116) ** 3 if percent > 8 else percent / 903.3
    return (percent / 100) ** (1 if isinstance(curve, str) else curve)


class Curve:
    def __init__(self, curve: "str | float", floor: float) -> None:
        # A table, as the loop may use no floats.
        self._lights = [
            int(FULL_LIGHT * (floor + (1 - floor) * _luminance(curve, percent)))
            for percent in range(100)
        ] + [FULL_LIGHT] * 2
        self.move_floor(floor)

    def move_floor(self, floor: float) -> None:
        """The lowest level is the floor itself. The other levels stay as they are."""
        self._lowest = max(1, min(int(FULL_LIGHT * floor), self._lights[0]))

    def light(self, level: int) -> int:
        if level <= 1:
            return level and self._lowest
        percent = level // 100
        below = self._lights[percent]
        return below + (self._lights[percent + 1] - below) * (level % 100) // 100

    def level(self, light: int) -> int:
        """The nearest level that gives this light. Any light under the floor gets the floor."""
        lights = self._lights
        percent, above = 0, 100
        while above - percent > 1:
            middle = percent + above >> 1
            if lights[middle] <= light:
                percent = middle
            else:
                above = middle
        span = lights[above] - lights[percent] or 1
        return light and max(
            1, 100 * percent + (100 * (light - lights[percent]) + span // 2) // span
        )
