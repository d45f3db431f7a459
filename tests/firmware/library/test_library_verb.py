"""`pitchgen library`, and what it writes."""

import json
import re
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest
from rig import RATE, melody

from pitchgen.cli.main import run
from pitchgen.firmware import compiler
from pitchgen.firmware.layout import firmware_project
from pitchgen.firmware.library.budget import NO_CONTROLS, plan_library
from pitchgen.firmware.library.sources import library_files
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.sketch import simulate_image
from pitchgen.spec.loader import load
from pitchgen.system import files, tools

ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")


@pytest.fixture
def library(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def library(*arguments, code=0):
        assert run(["library", *arguments, "--json"]) == code
        return json.loads(capsys.readouterr().out)

    return library


def listing(folder):
    paths = (it for it in Path(folder).rglob("*") if it.is_file() and it.suffix != ".lock")
    return {it.relative_to(folder): it.read_bytes() for it in paths}


def test_the_zip_holds_the_folder_which_another_instrument_may_replace(library):
    said = library("-i", "guitar", "--out", "é lib", "--zip")
    assert (said["directory"], said["zip"]) == ("é lib/Pitchgen", "é lib/Pitchgen.zip")
    assert said["flash_left_bytes"] > 0 and said["ram_left_bytes"] > 0 and 0 < said["cpu_left"] < 1
    zipfile.ZipFile(said["zip"]).extractall("ide")
    assert listing("ide/Pitchgen") == listing("é lib/Pitchgen")
    assert [it.name for it in Path("ide/Pitchgen/src").glob("*.h")] == ["Pitchgen.h"]
    library("-i", "clarinet-classic", "--out", "ide", "--zip", said["zip"])
    assert not Path("ide/Pitchgen/src/tracker").exists()


def test_nothing_of_the_users_is_overwritten(library):
    with zipfile.ZipFile("mine.zip", "w") as mine:
        mine.writestr("Pitchgen/", "")
    before = Path("mine.zip").read_bytes()
    assert "mine.zip exists" in library("-i", "flute", "--zip", "mine.zip", code=2)["error"]
    assert (listing("."), library("-i", "flute")["zip"]) == ({Path("mine.zip"): before}, None)
    Path("generated/Pitchgen/examples/LedTuner/LedTuner.ino").write_text("mine")
    assert "has been edited" in library("-i", "oboe", code=2)["error"]


def test_the_library_keeps_the_cancellation_filter_that_a_screen_would_crowd_out(library):
    crowded = ("board=pro-micro", "midi.pitch_bend=on", "controls.replay_notes=64")
    assert library("-i", "guitar", *(f"--set={it}" for it in crowded))["warnings"] == []
    assert (
        "kCancellationSize = 128"
        in Path("generated/Pitchgen/src/detectors/streaming/config.h").read_text()
    )


def test_the_screens_pins_are_no_obstacle(library):
    library("-i", "clarinet", "--set", "controls.led_pin=D10")
    assert "midi.channel" in library("-i", "clarinet", "--set", "midi.channel=17", code=2)["error"]


def test_the_command_for_another_board_is_shown_as_typed_and_remakes_the_zip(library):
    out = 'Zoë\'s "libs" */'
    library("-i", "flute", "--set", "board=nano", "--set", "a4=442", "--out", out, "--zip", "a.zip")
    Path("Arduino.h").touch()
    compile = ["avr-g++", "-mmcu=atmega2560", "-DF_CPU=16000000L", "-I.", "-fsyntax-only"]
    said = tools.run([*compile, Path(out, "Pitchgen/src/Pitchgen.h")]).stdout
    library(*shlex.split(re.findall("run: pitchgen library (.*)", said)[0]))
    zipfile.ZipFile("a.zip").extractall("ide")
    assert listing("ide/Pitchgen") == listing(Path(out, "Pitchgen"))
    assert "on the Arduino Mega" in Path("ide/Pitchgen/src/Pitchgen.h").read_text()
    assert "kA4Hz = 442" in Path("ide/Pitchgen/src/library/config.h").read_text()


@pytest.mark.parametrize("preset", ["clarinet", "guitar", "voice"])
def test_a_sketch_with_serial_is_left_10000_bytes_of_flash(library, preset):
    """test_examples.py holds the estimate to the safe side."""
    assert library("-i", preset)["flash_left_bytes"] - 1000 >= 10_000


@pytest.mark.parametrize(
    ("preset", "overrides"),
    [
        ("guitar", ("scale=A minor", "midi.legato=on")),
        ("clarinet-classic", ()),
        ("violin-amdf", ()),
        ("clarinet", ("detector=consensus",)),
    ],
)
def test_any_detector_is_cpp11_and_keeps_its_names_to_itself(preset, overrides):
    plan = plan_library(load(instrument=preset, overrides=[*overrides, *NO_CONTROLS]))
    with files.staged(library_files(plan, "")) as folder:
        units = [it for it in folder.glob("src/*/**/*") if it.suffix in (".cpp", ".S")]
        flags = ("-std=gnu++11", "-Os", "-Wall", "-Wextra", "-Isrc", "-DF_CPU=16000000L")
        command = ["avr-g++", "-mmcu=atmega328p", *flags, "-r", "-nostdlib", *units, "-o", "all.o"]
        assert tools.run(command, cwd=folder).stdout == ""
        names = tools.run(["avr-nm", "-Cg", "--defined-only", "all.o"], cwd=folder).stdout
    assert names.count("__vector_") == 2
    assert [it for it in names.splitlines() if not re.search("pitchgen(_|::)| __", it)] == []


def test_the_library_works_in_platformios_lib_folder(library, uno):
    """With Debian's core among the sources, since PlatformIO's own would be downloaded."""
    library("-i", "clarinet", "--out", "lib")
    project = firmware_project(uno.plan).files
    for name in (it for it in project if not it.startswith("src/")):
        files.write_atomic(name, project[name])
    shutil.copytree(ARDUINO / "cores/arduino", "src")
    Path("src/wiring_pulse.S").unlink()  # its object would be wiring_pulse.c's
    shutil.copy(ARDUINO / "variants/standard/pins_arduino.h", "src")
    Path("src/sketch.cpp").write_text(uno.example("SerialMidi"))
    flags = "build_flags = -Isrc -w -DARDUINO=10819 -DDECIMAL_DIG=9\nlib_compat_mode = off"
    ini = Path("platformio.ini")
    ini.write_text(ini.read_text().replace("[env:firmware]", f"[env:firmware]\n{flags}"))
    result = compiler.run_platformio(["run", "-e", "firmware"], Path.cwd())
    assert result.returncode == 0, result.stdout
    signal = Signal.of_samples(melody([62, 69]), RATE, 800, 0)
    run = simulate_image(uno.plan, ".pio/build/firmware/firmware.elf", signal, boot_s=0.5)
    assert (run.pitches, run.faults) == ([62, 69], ())
