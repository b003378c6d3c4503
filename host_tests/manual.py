"""Follows a page of the manual as a reader would, in an empty folder, with stand-ins for a board.

Run as a program (`make manual`), it writes what each command really prints back into the pages.

The language of a fenced block says what is done with it:

    console   Each `$ ` line is run, and the lines below it are its output. Those that start with
              `> ` are typed into it. If it should fail, end the line with `# exits with 1`.
    sh        Each line is run, and must succeed.
    toml      Added to a file, if its first line is `# FILE.toml` or `# Add to FILE.toml`.
"""

import ast
import contextlib
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from deploy.fake_runtime import FakeRuntime
from served import BACKLIT, simulator

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These must work with nothing but the installed package.
FIRST_PAGES = [page for page in PAGES if page.name in ("README.md", "tutorial.md")]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)

_PORT = "/dev/ttyACM0"  # what the manual calls whichever terminal a stand-in has
_FLASH_TIMEOUT_S = 15
_PROGRESS_BAR = re.compile(r"^Copying .*\n", re.M)
_READING = re.compile(r"-?\d+(?:\.\d+)?(?= V\b)")
_NEEDS_NO_BOARD = re.compile(r"backlit (new|check|verify|sim|build|-)|(?!backlit)")


class EmptyPico(FakeRuntime):
    """Takes the files that `flash` copies, and answers `info` with their board's name."""

    def _boot(self):
        super()._boot()
        source = (self.root / "backlit_board.py").read_text()
        name = ast.literal_eval(ast.parse(source).body[-1].value)["name"]
        self.replies["info"] = self.replies["info"].replace("Bench board", name)


class Reader:
    """`backlit` is the command that stands for that word, and `variables` what it needs to run."""

    def __init__(self, folder, backlit=BACKLIT, variables=None):
        self._folder = folder
        self._backlit = shlex.join(map(str, backlit))
        self._variables = os.environ | {"BACKLIT_TIMEOUT": "60"} | (variables or {})
        self._board = "bd81a24"  # until another is flashed
        self._port = None
        self._stand_ins = contextlib.ExitStack()

    def follow(self, page):
        """The page's text, with the output that its commands really gave."""
        if page not in FIRST_PAGES:
            shutil.copytree(ROOT / "examples", self._folder / "examples")
        with self._stand_ins:
            return BLOCK.sub(self._follow_block, page.read_text("utf-8"))

    def _follow_block(self, match):
        language, body = match.groups()
        if language == "console":
            body = "".join(map(self._transcript, re.split(r"^\$ ", body, flags=re.M)[1:]))
        elif language == "sh":
            for line in body.replace("\\\n", "").splitlines():
                self._run(line)
        elif language == "toml" and (heading := re.match(r"# (?:Add to )?(\S+\.toml)\n", body)):
            with (self._folder / heading[1]).open("a", encoding="utf-8") as file:
                file.write("\n" + body[heading.end() :])
        return f"```{language}\n{body}```"

    def _transcript(self, text):
        command, shown = re.fullmatch(r"((?:.*\\\n)*.*)\n((?s:.*))", text).groups()
        typed = "".join(line[2:] + "\n" for line in shown.splitlines() if line.startswith("> "))
        output = self._run(command, typed)
        if not _NEEDS_NO_BOARD.match(command) and _differ_only_in_readings(shown, output):
            output = shown
        return f"$ {command}\n{output}"

    def _run(self, command, typed=""):
        program, *arguments = shlex.split(command, comments=True) or [""]
        if program == "make":
            subprocess.run(
                ["make", "--dry-run", *arguments], cwd=ROOT, check=True, capture_output=True
            )
        elif program in ("mpremote", "pip", "pipx"):  # these need an MCU, or change the system
            for path in (word for word in arguments if "." in word and ":" not in word):
                assert (ROOT / path).exists() or (self._folder / path).exists(), command
        elif _NEEDS_NO_BOARD.match(command):
            return self._shell(command, typed, str(self._folder / "no-board"))
        elif arguments[0] == "flash":
            return self._flash(command, arguments[1])
        else:
            self._port = self._port or self._stand_ins.enter_context(self._simulator())
            return self._shell(command, typed, self._port)
        return ""

    def _simulator(self):
        return simulator(
            self._board, shlex.split(self._backlit), cwd=self._folder, env=self._variables
        )

    def _flash(self, command, board):
        self._board, self._port = board, None
        with tempfile.TemporaryDirectory() as files:
            pico = EmptyPico(self._folder / "pico", Path(files))
            try:
                # `flash` waits a share of this for Backlit to answer, which an empty Pico does not.
                brisk = f"BACKLIT_TIMEOUT={_FLASH_TIMEOUT_S} {command}"
                return _PROGRESS_BAR.sub("", self._shell(brisk, "", pico.port))
            finally:
                pico.unplug()

    def _shell(self, command, typed, port):
        functions = (
            f'backlit() {{ {self._backlit} "$@"; }}',
            f'python() {{ {shlex.quote(sys.executable)} "$@"; }}',
            'pytest() { python -m pytest "$@"; }',
        )
        script = "\n".join((*functions, re.sub(r"/dev/tty\w+", port, command)))
        done = subprocess.run(
            ["bash", "-c", script],
            input=typed,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=self._folder,
            env=self._variables | {"BACKLIT_PORT": port},
            encoding="utf-8",
            timeout=300,
        )
        failure = re.search(r"# exits with (\d)", command)
        assert done.returncode == int(failure[1] if failure else 0), f"{command}\n{done.stdout}"
        return done.stdout.replace(port, _PORT)


def _differ_only_in_readings(shown, output):
    """A board runs in real time, so the volts that it reports depend a little on the moment."""
    readings = zip(_READING.findall(shown), _READING.findall(output), strict=False)
    return _READING.sub("", shown) == _READING.sub("", output) and all(
        math.isclose(float(old), float(new), rel_tol=0.1, abs_tol=0.2) for old, new in readings
    )


def refresh(pages):
    """Returns how many pages had a command that failed. Those are left as they are."""
    failures = 0
    for page in pages:
        try:
            with tempfile.TemporaryDirectory() as folder:
                text = Reader(Path(folder)).follow(page)
        except AssertionError as failure:
            print(f"{page.relative_to(ROOT)}: this command failed: {failure}")
            failures += 1
            continue
        if text != page.read_text("utf-8"):
            page.write_text(text, "utf-8")
            print(f"Rewrote {page.relative_to(ROOT)}: check that its text still fits the output.")
    return failures


if __name__ == "__main__":
    sys.exit(refresh([Path(name).resolve() for name in sys.argv[1:]] or PAGES))
