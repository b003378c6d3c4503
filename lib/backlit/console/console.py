"""One connection's console. Each turn moves a few bytes in or out, or runs one command."""

from backlit.console.mirror import CAME_BACK, DROP, ECHO_AND_RUN, WAIT, Mirror

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.commands import Commands
    from backlit.console.editor import Editor
    from backlit.console.jobs import Jobs
    from backlit.console.line import Line
    from backlit.console.reports import Reports
    from backlit.console.sender import Sender

_KEYS_IN_A_TURN = 3
_TYPING_MS = 500  # news waits this long for a half-typed line
_ASLEEP_MS = 10_000  # no part waits for so long


class Console:
    def __init__(
        self,
        line: "Line",
        sender: "Sender",
        editor: "Editor",
        mirror: Mirror,
        commands: "Commands",
        jobs: "Jobs",
        reports: "Reports",
    ) -> None:
        self._line = line
        self._sender = sender
        self._editor = editor
        self._mirror = mirror
        self._commands = commands
        self._jobs = jobs
        self._reports = reports
        self._end_code = 0  # the byte that ended the line, until the line is dealt with
        self._reply: bytes | None = (
            None  # to a line that has run; it and the echo get the next turn
        )
        self._is_echo_due = False
        self._idle_ms = 0

    def tick(self, elapsed_ms: int) -> bool:
        """Take a turn, and say whether there was work to do."""
        sender = self._sender
        editor = self._editor
        if sender.ready and sender.is_crowded():
            return self._send(elapsed_ms)
        if self._reply is not None:
            self._answer(self._reply)
            return True
        if self._jobs.name:
            if not self._send(elapsed_ms) and not self._jobs.step(elapsed_ms):
                self._line.put_away()
            return True
        if self._end_code:
            if self._run_line():
                return True
        elif (self._reports.is_watched and self._tell_news()) or self._receive():
            self._idle_ms = 0
            return True
        elif editor.echoed < self._line.length and self._mirror.may_show(editor.shown):
            editor.show()
        if sender.ready and not sender.is_stalled():
            return self._send(elapsed_ms)
        if self._idle_ms < _ASLEEP_MS:
            self._idle_ms += elapsed_ms
            editor.wait(elapsed_ms)
            self._mirror.wait(elapsed_ms)
        return sender.ready > 0 and self._send(elapsed_ms)

    def _receive(self) -> bool:
        editor = self._editor
        length = self._line.length
        for count in range(_KEYS_IN_A_TURN):
            if editor.steps_left:
                editor.step()
                continue
            code = self._mirror.read(not editor.mode)
            if code == CAME_BACK:
                editor.discard()
            elif code < 0:
                return count > 0
            elif editor.take(code):
                self._end_code = code
                if self._line.length - length < _KEYS_IN_A_TURN:  # the turn has only begun
                    self._run_line()
                break
            elif not code or self._line.length - length >= _KEYS_IN_A_TURN:
                break
        return True

    def _run_line(self) -> bool:
        """False while it is not known whose line it is."""
        editor = self._editor
        verdict = self._mirror.judge(self._end_code, self._commands.look_up(), editor.echoes)
        if verdict == WAIT:
            return False
        self._end_code = 0
        if verdict == DROP:
            editor.discard()
            return True
        self._is_echo_due = verdict == ECHO_AND_RUN
        self._reply = self._commands.run()
        return True

    def _answer(self, reply: bytes) -> None:
        self._reply = None
        self._editor.finish(self._is_echo_due)
        if reply:
            self._sender.end(reply)
        if not self._jobs.name:
            self._line.put_away()

    def _send(self, elapsed_ms: int) -> bool:
        sender = self._sender
        if not (sender.ready and sender.send(elapsed_ms)):
            return False
        if sender.ready:
            sender.send(0)
        self._mirror.note_output()
        self._idle_ms = 0
        return True

    def _tell_news(self) -> bool:
        editor = self._editor
        if not self._reports.has_news() or (editor.shown and editor.pause_ms < _TYPING_MS):
            return False
        editor.end_row()
        self._reports.tell_news()
        return True
