"""A simulated board with its bootloader, on a pseudo-terminal."""

import os
import tempfile
from collections.abc import Generator, Iterable
from contextlib import closing
from pathlib import Path

from pitchgen.boards import BOARDS, TOUCH_KEY
from pitchgen.simulation import usb_script
from pitchgen.simulation.aref import Aref, wiring_of
from pitchgen.simulation.bootloader import bootloader_arguments
from pitchgen.simulation.faults import FAULTS
from pitchgen.simulation.frontend.signal import BIAS_MV, BOOT_S, Signal, true_clock_hz
from pitchgen.simulation.harness import run_harness
from pitchgen.simulation.peripheral import Argument, Event
from pitchgen.simulation.usb import POLL_S, host_arguments

MAX_HOURS = 24  # of simulated time, which stands still while the port is closed


def run_board(
    signal: Signal | None = None,
    *,
    board: str = "uno",
    firmware: Path | None = None,
    aref: Aref | str | None = None,
    faults: Iterable[str] = (),
    clock_error: float = 0.0,
) -> Generator[Event, None, None]:
    """Runs until the generator is closed. The text of a "port" event is the port's path.

    Other kinds are "opened", "closed", "application" (it starts), "blank" (there is none to start)
    and "fault". A board with its own USB also has "gone" and "bootloader", and its USB ids as the
    text of that and of "application". `firmware` is an image that the board already holds.
    `faults` are keys of FAULTS, and the clock runs fast by `clock_error` percent.
    """
    described = BOARDS[board]
    arguments: list[Argument] = [
        *bootloader_arguments(board),
        ("lead_s", BOOT_S),
        ("end_s", MAX_HOURS * 3600),
        ("clock_hz", true_clock_hz(clock_error)),
        *wiring_of(described, aref).arguments(),
        *(argument for name in faults for argument in FAULTS[name].items()),
        *([("firmware", firmware)] if firmware else []),
    ]
    signal = signal or Signal.of_millivolts([BIAS_MV], rate=1000)
    with tempfile.TemporaryDirectory(prefix="pitchgen-") as folder:
        if described.chip.has_usb:
            script = usb_script.plug_in() + usb_script.enumerate_device()
            arguments += [
                *host_arguments(Path(folder), script, [], POLL_S),
                *{"usb_socket": 1, "usb_log": os.devnull, "usb_port": Path(folder, "port")}.items(),
                ("foreign", 1),  # anything may be uploaded
                ("signature", described.chip.signature),
                ("key_address", described.bootloader.key_address),
                ("key", TOUCH_KEY),
            ]
        else:
            arguments.append(("serial_port", 1))
        with closing(run_harness(arguments, signal, board=described, replayable=True)) as events:
            yield from (event for event in events if event.kind != "progress")
