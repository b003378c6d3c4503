"""What `backlit monitor` shows. All that the board says goes in as Text, never as markup."""

from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from backlit_tools.client.replies import Info, Status
from backlit_tools.text import printable

_WIDEST_COLUMNS = 100
_MOST_STRINGS = 32  # a garbled count must not fill the memory
_FULL_SCALES_V = (1, 2, 5, 10, 20, 50, 100)
_STATE_STYLES = {"on": "bold green", "off": "bold", "locked": "bold red"}
_STRING_FAULTS = {
    "led-open": "open",
    "led-short": "LEDs shorted",
    "led-ground": "grounded",
    "led-open-or-ground": "open or grounded",
}
_HEAT_FAULTS = {
    "hot": "The LEDs are too hot. The light comes back by itself as they cool.",
    "ntc": "The NTC is open or shorted, so the light is limited. Check its wiring.",
}


@dataclass(frozen=True)
class Snapshot:
    info: Info
    status: Status
    taps: dict[str, float | None]


@dataclass(frozen=True)
class _Bar:
    """Reads without colour, unlike rich's progress bar, whose empty part has the same shape."""

    value: float
    full: float
    colour: str

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        mark, track = "#." if options.ascii_only else "■·"
        length = round(options.max_width * min(max(self.value / self.full, 0), 1))
        rest = options.max_width - length
        yield Text.assemble((mark * length, self.colour), (track * rest, "dim"))


def draw_board(snapshot: Snapshot) -> RenderableType:
    info, status = snapshot.info, snapshot.status
    bars = Table.grid(padding=(0, 2), expand=True)
    bars.add_column(no_wrap=True)
    bars.add_column(ratio=1, no_wrap=True)
    bars.add_column(justify="right", no_wrap=True, min_width=7)
    bars.add_column(no_wrap=True, min_width=12)
    _add_levels(bars, status)
    _add_heat(bars, status)
    bars.add_row()
    _add_strings(bars, snapshot)
    faults = _text(", ".join(status.faults), "bold red") or _text("none", "green")
    return _framed(
        f"{info.name} ({info.chip}, {info.runtime})",
        Group(
            _headline(status),
            "",
            bars,
            "",
            _rails(snapshot),
            Text.assemble("Faults: ", faults),
            *_notes(snapshot),
        ),
        "red" if status.faults else "none",
    )


def draw_outage(reason: str) -> RenderableType:
    """No old readings: they would pass for live ones."""
    return _framed("Waiting for the board", _text(reason), "yellow")


def _framed(title: str, body: RenderableType, style: str) -> Panel:
    return Panel(
        body,
        title=_text(title),
        subtitle="Ctrl-C quits",
        border_style=style,
        width=_WIDEST_COLUMNS,
    )


def _headline(status: Status) -> Text:
    state = status.state + (f" for {status.wait}" if status.wait else "")
    parts = [_text(state, _STATE_STYLES.get(status.state, "bold yellow"))]
    if status.duty_percent is not None:
        parts.append(_text(f"duty {status.duty_percent:g}%"))
    if status.current_ma is not None:
        parts.append(_text(f"{status.current_ma:g} mA a string"))
    if status.source:
        parts.append(_text(f"set by {status.source}"))
    if status.auto is not None:
        parts.append(_text("auto on" if status.auto else "auto off"))
    if status.retries:
        parts.append(_text(f"retries {status.retries}", "yellow"))
    return Text("   ").join(parts)


def _add_levels(bars: Table, status: Status) -> None:
    target = f"target {status.target:g}"
    bars.add_row("Level", _Bar(status.level, 100, "yellow"), f"{status.level:g}", target)
    for zone, level in enumerate(status.zones, 1):
        bars.add_row(f"Zone {zone}", _Bar(level, 100, "yellow"), f"{level:g}")


def _add_heat(bars: Table, status: Status) -> None:
    if status.limit is None:
        return
    style = "bold red" if status.limit < 100 else ""
    reading = "unknown" if status.temperature is None else f"{status.temperature:g} °C"
    bar = _Bar(status.limit, 100, "red" if style else "green")
    bars.add_row(
        _text("Heat limit", style), bar, f"{status.limit:g}", _text(f"NTC {reading}", style)
    )


def _notes(snapshot: Snapshot) -> list[Text]:
    notes = [words for fault, words in _HEAT_FAULTS.items() if fault in snapshot.status.faults]
    if timeout_s := snapshot.info.timeout_s:
        notes.append(f"This monitor's polling keeps the {timeout_s:g} s timeout from running out.")
    return [_text(note, "yellow") for note in notes]


def _add_strings(bars: Table, snapshot: Snapshot) -> None:
    numbers = range(1, min(snapshot.info.strings, _MOST_STRINGS) + 1)
    pins_v = {number: snapshot.taps.get(f"led{number}") for number in numbers}
    highest_v = max((volts or 0 for volts in pins_v.values()), default=0)
    scale_v = next((scale for scale in _FULL_SCALES_V if scale >= highest_v), highest_v)
    bars.add_row("", _text(f"LED pin, 0 to {scale_v:g} V", "dim"))
    for number, volts in pins_v.items():
        trouble = ", ".join(
            words
            for fault, words in _STRING_FAULTS.items()
            if f"{fault}:{number}" in snapshot.status.faults
        )
        bars.add_row(
            _text(f"String {number}", "bold red" if trouble else ""),
            _Bar(volts or 0, scale_v, "red" if trouble else "cyan"),
            _volts(volts) if f"led{number}" in snapshot.taps else "no tap",
            _text(trouble, "bold red"),
        )


def _rails(snapshot: Snapshot) -> Text:
    return _text(
        "   ".join(
            f"{node.upper()} {_volts(volts)}"
            for node, volts in snapshot.taps.items()
            if not node.startswith("led")
        )
    )


def _volts(volts: float | None) -> str:
    return "unknown" if volts is None else f"{volts:.2f} V"


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
