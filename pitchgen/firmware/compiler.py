"""Runs PlatformIO on a project, away from its registry and from the user's own settings."""

import importlib.util
import os
import sys
from pathlib import Path
from subprocess import CompletedProcess

from pitchgen.errors import PitchgenError
from pitchgen.firmware.layout import ENVIRONMENT, Project
from pitchgen.system import advice, files, search, tools

ELF, HEX, LOG = "firmware.elf", "firmware.hex", "build.log"

COMPANIONS = ("avr-g++", "avr-objcopy", "avr-size")  # what a build needs beside avr-gcc

_TOO_BIG = ("will not fit in region", "is not within region")
_OVER_THE_BOOTLOADER = "greater than maximum allowed"


def toolchain_identity() -> str:
    return tools.identity(tools.require("avr-gcc"))


def require_platformio() -> None:
    for module in ("platformio", "SCons"):
        if not importlib.util.find_spec(module):
            raise PitchgenError(
                f"{module} is not installed. Install it: "
                f"{sys.executable} -m pip install {module.lower()}"
            )


def compile_project(project: Project) -> dict[str, bytes]:
    """The ELF file, the HEX file and PlatformIO's output, from `pio run` in a fresh folder.

    A program that would reach into the bootloader can still be measured, but has an empty HEX file.
    """
    for tool in COMPANIONS:
        tools.require(tool)
    with files.staged(project.files) as folder:
        result = run_platformio(["run", "--environment", ENVIRONMENT], folder)
        products = folder / ".pio" / "build" / ENVIRONMENT
        if _OVER_THE_BOOTLOADER in result.stdout:
            (products / HEX).write_bytes(b"")
        elif result.returncode:
            raise PitchgenError(_explain(project, result.stdout, folder))
        images = {name: (products / name).read_bytes() for name in (ELF, HEX)}
    return images | {LOG: result.stdout.encode()}


def run_platformio(
    arguments: tools.Command, folder: Path, timeout_s: float = 600
) -> CompletedProcess[str]:
    """Runs `pio` in a scratch folder, which also holds its core folder."""
    require_platformio()
    command = [sys.executable, "-Pm", "platformio", *arguments]
    return tools.run(command, cwd=folder, env=_environment(folder), timeout_s=timeout_s)


def _environment(folder: Path) -> dict[str, str]:
    # PLATFORMIO_BUILD_FLAGS, CPATH and their like would change the image behind the cache's back.
    foreign = ("PLATFORMIO_", "SCONS", "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    path = [Path(entry).absolute() for entry in os.get_exec_path()]
    if (compiler := search.find("avr-gcc")) and compiler.origin != search.ON_PATH:
        path.insert(0, compiler.path.parent)
    # PlatformIO has no AVR tools for Windows on ARM, which runs the Intel ones.
    emulated = advice.INTEL_WINDOWS if advice.is_arm("win32") else None
    if system_type := os.environ.get(advice.SYSTEM_TYPE, emulated):
        kept[advice.SYSTEM_TYPE] = system_type
    return kept | {
        "PLATFORMIO_CORE_DIR": str(folder / ".pio" / "core"),
        "PLATFORMIO_SETTING_ENABLE_TELEMETRY": "no",
        "PLATFORMIO_DISABLE_UPGRADE_CHECK": "true",
        "PATH": os.pathsep.join(map(str, path)),
        "TMPDIR": str(folder),  # so that a killed compiler's files go with the folder
        "LANGUAGE": "en",  # the output is searched for words
    }


def _explain(project: Project, log: str, folder: Path) -> str:
    if "No space left on device" in log:
        return f"The disk that holds {folder.parent} is full. Free some space, or set TMPDIR."
    if advice.BAD_CPU in log:
        return advice.ROSETTA
    if "avr/io.h: No such file" in log:
        return f"avr-libc is not installed. Install it: {advice.install_command('avr-gcc')}"
    if overflows := [line for line in log.splitlines() if any(sign in line for sign in _TOO_BIG)]:
        chip = project.chip
        return (
            f"The firmware does not fit in {chip.flash_bytes} bytes of flash and {chip.ram_bytes} "
            f"of RAM: {overflows[0].rpartition(': ')[2]}. Narrow the range, or set display.view "
            "to none."
        )
    build_log = log.rpartition("Building in release mode")[2].partition("\nEnvironment ")[0]
    routine = ("Compiling ", "=====")
    detail = [line for line in build_log.splitlines() if line and not line.startswith(routine)]
    return "\n".join(["PlatformIO could not build the firmware:", *detail[:60]])
