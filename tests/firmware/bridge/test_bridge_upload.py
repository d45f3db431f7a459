"""New firmware goes through the bridge to optiboot, and then plays through it."""

import subprocess

from firmware.bridge.scripted_host import (
    Bootloader,
    close_port,
    dtr,
    keys,
    open_port,
    player,
    received,
    write,
)
from rig import RATE, melody, plan_for

from pitchgen.firmware.build import build_cached
from pitchgen.simulation.frontend.signal import NORMAL_MV, Signal
from pitchgen.simulation.run import simulate
from pitchgen.simulation.usb import UsbHost
from pitchgen.simulation.usb_script import listen, wait
from pitchgen.system import tools

PAGE = 128
IN_SYNC, OK = b"\x14", b"\x10"

# How avrdude resets the board before it uploads. From 7.2 on it leaves DTR dropped.
AVRDUDE_7_1 = dtr(False) + wait(0.25) + dtr(True) + wait(0.05)
AVRDUDE_7_2 = dtr(False) + wait(0.25) + dtr(True) + wait(0.0001) + dtr(False) + wait(0.1)


def flash_image(elf, folder):
    command = [tools.require("avr-objcopy"), "-O", "binary", elf, folder / "image"]
    subprocess.run(command, check=True)
    image = (folder / "image").read_bytes()
    return image + b"\xff" * (-len(image) % PAGE)


def stk500(image):
    """Each command that writes and verifies the image, with the answer that it must get."""
    yield b"0", b""
    yield b"u", b"\x1e\x95\x0f"
    yield b"P", b""
    for writing in (True, False):
        for start in range(0, len(image), PAGE):
            page = image[start : start + PAGE]
            yield b"U" + (start // 2).to_bytes(2, "little"), b""
            yield (b"d\0\x80F" + page, b"") if writing else (b"t\0\x80F", page)
    yield b"Q", b""


def upload(image, reset, audio, seconds):
    """Starts from a 328P that plays note 0, uploads, and plays `audio` so long after power-up."""
    script = [*listen(), f"at {0.21 - seconds}", *open_port(115200), *reset]
    for command, answer in stk500(image):
        script += [*write(command + b" "), f"await {len(answer) + 2}"]
    host = UsbHost(script=script + close_port())
    options = {"firmware": player(1), "boot_s": seconds, "tail_s": 0.2}
    run = simulate(plan_for(), audio, peripherals=[Bootloader(), host], **options)
    seen = run.result(host)
    assert run.faults == ()
    assert seen.serial == b"".join(IN_SYNC + answer + OK for _, answer in stk500(image))
    assert len(seen.dtr_resets_s) == 2  # on opening the port, and avrdude's own
    assert received(seen) == b"".join(message.data for message in run.messages)
    return seen


def test_the_uploaded_instrument_plays_through_the_bridge(tmp_path):
    image = flash_image(build_cached(plan_for()).elf, tmp_path)
    page_s = 0.025 + 0.009  # there and back at 115200 baud, and erasing and writing
    seconds = 0.6 + len(image) / PAGE * page_s + 1
    audio = Signal.of_samples(melody([69]), RATE, NORMAL_MV)
    assert keys(upload(image, AVRDUDE_7_2, audio, seconds)) == [0, 69]


def test_an_upload_with_dtr_held_works_too(tmp_path):
    silence = Signal.of_millivolts([1250, 1250], 1000)
    seen = upload(flash_image(player(3), tmp_path), AVRDUDE_7_1, silence, 1)
    assert keys(seen) == [0, 0, 1, 2]
