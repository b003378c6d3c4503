"""The queue of output, with a list in place of a port."""

import pytest

from backlit.console.sender import Sender


class Host:
    def __init__(self, bytes_at_once=3):
        self.heard = b""
        self.bytes_at_once = bytes_at_once
        self.sender = Sender(self._write)

    def _write(self, data, start):
        taken = data[start : start + self.bytes_at_once]
        self.heard += taken
        return len(taken)

    def read(self):
        while self.sender.ready:
            assert self.sender.send(1)
        return self.heard


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        *((0, 0, "0"), (0, 2, "0"), (1, 2, "0.01"), (4000, 2, "40"), (4050, 2, "40.5")),
        *((1001, 3, "1.001"), (-5, 1, "-0.5"), (-200, 1, "-20"), (99_999_999, 0, "99999999")),
    ],
)
def test_numbers(value, decimals, text):
    host = Host()
    host.sender.number(b"n=", value, decimals)
    host.sender.end()
    assert host.read() == f"n={text}\r\n".encode()


@pytest.mark.parametrize("length", [0, 1, 4, 5, 95])
def test_characters_are_copied(length):
    host = Host()
    original = bytes(range(32, 127))
    text = bytearray(b"x" + original)
    host.sender.characters(text, 1, 1 + length)
    text[:] = bytes(len(text))
    assert host.read() == original[:length]


def test_a_line_is_not_sent_until_it_is_finished():
    host = Host()
    host.sender.put(b"ok")
    assert host.read() == b""
    host.sender.end(b" now")
    assert host.read() == b"ok now\r\n"


def test_lines_that_do_not_fit_are_dropped_whole_and_counted():
    host = Host()
    for number in range(100):
        host.sender.number(b"line ", number)
        host.sender.end()
    kept = 100 - host.sender.dropped
    assert 0 < kept < 100
    assert host.read().decode().splitlines() == [f"line {number}" for number in range(kept)]


def test_a_host_is_waited_for_until_it_has_taken_nothing_for_100_ms():
    host = Host(bytes_at_once=0)
    sender = host.sender
    for _ in range(20):
        sender.end(b"ok")
    assert not sender.send(99) and sender.is_crowded()
    assert not sender.send(1) and sender.is_stalled() and not sender.is_crowded()
    host.bytes_at_once = 1
    assert sender.send(1) and not sender.is_stalled()
