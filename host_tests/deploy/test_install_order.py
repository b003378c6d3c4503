"""The order of the steps: a cut at any of them loses nothing and runs no mixture."""

import itertools
import re
import zlib

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.deploy.contents import firmware_files
from backlit_tools.deploy.install import install

USER_FILES = {"backlit_settings.bin": b"settings", "boot.py": b"boot", "lib/mine.py": b"mine"}


class Cut(Exception):
    pass


class Memory:
    """A file system that fails at a given change, with a write half done."""

    def __init__(self, files, changes_until_cut=-1):
        self.files = dict(files)
        self.changes_until_cut = changes_until_cut
        self.read = self.files.get

    def _change(self):
        self.changes_until_cut -= 1
        if self.changes_until_cut == -1:
            raise Cut

    def holds(self, path, contents):
        return self.read(path) == contents

    def files_under(self, directory):
        return [path for path in self.files if path.startswith(f"{directory}/")]

    def write(self, path, contents, advance):
        self.files[path] = contents[: len(contents) // 2]
        self._change()
        self.files[path] = contents
        advance(len(contents))

    def rename(self, old_path, new_path):
        self._change()
        self.files[new_path] = self.files.pop(old_path)

    def remove(self, path):
        self._change()
        self.files.pop(path, None)


def would_start(files):
    """As the entry point decides."""
    expected = re.search(rb"^BOARD_CRC = (\w+)", files.get("code.py", b""), re.MULTILINE)
    return expected and int(expected[1], 0) == zlib.crc32(files.get("backlit_board.py", b""))


def each_cut(start, new):
    for changes in itertools.count():
        target = Memory(start, changes)
        try:
            install(target, new)
        except Cut:
            yield target.files
        else:
            assert changes > len(new) / 2
            return


@pytest.fixture
def new():
    return firmware_files(load_board("bd9420f"), "circuitpython")


@pytest.mark.parametrize("old_board", ["bd9420f", "bd81a24"])
def test_a_cut_update_stays_dark_and_a_second_run_mends_it(new, old_board):
    old = firmware_files(load_board(old_board), "circuitpython") | USER_FILES
    old |= {path: b"older" for path in old if path.startswith("lib/backlit/")}
    old["lib/backlit/dropped.py"] = b"older"
    for files in each_cut(old, new):
        assert files == old or not would_start(files)
        mended = Memory(files)
        install(mended, new)
        assert mended.files == new | USER_FILES
        assert would_start(mended.files)


def test_no_cut_loses_the_users_program_or_an_earlier_backup(new):
    own = {"code.py": b"third", "code.py.bak": b"first", "code.py.bak2": b"", "code.txt": b"text"}
    kept = {"code.py.bak": b"first", "code.py.bak2": b"", "code.py.bak3": b"third"}
    for files in each_cut(own, new):
        mended = Memory(files)
        install(mended, new)
        assert mended.files == new | kept | {"code.txt.bak": b"text"}


def test_an_edited_entry_point_counts_as_the_users(new):
    edited = new["code.py"] + b"print('mine')\n"
    target = Memory(new | {"code.py": edited})
    install(target, new)
    assert target.files == new | {"code.py.bak": edited}


def test_progress_adds_up_even_when_most_files_are_skipped(new):
    counts = []
    target = Memory(new, changes_until_cut=6)
    install(target, new, counts.append)
    assert sum(counts) == sum(map(len, new.values()))
