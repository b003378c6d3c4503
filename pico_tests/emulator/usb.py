"""The host's end of the USB console."""

from rp2040py.usb.cdc import USBCDC

from .chip import Chip

PACKET_US = 50  # 64 bytes at 12 Mbit/s


class UsbConsole:
    """rp2040py's own host sends an empty packet every 10 µs, and the interrupts take a large
    share of the emulated CPU. This one, like a real host, sends only when it has data."""

    def __init__(self, chip: Chip) -> None:
        self.received = bytearray()
        self.delivered_ns = 0.0  # when the latest packet reached the chip
        self.connected = False
        self._chip = chip
        self._unsent = bytearray()
        self._room = 0
        self._controller = chip.rp2040.usb_ctrl
        self._cdc = USBCDC(self._controller)
        self._cdc.on_serial_data = self.received.extend
        self._cdc.on_device_connected = self._connect
        self._read_other_endpoint = self._controller.on_endpoint_read
        self._controller.on_endpoint_read = self._offer_buffer
        chip.on_reset.append(self._disconnect)

    @property
    def unsent_bytes(self) -> int:
        return len(self._unsent)

    def send(self, data: bytes) -> None:
        self._unsent += data
        self._send_packet()

    def _offer_buffer(self, endpoint: int, size: int) -> None:
        if endpoint == self._cdc._out_endpoint:
            self._room = size
            self._send_packet()
        else:
            self._read_other_endpoint(endpoint, size)

    def _send_packet(self) -> None:
        if self._room and self._unsent:
            packet = self._unsent[: self._room]
            del self._unsent[: self._room]
            self._room = 0
            self._controller.endpoint_read_done(self._cdc._out_endpoint, packet, PACKET_US)
            self.delivered_ns = self._chip.now_ns + PACKET_US * 1000

    def _connect(self) -> None:
        self.connected = True

    def _disconnect(self) -> None:
        self.connected = False
        self._room = 0
        self._unsent.clear()
