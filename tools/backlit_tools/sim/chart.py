"""`--plot`: a timing chart, with every signal on one time axis."""

import warnings
from array import array
from collections import defaultdict
from typing import Any, BinaryIO

import matplotlib.style
import numpy
from matplotlib.figure import Figure

from backlit_tools.schema.model import Thermal
from backlit_tools.sim.host_signals import host_signals
from backlit_tools.sim.pins import FAULT_PINS, Signal, can_pulse, control_pins, duty_of
from backlit_tools.sim.signals import UNDEFINED, Recorder
from backlit_tools.sim.simulation import Simulation
from backlit_tools.text import printable

_INK, _BLUE, _AMBER, _RED, _GREY = "#1b1b1b", "#1f5fa8", "#c77d00", "#c0262d", "#808080"
_STATE_COLOURS = {
    "waiting": "#d9d2ee",
    "starting": "#fbe3a4",
    "on": "#bfe3bd",
    "stopping": "#bcd9f0",
    "locked": "#f2b0ad",
}
_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # a board's name is not a formula
    "axes.spines.top": False,
    "axes.spines.right": False,
    "agg.path.chunksize": 10_000,
}
_CHARACTERS_ACROSS = 160  # of the small labels, over the time axis
_FILL_COLUMNS = 3000
_HEAT_LANES = {"temperature": "Temperature\n(°C)", "limit": "Highest\nlevel"}
_LABEL_ROWS = 3
_LED_DOTS = 40
_DOT_LABEL = {
    "color": "white",
    "size": 6,
    "weight": "bold",
    "ha": "center",
    "va": "center_baseline",
}
_UNMARKED_INPUT = (
    "@wait",
    "@expect",
    "@until",
    "status",
    "taps",
    "log",
    "info",
    "stats",
    "watch",
    "echo",
)


class Chart(Recorder):
    def __init__(self, file: BinaryIO, suffix: str) -> None:
        self._file = file
        self._format = suffix[1:].lower() if suffix.lower() in (".svg", ".pdf") else "png"
        self._series: dict[str, tuple[array[float], array[float]]] = defaultdict(
            lambda: (array("d"), array("d"))
        )
        self._words: dict[str, list[tuple[float, str]]] = defaultdict(list)
        self._end_s = 0.0

    def pin(self, time_ns: int, name: str, signal: Signal) -> None:
        self.number(time_ns // 1000, name, duty_of(signal))

    def number(self, time_us: int, name: str, value: float) -> None:
        times_s, values = self._series[name]
        times_s.append(time_us / 1e6)
        values.append(value)

    def word(self, time_us: int, name: str, value: str) -> None:
        self._words[name].append((time_us / 1e6, value))

    def line(self, time_us: int, number: int, text: str) -> None:
        words = text.partition("#")[0].split()
        if words and words[0].lower() not in _UNMARKED_INPUT:
            self.word(time_us, "input", printable(" ".join(words)[:24]))

    def finish(self, simulation: Simulation) -> None:
        self._end_s = max(simulation.now_us / 1e6, 1e-3)
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self._draw(simulation).savefig(self._file, format=self._format, dpi=120)

    def _draw(self, simulation: Simulation) -> Figure:
        board = simulation.board
        host = host_signals(board)
        pins = [name for name in host if name not in _HEAT_LANES]
        pins += control_pins(board) + [name for name in FAULT_PINS if name in board.pins]
        heights = {"input": 0.5} | {name: 0.6 if _shows_duty(name) else 0.3 for name in pins}
        heights |= {"dac": 0.7} if board.dac else {}
        heights |= {"vout": 1.0, "leds": 1.0, "light": 1.0}
        heights |= {name: 0.6 for name in _HEAT_LANES if name in host}
        heights |= {"state": 0.28, "faults": 0.28}
        figure = Figure(figsize=(11, sum(heights.values()) + 0.1 * len(heights) + 0.8))
        figure.set_layout_engine("constrained", rect=(0, 0, 0.985, 1))
        grid = figure.subplots(len(heights), sharex=True, height_ratios=list(heights.values()))
        lanes = dict(zip(heights, grid, strict=True))
        figure.suptitle(f"{printable(board.name)[:80]} ({board.chip.upper()}, simulated)")

        for name in pins:
            self._draw_pin(lanes[name], name)
        self._draw_analog(lanes, board.leds.strings)
        if board.thermal:
            self._draw_heat(lanes, board.thermal)
        self._draw_spans(lanes["state"], "state")
        self._draw_spans(lanes["faults"], "faults")
        self._draw_input(lanes)
        for broken in simulation.hardware.violations[:20]:
            for lane in grid:
                lane.axvline(broken.time_us / 1e6, color=_RED, linewidth=1)
            place = (broken.time_us / 1e6, 0.8)
            lanes["light"].annotate(broken.rule, place, xycoords=("data", "axes fraction"), c=_RED)
        for lane in grid[:-1]:
            lane.tick_params(bottom=False)
            lane.spines["bottom"].set_visible(False)
        grid[-1].set(xlim=(0, self._end_s), xlabel="Time from boot (s)")
        figure.align_ylabels()
        return figure

    def _draw_series(
        self, lane: Any, name: str, scale: float = 1, fill: bool = False, **style: Any
    ) -> None:
        times_s, values = self._series[name]
        times = numpy.append(times_s, self._end_s)
        levels = numpy.append(values, values[-1]) * scale
        if name in FAULT_PINS:
            starts = numpy.flatnonzero(levels[:-1] == UNDEFINED)
            bars = [(times[start], times[start + 1] - times[start]) for start in starts]
            lane.broken_barh(bars, (0, 1), facecolor="none", edgecolor="#c8c8c8", hatch="xxx")
            levels[levels == UNDEFINED] = numpy.nan
        lane.plot(times, levels, drawstyle="steps-post", linewidth=1.2, **style)
        if fill:
            columns = numpy.linspace(0, self._end_s, _FILL_COLUMNS)
            tops = levels[numpy.searchsorted(times, columns, side="right") - 1]
            lane.fill_between(columns, tops, color=style["color"], alpha=0.15, linewidth=0)

    def _draw_pin(self, lane: Any, name: str) -> None:
        colour = _RED if name in (*FAULT_PINS, "host_fault") else _INK
        is_pwm = _shows_duty(name)
        self._draw_series(lane, name, fill=is_pwm, color=colour)
        lane.set_ylim(-0.12, 1.12)
        lane.set_yticks([0, 1], ["0", "100"] if is_pwm else ["L", "H"])
        _name_lane(lane, name.upper().replace("_", " ") + ("\nduty (%)" if is_pwm else ""))

    def _draw_analog(self, lanes: dict[str, Any], strings: int) -> None:
        if "dac" in lanes:
            self._draw_series(lanes["dac"], "dac", color=_BLUE)
        self._draw_series(lanes["vout"], "vout", color=_BLUE, label="VOUT")
        self._draw_series(lanes["vout"], "vin", color=_GREY, linestyle="--", label="supply")
        self._draw_led_pins(lanes["leds"], strings)
        self._draw_series(lanes["light"], "light", scale=100, fill=True, color=_AMBER)
        names = {"dac": "DAC (V)", "vout": "VOUT (V)", "leds": "LED pins\nmean (V)"}
        for key, name in (names | {"light": "Light (%)"}).items():
            if key in lanes:
                top = max(1.1 * lanes[key].dataLim.ymax, 1)
                lanes[key].set_ylim(-0.04 * top, top)
                lanes[key].grid(axis="y", color="#e6e6e6")
                _name_lane(lanes[key], name)
        _add_legend(lanes["vout"])
        _add_legend(lanes["leds"])

    def _draw_heat(self, lanes: dict[str, Any], thermal: Thermal) -> None:
        lane = lanes["temperature"]
        self._draw_series(lane, "temperature", color=_BLUE)
        lane.axhline(thermal.off, color=_RED, linewidth=0.7, linestyle="--", label="off")
        lane.axhline(thermal.derate, color=_AMBER, linewidth=0.7, linestyle="--", label="derate")
        lane.margins(y=0.1)
        _add_legend(lane)
        self._draw_series(lanes["limit"], "limit", color=_BLUE)
        lanes["limit"].set(ylim=(-8, 112), yticks=[0, 100])
        for key, name in _HEAT_LANES.items():
            _name_lane(lanes[key], name)

    def _draw_led_pins(self, lane: Any, strings: int) -> None:
        """Healthy strings' lines lie on each other, so they take turns to show a numbered dot."""
        dots_s = (numpy.arange(_LED_DOTS) + 0.5) * self._end_s / _LED_DOTS
        for index in range(strings):
            name, colour = f"led{index + 1}", f"C{index}"
            self._draw_series(lane, name, color=colour, label=name.upper())
            times_s, volts = self._series[name]
            own_s = dots_s[index::strings]
            heights = numpy.asarray(volts)[numpy.searchsorted(times_s, own_s, side="right") - 1]
            lane.plot(own_s, heights, "o", color=colour, markersize=8, zorder=3, clip_on=False)
            for place in zip(own_s, heights, strict=True):
                lane.text(*place, index + 1, **_DOT_LABEL)

    def _draw_spans(self, lane: Any, name: str) -> None:
        changes = self._words[name]
        ends_s = [time_s for time_s, _ in changes[1:]] + [self._end_s]
        spans = [(t, end - t, word) for (t, word), end in zip(changes, ends_s, strict=True) if word]
        other_colour = "#ececec" if name == "state" else _STATE_COLOURS["locked"]
        for word in dict.fromkeys(word for _, _, word in spans):
            bars = [(start_s, length_s) for start_s, length_s, each in spans if each == word]
            colour = _STATE_COLOURS.get(word, other_colour)
            lane.broken_barh(bars, (0, 1), facecolor=colour, edgecolor=_GREY, lw=0.4, label=word)
        if name == "state":  # some are too brief for a label
            _add_legend(lane).set_in_layout(False)
        next_starts_s = [start_s for start_s, _, _ in spans[1:]] + [self._end_s]
        for (start_s, length_s, word), next_s in zip(spans, next_starts_s, strict=False):
            if length_s / self._end_s * _CHARACTERS_ACROSS < len(word):  # use the gap after it too
                length_s = min(
                    next_s - start_s, (len(word) + 1.5) / _CHARACTERS_ACROSS * self._end_s
                )
            room = int(length_s / self._end_s * _CHARACTERS_ACROSS)
            if room >= min(len(word), 9):
                text = word if room >= len(word) else word[: room - 1] + "…"
                lane.text(start_s + length_s / 2, 0.45, text, ha="center", va="center", size=7.5)
        lane.set(ylim=(0, 1), yticks=[])
        _name_lane(lane, name.capitalize())

    def _draw_input(self, lanes: dict[str, Any]) -> None:
        """Commands and directives, each in the first row that has room; the rest are left out."""
        free_from_s = [0.0] * _LABEL_ROWS
        for time_s, text in self._words["input"]:
            row = next((n for n, free_s in enumerate(free_from_s) if free_s <= time_s), None)
            if row is not None:
                free_from_s[row] = time_s + (len(text) + 2) / _CHARACTERS_ACROSS * self._end_s
                lanes["input"].text(time_s, row + 0.2, " " + text, size=7.5, in_layout=False)
                for lane in lanes.values():
                    lane.axvline(time_s, color=_GREY, linewidth=0.5, linestyle=":", zorder=0)
        lanes["input"].set(ylim=(0, _LABEL_ROWS), yticks=[])
        lanes["input"].spines["left"].set_visible(False)
        _name_lane(lanes["input"], "Input")


def _shows_duty(pin: str) -> bool:
    return can_pulse(pin.removeprefix("host_"))


def _add_legend(lane: Any) -> Any:
    return lane.legend(
        loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7, frameon=False, labelspacing=0.1
    )


def _name_lane(lane: Any, name: str) -> None:
    lane.set_ylabel(name, rotation=0, ha="right", va="center")
