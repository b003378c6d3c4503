"""One connection's console. Each turn moves a few bytes in or out, or runs one command."""

from backlit.console.mirror import CAME_BACK, OURS, THEIRS, Mirror

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.commands import Commands
    from backlit.console.editor import Editor
    from backlit.console.jobs import Jobs
    from backlit.console.line import Line
    from backlit.console.reports import Reports
    from backlit.console.sender import Sender

_BYTES_IN_A_TURN = 5
_TYPING_MS = 500  # news waits this long for a half-typed line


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

    def tick(self, elapsed_ms: int) -> bool:
        """Take a turn, and say whether there was work to do."""
        sender = self._sender
        if sender.ready and sender.is_crowded():
            return self._send(elapsed_ms)
        if self._jobs.name:
            if not self._send(elapsed_ms) and not self._jobs.step(elapsed_ms):
                self._line.put_away()
            return True
        if self._end_code:
            if self._finish_line():
                return True
        elif (self._reports.is_watched and self._tell_news()) or self._receive():
            return True
        elif sender.used > sender.ready and self._mirror.may_show(self._editor.shown):
            self._editor.show()
        if self._send(elapsed_ms):
            return True
        if not sender.ready or sender.is_stalled():
            self._editor.wait(elapsed_ms)
            self._mirror.wait(elapsed_ms)
        return False

    def _receive(self) -> bool:
        editor = self._editor
        for count in range(_BYTES_IN_A_TURN):
            if editor.steps_left:
                editor.step()
                continue
            code = self._mirror.read_byte()
            if code == CAME_BACK:
                editor.discard()
            elif code < 0:
                return count > 0
            elif editor.take(code):
                self._end_code = code
                break
        return True

    def _finish_line(self) -> bool:
        """False while it is not known whose line it is."""
        editor = self._editor
        mirror = self._mirror
        owner = mirror.judge(self._end_code)
        if owner == OURS:
            editor.discard()
        elif owner == THEIRS:
            is_echoed = editor.echoes and not mirror.is_seen
            if self._line.word_count:
                mirror.note_line(is_echoed)
            else:
                is_echoed = is_echoed and mirror.may_echo_blank()
            if not is_echoed:
                editor.hide()
            editor.end_row(is_echoed)
            self._commands.run()
            if not self._jobs.name:
                self._line.put_away()
        else:
            return False
        self._end_code = 0
        return True

    def _send(self, elapsed_ms: int) -> bool:
        sender = self._sender
        if not (sender.ready and sender.send(elapsed_ms)):
            return False
        if sender.ready:
            sender.send(0)
        self._mirror.note_output()
        return True

    def _tell_news(self) -> bool:
        editor = self._editor
        if not self._reports.has_news():
            return False
        if editor.shown or self._sender.used > self._sender.ready:
            if editor.pause_ms < _TYPING_MS:
                return False
            editor.hide()
            editor.end_row()
        self._reports.tell_news()
        return True
