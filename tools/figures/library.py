"""Measures the table that ends docs/library.md, and writes it there."""

import random
import re
import tempfile
from pathlib import Path

from pitchgen.evaluation.layout import Layout, lay_out
from pitchgen.evaluation.scores import score
from pitchgen.simulation.frontend.signal import BOOT_S
from pitchgen.simulation.result import Simulation
from pitchgen.simulation.run import simulate
from pitchgen.simulation.sketch import simulate_image
from pitchgen.system import files
from tools.figures.pages import DOCS, plan_of, table, with_ending
from tools.players import FONT, sets_of
from tools.sketches import Workbench, blackout

PAGE, MARK = DOCS / "library.md", "<!-- python -m tools.figures.library writes the rest. -->\n"
PLAYERS = {  # development sets
    "clarinet": ("vonk/clarinet", FONT),
    "guitar": ("allan764", "iowa_guitar"),
    "voice": (FONT,),
}
LOAD_NOTES = 6


def cell(layout: Layout, run: Simulation) -> str:
    figures = score(layout, run.notes, 0).figures()
    return f"{figures['clean']:.1%}, {figures['median_ms'] or 0:.1f} ms"


def measure(preset: str, folder: Path) -> dict[str, str]:
    """Its column."""
    plan = plan_of(preset)
    sets = sets_of(plan.spec, PLAYERS[preset])
    clips = [clip for it in sets if it.kind == "note" for clip in it.clips()]
    random.Random(0).shuffle(clips)
    layout, bench = lay_out(clips), Workbench(plan, folder)

    sketch = bench.build(bench.example("SerialMidi"))
    assert sketch.elf, sketch.log
    flash_bytes = int(re.findall(r"Sketch uses (\d+)", sketch.log)[0])
    plain = simulate_image(plan, sketch.elf, layout.signal)
    strip = simulate_image(plan, bench.midi_sketch(blackout(1000, 33)), layout.signal)
    made_up = strip.lost_samples / ((BOOT_S + strip.end_s) * plan.sample_rate)
    sleeper = bench.midi_sketch("sleep_mode();", "#include <avr/sleep.h>")
    load = simulate_image(plan, sleeper, lay_out(clips[:LOAD_NOTES]).signal).cpu_load
    return {
        "Notes": f"{len(clips)}: {', '.join(PLAYERS[preset])}",
        "The firmware": cell(layout, simulate(plan, layout.signal)),
        "The `SerialMidi` example": cell(layout, plain),
        "The same, with interrupts off for 1 ms in 33": cell(layout, strip),
        "Samples lost, without and with that": f"{plain.lost_samples}; {made_up:.1%}",
        "Flash left, bytes": f"{plan.board.chip.flash_bytes - flash_bytes:,}",
        "RAM never touched, bytes": f"{plain.ram_untouched:,}",
        "CPU left": f"{1 - load:.0%}",
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        columns = [measure(preset, Path(folder, preset)) for preset in PLAYERS]
    rows = [[label, *(it[label] for it in columns)] for label in columns[0]]
    text = f"\n{table(['', *(f'`{preset}`' for preset in PLAYERS)], rows)}\n"
    print(text)
    files.write_atomic(PAGE, with_ending(PAGE, MARK, text))


if __name__ == "__main__":
    main()
