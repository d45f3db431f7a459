"""avr-gcc 7.3, which is what PlatformIO and the Arduino IDE carry."""

import configparser
import os
import shlex
from collections import defaultdict
from operator import attrgetter

import numpy as np
import pytest
from abuse import abuses
from firmware.bridge.scripted_host import open_port
from firmware.ui.avr_program import section_sizes
from rig import melody, plan_for, play, play_millivolts, tone

from pitchgen.devices.recorder.frames import BAUD, FrameDecoder, join
from pitchgen.firmware.build import (
    build_bridge_cached,
    build_cached,
    build_recorder_cached,
    generate,
    generate_bridge,
)
from pitchgen.planning import chip
from pitchgen.planning.bridge import plan_bridge
from pitchgen.simulation.frontend.signal import BIAS_MV
from pitchgen.simulation.usb import UsbHost
from pitchgen.simulation.usb_script import listen
from pitchgen.spec import presets
from pitchgen.system import tools

# What the stock platform gives a project that has no framework.
STOCK = shlex.split(
    "-Os -Wall -ffunction-sections -fdata-sections -flto -DF_CPU=16000000L -std=gnu++11 "
    "-Wno-error=narrowing -fno-exceptions -fno-threadsafe-statics -fpermissive "
    "-Wl,--gc-sections -fuse-linker-plugin"
)


@pytest.fixture(autouse=True)
def on_path(gcc7, monkeypatch):
    monkeypatch.setenv("PATH", f"{gcc7 / 'bin'}{os.pathsep}{os.environ['PATH']}")


def tightest_presets():
    """Of the presets that share their sources and rate, those with the most RAM, flash and CPU."""
    alike = defaultdict(list)
    for plan in map(plan_for, presets.names()):
        alike[frozenset(plan.folders), plan.prescaler].append(plan)
    costs = map(attrgetter, ("ram_bytes", "flash_bytes", "peak_cpu_load"))
    return sorted({max(plans, key=cost).spec.name for cost in costs for plans in alike.values()})


@pytest.mark.parametrize("name", tightest_presets())
def test_a_preset_loses_no_sample_and_keeps_its_reserve_of_ram(name):
    plan = plan_for(name)
    image = build_cached(plan)
    assert b"(GNU) 7.3.0" in image.elf.read_bytes()
    assert image.warnings == ()
    middle = (plan.spec.range.low + plan.spec.range.high) // 2
    note = BIAS_MV + 800 * tone(middle, 0.4, rate=plan.sample_rate)
    sound = np.concatenate([note, *abuses(plan, 0.15).values(), [BIAS_MV]])
    run = play_millivolts(sound, plan, rate=plan.sample_rate, firmware=image.elf, tail_s=0)
    assert run.pitches[0] == middle
    assert (run.lost_samples, run.resets) == (0, ())
    assert run.ram_untouched >= chip.RAM_RESERVE


def test_the_bridge_keeps_clear_of_its_stack(clarinet):
    image = build_bridge_cached(plan_bridge(plan_for("clarinet", {"usb.mode": "jumper"}).spec))
    host = UsbHost(firmware=image.elf, grounded=True)
    seen = play(melody([69]), clarinet, peripherals=[host]).result(host)
    assert ([note.midi for note in seen.notes], image.warnings) == ([69], ())
    assert seen.untouched_ram >= 24


def test_the_recorder_keeps_up_at_the_fastest_rate():
    plan = plan_for("violin-amdf", {"sample_rate": 38462, "range.low": "G5"})
    image, host = build_recorder_cached(plan), UsbHost(script=listen() + open_port(BAUD))
    run = play(
        tone(69, 0.1), plan, firmware=image.elf, peripherals=[host], codes=True, strict=False
    )
    codes, gaps = join(FrameDecoder().feed(run.result(host).serial), plan.sample_rate)
    assert (gaps, image.warnings) == ([], ())
    assert len(codes) > plan.sample_rate and codes.tobytes() in run.codes.tobytes()


def as_atmelavr_builds(folder, mcu="atmega328p"):
    ini = configparser.ConfigParser()
    ini.read(folder / "platformio.ini")
    settings = ini["env:atmelavr"]
    flags = [flag for flag in STOCK if flag not in settings["build_unflags"].split()]
    flags += [f"-mmcu={settings.get('board_build.mcu', mcu)}", "-Isrc"]
    units = [path for path in (folder / "src").rglob("*") if path.suffix in (".cpp", ".S")]
    command = ["avr-g++", *flags, *settings["build_flags"].split(), *units, "-o", "stock.elf"]
    result = tools.run(command, cwd=folder)
    assert (result.returncode, result.stdout) == (0, "")
    return folder / "stock.elf"


def test_both_chips_work_when_built_with_the_atmelavr_environments_flags(tmp_path, clarinet):
    instrument = as_atmelavr_builds(generate(clarinet, tmp_path / "instrument"))
    bridge = as_atmelavr_builds(generate_bridge(plan_bridge(clarinet.spec), tmp_path / "bridge"))
    host = UsbHost(firmware=bridge)
    run = play(melody([62, 69]), clarinet, firmware=instrument, peripherals=[host])
    assert [note.midi for note in run.result(host).notes] == [62, 69]
    assert run.lost_samples == 0


@pytest.mark.parametrize(("board", "preset"), [("pro-micro", "guitar"), ("mega", "clarinet")])
def test_the_32u4_and_the_2560_work_with_the_atmelavr_environments_flags(tmp_path, board, preset):
    plan = plan_for(preset, {"board": board})
    elf = as_atmelavr_builds(generate(plan, tmp_path), plan.board.chip.mcu)
    assert section_sizes(elf)[0] <= plan.board.chip.flash_bytes
    run = play(melody([62, 69]), plan, firmware=elf)
    assert (run.pitches, run.lost_samples) == ([62, 69], 0)
    assert run.ram_untouched >= chip.RAM_RESERVE
