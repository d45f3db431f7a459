"""Builds sketches against the library, with Debian's arduino-builder."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from pitchgen.firmware.library.budget import NO_CONTROLS, plan_library
from pitchgen.firmware.library.package import NAME, write_library
from pitchgen.firmware.library.sources import library_files
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import with_overrides
from pitchgen.system import files, tools

_BOARDS = {"atmega328p": "uno", "atmega32u4": "leonardo", "atmega2560": "mega:cpu=atmega2560"}
_DEBIAN = (
    *("-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder"),
    *("-tools", "/usr/bin", "-core-api-version", "10819"),
    *("-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=9"),  # which its WString.cpp lacks
)


@dataclass(frozen=True)
class Sketch:
    elf: Path | None  # None if it did not build
    log: str


class Workbench:
    """One library and one build folder, so that after the first sketch little is compiled."""

    def __init__(self, plan: Plan, folder: Path, *options: str | Path, board: str = "") -> None:
        plan = plan_library(with_overrides(plan.spec, NO_CONTROLS))
        self.plan, self._folder = plan, folder
        self.library = folder / "libraries" / NAME
        write_library(library_files(plan, f"pitchgen library -i {plan.spec.name}"), self.library)
        (folder / "build").mkdir()
        self._command = [
            *(tools.require("arduino-builder"), "-compile", "-warnings", "all", *_DEBIAN),
            *("-fqbn", f"arduino:avr:{board or _BOARDS[plan.board.chip.mcu]}"),
            *("-libraries", self.library.parent, "-build-path", folder / "build", *options),
        ]

    def example(self, name: str) -> str:
        return (self.library / "examples" / name / f"{name}.ino").read_text(encoding="utf-8")

    def build(self, text: str) -> Sketch:
        source = self._folder / "sketch" / "sketch.ino"
        files.write_atomic(source, text)
        result = tools.run([*self._command, source])
        if result.returncode:
            return Sketch(None, result.stdout)
        elf = self._folder / f"{files.digest(text.encode())}.elf"
        shutil.copy(self._folder / "build" / "sketch.ino.elf", elf)
        return Sketch(elf, result.stdout)

    def image(self, text: str) -> Path:
        sketch = self.build(text)
        if sketch.elf is None:
            raise RuntimeError(sketch.log)
        return sketch.elf

    def midi_sketch(self, loop: str = "", outside: str = "") -> Path:
        """The serial MIDI example, with more in its loop and before it."""
        plain = "void loop() { Pitchgen.update(); }"
        head, found, _ = self.example("SerialMidi").partition(plain)
        assert found
        return self.image(f"{head}{outside}\nvoid loop() {{ Pitchgen.update(); {loop} }}\n")


def blackout(off_us: int, every_ms: int) -> str:
    """A loop that does to interrupts what a strip of LEDs does, which is 30 us for each."""
    return f"noInterrupts(); delayMicroseconds({off_us}); interrupts(); delay({every_ms - 1});"
