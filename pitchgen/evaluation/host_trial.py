"""Scores the host build, for searching. Its latencies leave out the chip's work and the wire."""

from collections.abc import Mapping
from dataclasses import replace

from pitchgen.evaluation.layout import Layout
from pitchgen.evaluation.scores import Score, score
from pitchgen.notes import Note
from pitchgen.planning.plan import Plan
from pitchgen.simulation.frontend.signal import signal_codes
from pitchgen.simulation.host import host_program, run_host

LEAD_S = 1.0  # of silence, about what is left of the boot time once the display has started


class HostTrial:
    """A layout converted to ADC codes once, to be scored with many tunables."""

    def __init__(self, plan: Plan, layout: Layout) -> None:
        self.plan, self.layout = plan, layout
        self.codes = signal_codes(layout.signal, plan, lead_s=LEAD_S, tail_s=0.01)
        self._program = host_program(plan)

    def notes(self, tunables: Mapping[str, int] | None = None) -> list[Note]:
        run = run_host(self.plan, self.codes, tunables, program=self._program)
        return [
            replace(note, start_s=note.start_s - LEAD_S, end_s=note.end_s - LEAD_S)
            for note in run.notes
        ]

    def score(self, tunables: Mapping[str, int] | None = None) -> Score:
        return score(self.layout, self.notes(tunables), self.plan.midi.transpose)
