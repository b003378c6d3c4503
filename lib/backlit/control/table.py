"""Straight lines between points, in whole numbers."""


class Table:
    def __init__(self, points: "list[tuple[int, int]]") -> None:
        points = sorted(points)
        self._inputs = [point[0] for point in points]
        self._outputs = [point[1] for point in points]

    def look_up(self, value: int) -> int:
        """Beyond either end, the end's own output."""
        inputs, outputs = self._inputs, self._outputs
        below, above = 0, len(inputs) - 1
        if not inputs[0] < value < inputs[above]:
            return outputs[0 if value <= inputs[0] else above]
        while above - below > 1:
            middle = below + above >> 1
            if inputs[middle] <= value:
                below = middle
            else:
                above = middle
        rise = (outputs[above] - outputs[below]) * (value - inputs[below])
        return outputs[below] + rise // (inputs[above] - inputs[below])
