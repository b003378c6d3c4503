"""What Tab offers, asked for as bash asks."""

import pytest

from client.test_ports import usb


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sel", ["selftest"]),
        ("status --b", ["--baud"]),
        ("boot o", ["off", "on"]),
        ("status --port /dev/", ["/dev/pico"]),
        ("sim bd94", ["bd94-mine.toml", "bd9420f"]),
        ("flash bd93", ["bd93942f"]),
        ("check bd81", ["bd81a24", "bd81a24-host"]),
        ("new bd6", ["bd6142amuv", "bd6592muv"]),
        ("check elsewhere/", []),
    ],
)
def test_tab(backlit, usb_ports, monkeypatch, tmp_path, typed, offered):
    usb_ports.append(usb("/dev/pico", 0x2E8A))
    (tmp_path / "bd94-mine.toml").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("_BACKLIT_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"backlit {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    status, output, _ = backlit()
    assert (status, output.split()) == (0, offered)
