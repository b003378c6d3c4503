"""Choosing a port, and ports that cannot be used."""

import pytest
from serial.tools.list_ports_common import ListPortInfo

from backlit_tools.client import Client, LinkError, find_port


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
