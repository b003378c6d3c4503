"""The `help` command, and the refusal of a command with the wrong number of words."""

from backlit.console.commands import UNKNOWN_COMMAND
from backlit.console.line import INVALID, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender

_TOPICS = (
    (b"set LEVEL [FADE]", b"change the level; +5 and -5 move it"),
    (b"status", b"state, level and faults"),
    (b"on [LEVEL [FADE]]", b"start up and fade in"),
    (b"off [FADE]", b"fade out and shut down"),
    (b"toggle [FADE]", b"off if light is wanted, otherwise on"),
    (b"stop", b"end a fade where it is"),
    (b"zone N LEVEL [FADE]", b"one zone's level, until the next set"),
    (b"auto on|off", b"follow the light sensor"),
    (b"freq [HZ]", b"report or change the PWM frequency"),
    (b"taps", b"mean volts at each tap"),
    (b"log", b"past events, oldest first"),
    (b"clear", b"forget faults, unlock and restart"),
    (b"boot off|on|last", b"what to do at power-up"),
    (b"save", b"store the settings now"),
    (b"info", b"versions, chip, board and dimming ratio"),
    (b"selftest", b"check the wiring; lights the panel briefly"),
    (b"stats", b"loop time, tap refresh and free heap"),
    (b"watch on|off", b"stream state changes and faults"),
    (b"echo on|off", b"echo typing"),
    (b"maintenance", b"shut down and leave to the REPL"),
    (b"help [COMMAND]", b"list the commands"),
)
_NAMES = tuple(usage.split()[0] for usage, _ in _TOPICS)


class Job:
    def __init__(self, line: Line, sender: "Sender") -> None:
        self._line = line
        self._sender = sender

    def step(self, step: int) -> bool:
        line = self._line
        sender = self._sender
        command = line.find(0, _NAMES)
        topic = line.find(1, _NAMES)
        if _NAMES[command] != b"help" or line.word_count > 2:
            sender.put(b"err value: use ")
            sender.end(_TOPICS[command][0])
        elif line.word_count == 1 and step < len(_TOPICS):
            self._explain(step)
            return True
        elif line.word_count == 2 and topic == INVALID:
            sender.end(UNKNOWN_COMMAND)
        else:
            if topic != INVALID:
                self._explain(topic)
            sender.end(b"ok")
        return False

    def _explain(self, topic: int) -> None:
        self._sender.put(_TOPICS[topic][0])
        self._sender.put(b": ")
        self._sender.end(_TOPICS[topic][1])
