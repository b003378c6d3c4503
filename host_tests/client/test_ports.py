"""Choosing a port, and ports that cannot be used."""

import termios

import pytest
from serial.tools.list_ports_common import ListPortInfo
from serial.urlhandler import protocol_loop

from backlit_tools.client import Client, LinkError, find_port
from backlit_tools.client.link import Link


def usb(device, vid, pid=5, **labels):
    port = ListPortInfo(device, skip_link_detection=True)
    vars(port).update(vid=vid, pid=pid, **labels)
    return port


def test_the_argument_then_the_environment_then_the_one_board(usb_ports, monkeypatch):
    usb_ports.append(usb("pico", 0x2E8A))
    assert find_port(None) == "pico"
    monkeypatch.setenv("BACKLIT_PORT", "from-environment")
    assert find_port(None) == "from-environment"
    assert find_port("given") == "given"
    with pytest.raises(LinkError, match="empty"):
        find_port("")


def test_other_serial_devices_are_named_but_never_chosen(usb_ports):
    usb_ports += [
        usb("built-in", None),
        usb("multimeter", 0x0403),
        usb("probe", 0x2E8A, 0x000C),
        usb("data", 0x239A, interface="CircuitPython CDC2 control"),
    ]
    with pytest.raises(LinkError, match="no board found.*data, multimeter, probe"):
        find_port(None)
    usb_ports.append(usb("console", 0x1209, interface="CircuitPython CDC control"))
    assert find_port(None) == "console"


def test_two_boards_need_a_choice(usb_ports):
    usb_ports += [usb("one", 0x2E8A), usb("two", 0x239A)]
    with pytest.raises(LinkError, match="one, two.*--port"):
        find_port(None)


def test_a_file_is_not_a_port_and_is_left_alone(tmp_path):
    file = tmp_path / "board.toml"
    file.write_text("precious")
    for path in (file, tmp_path):
        with pytest.raises(LinkError, match="not a serial port"):
            Client(str(path)).status()
    assert file.read_text() == "precious"


@pytest.mark.parametrize("url", ["nonesuch://x", "loop://?nonesuch"])
def test_a_malformed_url(url):
    with pytest.raises(LinkError, match="cannot open.*pyserial URL"):
        Client(url).status()


def test_a_pyserial_url(plug_in, tmp_path):
    traffic = tmp_path / "traffic.txt"
    with Client(f"spy://{plug_in().port}?file={traffic}") as client:
        assert client.status().state == "on"
    assert traffic.exists()


def test_micropython_on_an_esp32_s3_is_found_but_not_other_espressif_gadgets(usb_ports):
    usb_ports += [
        usb("debug", 0x303A, 0x1001, product="USB JTAG/serial debug unit"),
        usb("gadget", 0x303A, 0x4001, product="Air sensor"),
        usb("s3", 0x303A, 0x4001, manufacturer="Espressif Systems", product="Espressif Device"),
    ]
    assert find_port(None) == "s3"


def test_rts_is_cleared_before_dtr_so_that_an_esp32_does_not_reset(monkeypatch):
    changes = []
    for line in ("rts", "dtr"):

        def note(port, line=line):
            changes.append((line, getattr(port, line)))

        monkeypatch.setattr(protocol_loop.Serial, f"_update_{line}_state", note)
    Link("loop://", 1).close()
    assert changes[-2:] == [("rts", False), ("dtr", False)]


def test_the_baud_rate_is_the_option_then_the_environment(backlit, plug_in, monkeypatch):
    board = plug_in()
    monkeypatch.setenv("BACKLIT_BAUD", "9600")
    assert backlit("status", "--port", board.port)[0] == 0
    assert board.speed == termios.B9600
    assert backlit("status", "--port", board.port, "--baud", "57600")[0] == 0
    assert board.speed == termios.B57600


def test_a_boards_own_usb_never_gets_the_bootloaders_baud_rate(plug_in, usb_ports):
    board = plug_in()
    usb_ports.append(usb(board.port, 0x2E8A))
    with Client(baud=1200):
        assert board.speed == termios.B115200
