"""Each of the harness's complaints, drawn from it by one mistake in the real firmware."""

import subprocess

import pytest
from firmware.bridge.scripted_host import off, on, open_port, player, run_script, wire, write

from pitchgen.firmware.render import render_bridge_sources
from pitchgen.planning.bridge import plan_bridge
from pitchgen.simulation.usb_script import control, listen
from pitchgen.spec.loader import load
from pitchgen.system import tools

COMPILE = ["-mmcu=atmega16u2", "-std=gnu++14", "-Os", "-w", "-DF_CPU=16000000UL"]
EVERYTHING = [
    *listen(),
    *wire(on(60)),
    *control(0x0201, 0, 0x81),
    *wire(off(60)),
    "at 0.21",  # the 328P has sent its note
    *open_port(115200),
    *write(b"?"),
]

# The complaint, then the file, a piece of it, and what replaces the piece.
MISTAKES = [
    ("does not halve", "usb/controller.cpp", "kHalveCrystal | _BV(PLLE)", "_BV(PLLE)"),
    ("before the PLL had locked", "usb/controller.cpp", "!(PLLCSR & _BV(PLOCK))", "false"),
    ("attached with the USB clock off", "usb/controller.cpp", "USBCON = kRunning;", ""),
    ("stopped before the USB clock", "usb/controller.cpp", "UDIEN = _BV(WAKEUPE);", "PLLCSR = 0;"),
    ("PLL still runs in suspend", "usb/controller.cpp", "PLLCSR = 0;\n}", "}"),
    ("off during a bus reset", "usb/controller.cpp", "UDIEN = _BV(WAKEUPE);", ""),
    ("UDINT cannot be cleared", "usb/controller.cpp", "{ UDIEN = 0; }", "{ UDIEN = UDINT = 0; }"),
    ("endpoint was used with the USB clock off", "main.cpp", "line::listen", "usb::serve_control"),
    ("regulator is off", "usb/controller.cpp", "REGCR = 0;", "REGCR = 1;"),
    ("never attached", "usb/controller.cpp", "UDCON = 0;", ""),
    ("clock is divided", "board/board.cpp", "clock_div_1", "clock_div_2"),
    ("16U2 was reset", "board/board.cpp", "wdt_disable()", "wdt_enable(WDTO_15MS)"),
    ("more than the 176 bytes", "usb/controller.cpp", "= uecfg1x;", "= uecfg1x | 0x30;"),
    ("over 64 bytes", "usb/requests.cpp", "allocate(kSerialOut)", "allocate(4, 0x80, 0x42)"),
    ("banks may overlap", "usb/requests.cpp", "is_configured = on;",
     "is_configured = on; allocate(2, 0xC1, 0x12);"),
    ("as its descriptor says", "usb/requests.cpp", "allocate(kMidiIn)", "allocate(1, 0x80, 0x32)"),
    ("endpoint 3 did not answer", "usb/requests.cpp", "allocate(kSerialIn);", ""),
    ("no endpoint 5", "usb/controller.cpp", "kLastEndpoint + 1", "kLastEndpoint + 2"),
    ("written together", "usb/control.cpp", "UDADDR = address;", "UDADDR = address | 0x80;"),
    ("did not answer the request", "usb/control.cpp", "UDADDR |= _BV(ADDEN);", ""),
    ("more than was asked for", "usb/control.cpp", "request.length < data.length", "false"),
    ("status stage carried data", "usb/control.cpp", "case Stage::kStatusIn:",
     "case Stage::kStatusIn: write(0);"),
    ("overfilled", "usb/control.cpp", "count < kControl.size &&", ""),
    ("empty bank was read", "usb/control.cpp", "= read();", "= read(); read();"),
    ("length is wrong", "usb/descriptors.cpp", "+ path;", "+ path + Bytes<1>{};"),
    ("wrong data toggle", "usb/requests.cpp", "      clear_halt();", ""),
    ("while the controller had it", "usb/midi/port.cpp", "return true;",
     "usb::write(0); return true;"),
    ("KILLBK", "usb/midi/port.cpp", "usb::send_bank();", "UEINTX = 0x7E;"),
    ("FIFOCON was cleared before", "usb/midi/port.cpp", "usb::send_bank();", "UEINTX &= 0x7F;"),
    ("16U2's divisor 8 gives", "line.cpp", "settings::kMidiDivisor", "8"),
    ("other than 8N1", "line.cpp", "uart::k8N1", "0x04"),
    ("the host asked for 115200", "serial/port.cpp", "coding.baud - 1)", "coding.baud)"),
    ("UART overran", "board/uart.cpp", "_BV(RXCIE1) | ", ""),
    ("stack ran into its data", "board/board.cpp", "MCUSR = 0;",
     "volatile char deep[100]; for (auto& c : deep) c = 0;"),
]  # fmt: skip


@pytest.fixture(scope="module")
def build_with(tmp_path_factory):
    """Links the firmware with one source changed. The rest is compiled only once."""
    folder = tmp_path_factory.mktemp("bridge")
    sources = render_bridge_sources(plan_bridge(load(instrument="clarinet")))
    for name, content in sources.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    compiler = [tools.require("avr-g++"), *COMPILE, f"-I{folder}"]
    units = [name for name in sources if name.endswith(".cpp")]
    for name in units:
        subprocess.run([*compiler, "-c", name, "-o", f"{name}.o"], cwd=folder, check=True)

    def build(name, piece, replacement):
        text = sources[name].decode()
        assert text.count(piece) == 1
        (folder / "changed.cpp").write_text(text.replace(piece, replacement))
        others = [f"{unit}.o" for unit in units if unit != name]
        subprocess.run([*compiler, "changed.cpp", *others, "-o", "elf"], cwd=folder, check=True)
        return folder / "elf"

    return build


def complaints(firmware=None, **instrument):
    options = {"firmware": firmware, "instrument": player(1, **instrument), "limit_s": 0.3}
    return "\n".join(run_script(EVERYTHING, **options)[1])


def test_the_unchanged_bridge_has_no_fault(build_with):
    assert complaints(build_with("main.cpp", "int main", "int main")) == ""


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda mistake: mistake[0])
def test_the_harness_reports_each_mistake_put_into_the_bridge(build_with, mistake):
    complaint, *change = mistake
    assert complaint in complaints(build_with(*change))


def test_the_harness_notices_a_wrong_divisor_on_the_328p():
    assert "the main chip's divisor 30 gives 32258 baud, not 31250" in complaints(divisor=30)
