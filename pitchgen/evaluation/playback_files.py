"""The files that `simulate` may write, and the checks on their names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.evaluation.report.page import check_report_path
from pitchgen.notation.midi_file import MidiOutput, check_midi_name, check_midi_path
from pitchgen.simulation.screen import check_screenshot
from pitchgen.simulation.usb_log import PCAP_START
from pitchgen.system.files import check_output, starts_with


@dataclass(frozen=True)
class Outputs:
    screenshot: Path | None = None
    report: Path | None = None
    pcap: Path | None = None
    render: Path | None = None
    soundfont: Path | None = None  # to render with


def check_outputs(outputs: Outputs, midi: MidiOutput, inputs: Sequence[Path | None]) -> None:
    """Refuses, before any work, a name that would lose a file. The Mixer checks its own."""
    paths = (midi.path, outputs.screenshot, outputs.report, outputs.pcap, outputs.render)
    named = [path.resolve() for path in paths if path]
    if twice := next((path for path in named if named.count(path) > 1), None):
        raise InputError(f"{twice} is named for two outputs. Give each its own file.")
    if midi.path:
        check_midi_path(midi.path, inputs, force=midi.force)
        check_midi_name(midi.path)
    if outputs.screenshot:
        check_screenshot(outputs.screenshot, inputs)
    if outputs.pcap:
        check_output(outputs.pcap, "a capture that pitchgen made", starts_with(PCAP_START), inputs)
    if outputs.report:
        check_report_path(outputs.report, inputs)
