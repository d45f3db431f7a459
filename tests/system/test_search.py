"""Tools that are not on PATH: finding them, fetching them, and advice for each system."""

import json
import os
import platform
import shutil
from pathlib import Path

import pytest
from rig import plan_for

from pitchgen import system
from pitchgen.cli.main import run
from pitchgen.devices import doctor
from pitchgen.devices.flash import upload_command
from pitchgen.errors import PitchgenError
from pitchgen.evaluation.datasets import soundfonts
from pitchgen.firmware import layout
from pitchgen.firmware.build import build_cached
from pitchgen.firmware.compiler import run_platformio
from pitchgen.simulation import harness
from pitchgen.simulation import run as running
from pitchgen.simulation.frontend.signal import Signal
from pitchgen.simulation.simavr import simavr_flags
from pitchgen.system import advice, search, tools

# For every Python that the test starts: no look-up or connection is made, and no retry waits.
NO_NETWORK = """
import errno, sys, time

def unplugged(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.connect", "socket.sendto"):
        raise OSError(errno.ENETUNREACH, "Network is unreachable")

sys.addaudithook(unplugged)
time.sleep = lambda seconds: None
"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A machine with a shell, and nothing else on its PATH."""
    (tmp_path / "path").mkdir()
    (tmp_path / "path/sh").symlink_to(shutil.which("sh"))
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    monkeypatch.setenv("HOME", str(tmp_path / "A. User"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "A. User/AppData/Local"))
    for name in ("PLATFORMIO_CORE_DIR", "PLATFORMIO_PACKAGES_DIR", "ARDUINO_DIRECTORIES_DATA"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path / "A. User"


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def package(folder, name, version):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "package.json").write_text(json.dumps({"name": name, "version": version}))
    return folder


def test_path_comes_first_then_platformio_then_arduino_and_the_newest_of_each(home, monkeypatch):
    packages, arduino = home / "core/packages", home / ".arduino15/packages/arduino/tools/avr-gcc"
    monkeypatch.setenv("PLATFORMIO_CORE_DIR", str(home / "core"))
    in_order = [
        (home.parent / "path", "on PATH"),
        (package(packages / "toolchain-atmelavr@x", "", "1.100100.0") / "bin", "from PlatformIO"),
        (package(packages / "toolchain-atmelavr", "", "1.70300.0") / "bin", "from PlatformIO"),
        (arduino / "7.3.0-atmel3.6.1-arduino17/bin", "from the Arduino IDE"),
        (arduino / "7.3.0-atmel3.6.1-arduino7/bin", "from the Arduino IDE"),
    ]
    for folder, _ in in_order:
        program(folder / "avr-g++")
    for folder, origin in in_order:
        assert tools.locate("avr-g++") == search.Program(folder / "avr-g++", origin)
        (folder / "avr-g++").unlink()
    assert search.find("avr-g++") is None


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("linux", ".arduino15"),
        ("darwin", "Library/Arduino15"),
        ("win32", "AppData/Local/Arduino15"),
    ],
)
def test_arduinos_avrdude_is_given_its_own_configuration(home, monkeypatch, name, folder):
    monkeypatch.setattr(system, "NAME", name)
    tool = home / folder / "packages/arduino/tools/avrdude/6.3.0-arduino17"
    avrdude, config = program(tool / "bin/avrdude"), program(tool / "etc/avrdude.conf")
    assert upload_command(Path("a.hex"), "uno", "P")[:4] == (str(avrdude), "-C", str(config), "-c")


def test_doctor_installs_what_is_missing_and_a_build_then_works(
    gcc7, tmp_path, request, monkeypatch, capsys, offline
):
    """PlatformIO itself installs them, from folders in place of its registry."""
    local = {it.platformio: tmp_path / it.platformio for it in search.PACKAGES.values()}
    for name, folder in local.items():
        package(folder, name, "1.70300.0")
    (local["toolchain-atmelavr"] / "bin").symlink_to(gcc7 / "bin")
    shutil.copy(tools.require("avrdude"), local["tool-avrdude"])
    shutil.copy("/etc/avrdude.conf", local["tool-avrdude"])
    request_locally = property(lambda package: local[package.platformio].as_uri())
    monkeypatch.setattr(search.Package, "request", request_locally)
    packages = request.getfixturevalue("home") / ".platformio/packages"

    assert run(["doctor", "--install", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    details = {check["name"]: check["detail"] for check in report["checks"]}
    assert report["installed"] == ["avr-gcc", "avrdude"]
    compiler = packages / "toolchain-atmelavr/bin/avr-gcc"
    assert details["compiler"] == f"avr-gcc 7.3.0 at {compiler}, from PlatformIO"
    assert details["avrdude"].endswith("tool-avrdude/avrdude, from PlatformIO")
    config = packages / "tool-avrdude/avrdude.conf"
    assert upload_command(Path("a.hex"), "uno", "P")[1:3] == ("-C", str(config))

    monkeypatch.setattr(layout, "render_sources", lambda plan: {"main.cpp": b"int main() {}\n"})
    assert b"(GNU) 7.3.0" in build_cached(plan_for()).elf.read_bytes()
    assert run(["doctor", "--install", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["installed"] == []


def test_with_no_network_the_message_says_so_and_offers_another_way(home, monkeypatch, capsys):
    (home.parent / "sitecustomize.py").write_text(NO_NETWORK)
    monkeypatch.setenv("PYTHONPATH", str(home.parent))
    assert run(["doctor", "--install"]) == 1
    complaint = capsys.readouterr().err
    assert "PlatformIO cannot reach its registry, so avr-gcc was not installed" in complaint
    assert advice.install_command("avr-gcc") in complaint


def pretend(monkeypatch, name, family=""):
    monkeypatch.setattr(system, "NAME", name)
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: {"ID": "x", "ID_LIKE": family})


@pytest.mark.parametrize(
    ("name", "family", "fix", "headers"),
    [
        ("linux", "ubuntu debian", "sudo apt install gcc-avr avr-libc", "libasound2-dev"),
        ("linux", "rhel fedora", "sudo dnf install avr-gcc avr-gcc-c++", "alsa-lib-devel"),
        ("linux", "arch", "sudo pacman -S avr-gcc avr-libc", "alsa-lib"),
        ("linux", "suse", "pitchgen doctor --install", "ALSA's headers"),
        ("darwin", "", "brew install osx-cross/avr/avr-gcc", "a C++ compiler"),
        ("win32", "", "pitchgen doctor --install", "a C++ compiler"),
    ],
)
def test_advice_names_the_systems_own_package_manager(
    home, monkeypatch, name, family, fix, headers
):
    pretend(monkeypatch, name, family)
    with pytest.raises(PitchgenError) as missing:
        tools.require("avr-g++")
    assert f"Install it: {fix}" in str(missing.value)
    assert str(missing.value).count(advice.FETCH) == 1
    assert headers in advice.rtmidi_command()
    things = ("simavr", "dfu-programmer", "optiboot", "g++", "soundfont", "espeak-ng")
    others = [advice.install_command(each) for each in things]
    assert ("apt" in " ".join([*others, advice.remove_command("x")])) == ("debian" in family)


@pytest.mark.parametrize(
    ("name", "compiler", "processor"),
    [
        ("win32", "winget install BrechtSanders.WinLibs", "PLATFORMIO_SYSTEM_TYPE"),
        ("darwin", "xcode-select --install", "softwareupdate --install-rosetta"),
    ],
)
def test_doctor_on_arm_says_how_to_get_each_compiler(home, monkeypatch, name, compiler, processor):
    pretend(monkeypatch, name)
    monkeypatch.setattr(platform, "machine", lambda: "ARM64")
    monkeypatch.setattr(doctor, "_ports", list)
    details = {finding.name: finding.detail for finding in doctor.examine()}
    assert compiler in details["g++"] and processor in details["processor"]
    assert "apt " not in " ".join(details.values())


@pytest.mark.parametrize(
    ("machine", "given", "taken"),
    [
        ("ARM64", None, "windows_amd64"),
        ("ARM64", "windows_x86", "windows_x86"),
        ("AMD64", None, ""),
    ],
)
def test_platformio_on_windows_for_arm_takes_intels_tools(home, monkeypatch, machine, given, taken):
    pretend(monkeypatch, "win32")
    monkeypatch.setattr(platform, "machine", lambda: machine)
    if given:
        monkeypatch.setenv("PLATFORMIO_SYSTEM_TYPE", given)
    monkeypatch.setattr(tools, "run", lambda *_, env, **__: env.get("PLATFORMIO_SYSTEM_TYPE", ""))
    assert run_platformio([], home) == taken


def test_soundfonts_are_found_where_other_systems_keep_them(home, monkeypatch):
    pretend(monkeypatch, "win32")
    monkeypatch.setenv("PROGRAMFILES", str(home / "Program Files [x]"))
    monkeypatch.setattr(soundfonts, "DEBIAN_FONTS", dict.fromkeys(soundfonts.DEBIAN_FONTS, home))
    monkeypatch.setattr(soundfonts, "_FOLDERS", [it for it in soundfonts._FOLDERS if it[0] != "/"])
    with pytest.raises(PitchgenError, match="get MuseScore"):
        soundfonts.installed_fonts()
    fluid = program(home / "Library/Audio/Sounds/Banks/FluidR3_GM.sf2")
    basic = program(home / "Program Files [x]/MuseScore 4/sound/MS Basic.sf3")
    assert [font.path for font in soundfonts.installed_fonts()] == [fluid, basic]


def test_on_windows_simulate_says_wsl_before_it_builds(home, monkeypatch):
    pretend(monkeypatch, "win32")
    monkeypatch.setattr(running, "harness_path", harness.harness_path.__wrapped__)
    with pytest.raises(PitchgenError, match="Run this command in WSL"):
        running.simulate(plan_for(), Signal.of_millivolts([0], 1000))


@pytest.mark.parametrize("way", ["pkg-config", "brew"])
def test_simavr_is_found_under_another_prefix(tmp_path, monkeypatch, way):
    """The library there is a stand-in, so only flags that lead to it can build this."""
    prefix = tmp_path / "opt, too"
    for folder in ("include/simavr", "lib/pkgconfig"):
        (prefix / folder).mkdir(parents=True)
    (prefix / "include/simavr/sim_avr.h").write_text("int elsewhere();\n")
    (prefix / "a.cpp").write_text("int elsewhere() { return 7; }\n")
    tools.run(["g++", "-shared", "-fPIC", "a.cpp", "-o", "lib/libsimavr.so"], cwd=prefix)
    monkeypatch.setenv("PKG_CONFIG_LIBDIR", str(prefix / "lib/pkgconfig"))
    monkeypatch.delenv("HOMEBREW_PREFIX", raising=False)
    if way == "brew":
        program(tmp_path / "brew", f"echo '{prefix}'")
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    else:
        (prefix / "lib/pkgconfig/simavr.pc").write_text(
            f"includedir={prefix}/include\nlibdir={prefix}/lib\n"
            "Name: simavr\nDescription: x\nVersion: 1.7\n"
        )
    main = b"#include <simavr/sim_avr.h>\nint main() { return elsewhere(); }\n"
    built = tools.compile_cached("elsewhere", {"main.cpp": main}, simavr_flags())
    assert tools.run([built]).returncode == 7
