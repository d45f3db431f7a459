"""Builds through the real PlatformIO. Where the program does not matter, a tiny one saves time."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from rig import plan_for

from pitchgen.errors import InputError, PitchgenError
from pitchgen.firmware import build as building
from pitchgen.firmware import layout
from pitchgen.firmware.build import build, build_cached, generate
from pitchgen.system import tools

pytestmark = pytest.mark.usefixtures("offline")

PITCHGEN = (sys.executable, "-m", "pitchgen")
PIO = (sys.executable, "-m", "platformio")
AWKWARD = """Ma clarinette é ♭; $HOME ${x} #1 50% 'a' "b" [c] `d` &"""


@pytest.fixture
def source(monkeypatch):
    """Stands in for every plan's sources."""
    sources = {"main.cpp": b"volatile char a = 1, b[9];\nint main() { return a + b[0]; }\n"}
    monkeypatch.setattr(layout, "render_sources", lambda plan: sources)
    return sources


def test_the_offline_guard_stops_a_name_look_up(guard):
    look_up = "import sys; sys.audit('socket.getaddrinfo', 'localhost', 80)"
    assert subprocess.run([sys.executable, "-c", look_up]).returncode == 97
    assert "localhost" in guard.read_text()
    guard.write_text("")


def test_two_cold_builds_at_once_in_awkward_folders_compile_once_and_agree(tmp_path, clarinet):
    home = tmp_path / AWKWARD
    home.mkdir()
    places = {"PITCHGEN_CACHE": str(home / "cache"), "TMPDIR": str(home), "HOME": str(home)}
    env = os.environ | places | {"PLATFORMIO_BUILD_FLAGS": "-O0"}
    command = [*PITCHGEN, "build", "-i", "clarinet", "--out", AWKWARD, "--json", "--verbose"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    runs = [subprocess.Popen(command, cwd=home, env=env, **pipes) for _ in range(2)]
    (one, log_one), (two, log_two) = (run.communicate() for run in runs)

    assert [run.returncode for run in runs] == [0, 0], log_one + log_two
    assert (log_one + log_two).count("Linking") == 1
    result, expected = json.loads(one), build_cached(clarinet)
    assert result == json.loads(two)
    assert (result["lag_min"], result["lag_max"]) == (6, 62)
    assert f"(used {result['flash_bytes']} bytes from 32256" in log_one + log_two
    assert f"(used {result['ram_bytes']} bytes from 2048" in log_one + log_two
    assert (home / AWKWARD / "firmware.hex").read_bytes() == expected.hex.read_bytes()
    assert (home / AWKWARD / "firmware.elf").read_bytes().startswith(b"\x7fELF")
    assert sorted(path.name for path in home.iterdir()) == [AWKWARD, "cache"]


def test_a_generated_folder_moves_and_builds_with_plain_pio(tmp_path, clarinet):
    generate(clarinet, tmp_path / "first")
    # Leaves PlatformIO's links to the old place behind, and is the target most apt to go online.
    assert tools.run([*PIO, "run", "-t", "clean"], cwd=tmp_path / "first").returncode == 0
    moved = (tmp_path / "first").rename(tmp_path / "é ♭; #1 50% 'a'")
    result = tools.run([*PIO, "run"], cwd=moved)
    assert result.returncode == 0, result.stdout
    made = moved / ".pio/build/firmware/firmware.hex"
    assert made.read_bytes() == build_cached(clarinet).hex.read_bytes()


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def test_an_interrupted_build_leaves_no_image(tmp_path, clarinet, cold_cache, monkeypatch, ending):
    """The compiler is one that hangs, so the build is always caught in the middle."""
    marker, out = tmp_path / "compiling", tmp_path / "out"
    (tmp_path / "avr-g++").write_text(f"#!/bin/sh\necho $$ $PWD >> '{marker}'\nexec sleep 100\n")
    (tmp_path / "avr-g++").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    with subprocess.Popen([*PITCHGEN, "build", "-i", "clarinet", "--out", out]) as run:
        eventually(lambda: marker.exists() and marker.read_text())
        run.send_signal(ending)
    compiler, stage = marker.read_text().split()[:2]

    eventually(lambda: not running(compiler))
    assert not list(out.glob("firmware.*")) + list(cold_cache.rglob("firmware.*"))
    assert generate(clarinet, out) == out  # neither locked nor in need of --force
    assert Path(stage).exists() == (ending == signal.SIGKILL)
    shutil.rmtree(stage, ignore_errors=True)


def test_an_image_stays_only_beside_its_own_sources(tmp_path, clarinet, source):
    image = build(clarinet, tmp_path)
    assert (image.ram_bytes, image.warnings) == (11, ())  # .data is padded to a word
    written = image.hex.stat().st_mtime_ns
    generate(clarinet, tmp_path)
    assert build(clarinet, tmp_path).hex.stat().st_mtime_ns == written

    source["main.cpp"] = b"int main() { return nothing; }\n"
    with pytest.raises(PitchgenError, match=r"src/main\.cpp:1:\d+: error: .nothing. was not"):
        build(clarinet, tmp_path)
    assert not list(tmp_path.glob("firmware.*"))


def test_a_users_own_image_is_not_overwritten(tmp_path, clarinet):
    (tmp_path / "firmware.hex").write_text("mine")
    with pytest.raises(InputError, match=r"firmware\.hex was not written by pitchgen"):
        build(clarinet, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["firmware.hex"]


def test_the_cache_serves_only_whole_images_from_the_same_compiler(
    clarinet, source, cold_cache, monkeypatch
):
    first = build_cached(clarinet)
    products = {path.name: path.read_bytes() for path in first.directory.iterdir()}
    compiled = []
    monkeypatch.setattr(building, "compile_project", lambda it: compiled.append(it) or products)
    assert (build_cached(clarinet), compiled) == (first, [])

    first.hex.write_bytes(products["firmware.hex"][:100])
    assert build_cached(clarinet).hex.read_bytes() == products["firmware.hex"]
    assert len(compiled) == 1

    os.utime(first.directory, (0, 0))
    monkeypatch.setattr(building, "toolchain_identity", lambda: "another")
    assert build_cached(clarinet).directory != first.directory
    assert len(compiled) == 2
    assert not first.directory.exists()  # unused since 1970


def test_an_image_that_would_reach_a_nanos_bootloader_is_refused(source):
    source["padding.S"] = b'.section .init9, "ax"\n.fill 31000\n'
    with pytest.raises(PitchgenError, match="does not fit in 30720 bytes of flash"):
        build_cached(plan_for("clarinet", {"board": "nano-old"}))


def test_warnings_are_kept_with_the_image(clarinet, source):
    source["main.cpp"] = b"int f(int unused) { return 0; }\nint main() { return f(1); }\n"
    for _ in ("compiled", "cached"):
        (warning,) = build_cached(clarinet).warnings
        assert "-Wunused-parameter" in warning


def test_a_missing_compiler_comes_with_the_fix(tmp_path):
    command = [*PITCHGEN, "build", "-i", "clarinet"]
    result = tools.run(
        command, cwd=tmp_path, env=os.environ | dict.fromkeys(("PATH", "HOME"), str(tmp_path))
    )
    assert result.returncode == 1
    assert "avr-gcc is not installed. Install it: sudo apt install gcc-avr" in result.stdout


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
