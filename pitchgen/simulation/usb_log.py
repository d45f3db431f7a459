"""The transfers that the host model logs, and the same as a pcap file."""

import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_LINUX_USBMON = 220  # LINKTYPE_USB_LINUX_MMAPPED
_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 0xFFFF, _LINUX_USBMON)
PCAP_START = _HEADER + bytes(8)  # the first time stamp: a real capture's is a date
_CONTROL, _BULK = 2, 3  # as usbmon numbers them
_IN_PROGRESS = -115
_STATUS = {"done": 0, "stall": -32, "timeout": -110}  # Linux's error numbers, on any machine


@dataclass(frozen=True, slots=True)
class Transfer:
    start_s: float
    end_s: float
    address: int
    endpoint: int  # bit 7 is set for IN
    data: bytes
    request: bytes = b""  # a control transfer's eight bytes
    outcome: str = "done"  # or stall, or timeout

    @classmethod
    def of_control(cls, end_s: float, fields: list[str]) -> "Transfer":
        address, start_s, outcome, content = fields
        request, data = bytes.fromhex(content[:16]), bytes.fromhex(content[16:])
        return cls(float(start_s), end_s, int(address), request[0] & 0x80, data, request, outcome)

    @classmethod
    def of_packet(cls, time_s: float, fields: list[str]) -> "Transfer":
        address, endpoint, *content = fields
        return cls(time_s, time_s, int(address), int(endpoint), bytes.fromhex("".join(content)))


def pcap_bytes(transfers: Iterable[Transfer], origin_s: float) -> bytes:
    """A capture as Linux's usbmon makes it, timed from `origin_s`."""
    records = [
        record
        for number, transfer in enumerate(transfers, 1)
        for record in _records(number, transfer, origin_s)
    ]
    records.sort(key=lambda record: record[0])
    return _HEADER + b"".join(record for _, record in records)


def _records(number: int, transfer: Transfer, origin_s: float) -> Iterator[tuple[float, bytes]]:
    """A transfer is a submission and a completion. Its data goes with one of the two."""
    inward = bool(transfer.endpoint & 0x80)
    for submission, time_s in ((True, transfer.start_s), (False, transfer.end_s)):
        seconds, microseconds = divmod(round((time_s - origin_s) * 1e6), 1_000_000)
        request = transfer.request if submission else b""
        data = transfer.data if submission != inward else b""
        header = struct.pack(
            "<QcBBBHccqiiII8s16x",
            number,
            b"S" if submission else b"C",
            _CONTROL if transfer.request else _BULK,
            transfer.endpoint,
            transfer.address,
            1,  # the bus
            b"\0" if request else b"-",
            b"\0" if data else b"<" if inward else b">",
            seconds,
            microseconds,
            _IN_PROGRESS if submission else _STATUS[transfer.outcome],
            int.from_bytes(request[6:], "little") if request else len(transfer.data),
            len(data),
            request,
        )
        size = len(header) + len(data)
        yield time_s, struct.pack("<4I", seconds, microseconds, size, size) + header + data
