import configparser
import os
import re
import sys
from pathlib import Path

import pytest
from rig import plan_for

from pitchgen.firmware.build import build_bridge_cached, build_cached
from pitchgen.planning.bridge import plan_bridge
from pitchgen.spec import presets
from pitchgen.system import tools

ROOT = Path(__file__).parents[3]
# libgcc's and avr-libc's float routines, the allocator, and C++'s new and delete.
FLOAT_OR_HEAP = re.compile(
    r"__\w+[sd]f\d|__(fix|float)\w+|__fp_\w+|(m|c|re)alloc|free|__brkval|_Z(n[wa]|d[la])\w+"
)


def float_and_heap_symbols(elf):
    symbols = [line.split()[-1] for line in tools.run(["avr-nm", elf]).stdout.splitlines()]
    assert "main" in symbols
    return set(filter(FLOAT_OR_HEAP.fullmatch, symbols))


def test_the_symbol_check_finds_float_and_heap(tmp_path):
    program = "#include <stdlib.h>\nvolatile float x; int main() { return *(char*)malloc(x * x); }"
    (tmp_path / "a.c").write_text(program)
    tools.run(["avr-gcc", "-mmcu=atmega328p", "-Os", "a.c"], cwd=tmp_path)
    assert {"__mulsf3", "__fixunssfsi", "malloc"} <= float_and_heap_symbols(tmp_path / "a.out")


@pytest.mark.parametrize("name", presets.names())
def test_a_preset_builds_cleanly_within_its_plan(name):
    plan = plan_for(name)
    image = build_cached(plan)
    assert image.warnings == ()
    assert float_and_heap_symbols(image.elf) == set()
    assert image.flash_bytes <= plan.flash_bytes
    assert image.ram_bytes + plan.stack_bytes <= plan.ram_bytes


def test_the_bridge_builds_cleanly(clarinet):
    image = build_bridge_cached(plan_bridge(clarinet.spec))
    assert image.warnings == ()
    assert float_and_heap_symbols(image.elf) == set()


def test_the_root_project_has_an_environment_for_each_preset():
    ini = configparser.ConfigParser()
    ini.read(ROOT / "platformio.ini")
    environments = [name.removeprefix("env:") for name in ini.sections() if name.startswith("env:")]
    assert environments == [*presets.names(), "usb-bridge"]
    assert "default_envs" not in ini["platformio"]


def test_the_root_project_builds_what_pitchgen_builds(tmp_path, clarinet, offline):
    places = {"PLATFORMIO_WORKSPACE_DIR": tmp_path, "PLATFORMIO_CORE_DIR": tmp_path / "core"}
    command = [sys.executable, "-m", "platformio", "run", "-e", "clarinet", "-e", "usb-bridge"]
    result = tools.run(command, cwd=ROOT, env=os.environ | places)
    assert result.returncode == 0, result.stdout
    bridge = build_bridge_cached(plan_bridge(clarinet.spec))
    for name, image in (("clarinet", build_cached(clarinet)), ("usb-bridge", bridge)):
        assert (tmp_path / "build" / name / "firmware.hex").read_bytes() == image.hex.read_bytes()
