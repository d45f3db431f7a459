"""`pitchgen simulate`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pitchgen.cli.common import (
    PATH,
    Quantity,
    board_option,
    emit,
    json_option,
    load_plan,
    progress,
    spec_options,
    verbose_option,
    warn,
)
from pitchgen.cli.notation import chosen_notation, notation_options
from pitchgen.cli.simulate_controls import chosen_script, control_options
from pitchgen.cli.simulate_text import (
    SKETCH_LED,
    describe,
    note_table,
    parts_summary,
    run_summary,
    sketch_summary,
    usb_line,
)
from pitchgen.cli.sound import chosen_level, open_take, sound_options
from pitchgen.errors import InputError
from pitchgen.firmware.recent import Recipe

if TYPE_CHECKING:
    from rich.console import RenderableType

    from pitchgen.simulation.peripheral import Peripheral

_FILE: dict[str, Any] = {"metavar": "FILE", "type": PATH}


@click.command()
@click.argument("audio", type=PATH)
@spec_options
@board_option
@click.option("--midi", **_FILE, help="Write what the board sent as a Standard MIDI File.")
@notation_options
@click.option("--screenshot", **_FILE, help="Save the screen: a .png at the end, or a .gif film.")
@click.option("--report", **_FILE, help="Write a page that shows why each note came or did not.")
@click.option(
    "--render", **_FILE, help="Mix AUDIO with what a synthesizer would play, as .wav or .flac."
)
@click.option(
    "--soundfont",
    metavar="FILE",
    type=click.Path(path_type=Path, exists=True, dir_okay=False),
    help="Render with this font.  [default: one that is installed]",
)
@click.option(
    "--hex", "image", **_FILE, help="Run this .hex or .elf, such as a sketch, on the spec's board."
)
@click.option("--serial", is_flag=True, help="Show what it prints as text, instead of its MIDI.")
@sound_options
@click.option(
    "--as-recorded", is_flag=True, help="Play a file from `record` unscaled, as the ADC heard it."
)
@control_options
@click.option(
    "--tail",
    "tail_s",
    metavar="SECONDS",
    type=Quantity("s", 0, 600),
    help="Run on in silence, as for a replay.  [default: 0.5, or until a drone ends]",
)
@click.option("--usb", is_flag=True, help="Read the notes over USB; on an Uno, through the bridge.")
@click.option("--pcap", **_FILE, help="Save the USB traffic for Wireshark. Implies --usb.")
@click.option("--expect", **_FILE, help="Exit 1 unless the notes are those in this .mid or .csv.")
@click.option(
    "--tolerance-ms",
    metavar="MS",
    type=Quantity("ms", 0, 60_000),
    help="How far from its expected time a note may start.  [default: 125]",
)
@click.option("--any-timing", is_flag=True, help="Expect only the order of the pitches.")
@json_option
@verbose_option
def command(
    audio: Path,
    recipe: Recipe,
    midi: Path | None,
    force: bool,
    screenshot: Path | None,
    report: Path | None,
    render: Path | None,
    soundfont: Path | None,
    image: Path | None,
    serial: bool,
    soft: bool,
    level_mv: float | None,
    mic: str | None,
    aref: str | None,
    as_recorded: bool,
    presses: tuple[str, ...],
    turns: tuple[str, ...],
    feet: tuple[str, ...],
    tail_s: float | None,
    usb: bool,
    pcap: Path | None,
    expect: Path | None,
    tolerance_ms: float | None,
    any_timing: bool,
    as_json: bool,
    **writing: Any,
) -> None:
    """Play AUDIO into the firmware on a simulated board, and list the notes that it sends.

    AUDIO is a file, a pipe, or - for standard input.
    """
    from pitchgen.evaluation.report.readings import at_sounding_pitch, cents_off
    from pitchgen.notation.midi_file import write_midi
    from pitchgen.simulation.aref import wiring_for, wiring_that_gives
    from pitchgen.simulation.frontend import recorded
    from pitchgen.simulation.run import TAIL_S, simulate
    from pitchgen.simulation.screen import FILM_S, Panel
    from pitchgen.simulation.sketch import simulate_image
    from pitchgen.simulation.usb import UsbHost

    if image and not (recipe.instrument or recipe.spec_file):
        recipe = replace(recipe, instrument="clarinet")  # any will do, for its board and its pins
    plan = load_plan(recipe)
    _check_pairs(
        image, serial, report, render, soundfont, notes_wanted=bool(midi or expect or render)
    )
    inputs = [audio, recipe.spec_file, expect, image, soundfont]
    _check_outputs(midi, screenshot, report, pcap, render, inputs, force)
    findings: dict[str, object] = {}
    notation = chosen_notation(midi, plan.spec, findings=findings, **writing)
    if expect:
        from pitchgen.notation.expect import compare, read_expected

        expected, tolerance_ms = read_expected(expect, warn), _tolerance(tolerance_ms, any_timing)
    elif any_timing or tolerance_ms is not None:
        raise InputError("--tolerance-ms and --any-timing need notes to expect. Add --expect FILE.")
    if as_recorded and (soft or mic or level_mv is not None):
        raise InputError("--as-recorded changes nothing. Leave out --level, --soft and --mic.")
    level_mv = chosen_level(soft, level_mv)
    take = open_take(audio)
    signal, wiring = None, wiring_for(plan.spec, aref)
    if as_recorded:
        signal = recorded.as_recorded(audio, plan, warn)
        reference = recorded.reference_of(audio, plan)
        level_mv = recorded.peak_mv(take, reference) or level_mv
        if aref is None and plan.board.has_aref_pin and plan.spec.input.reference == "auto":
            wiring = wiring_that_gives(reference)
    tail_s = TAIL_S + plan.midi.ensemble.lingers_s if tail_s is None else tail_s
    script = chosen_script(plan.spec, presses, turns, feet, take.duration_s + tail_s)
    if render:
        from pitchgen.evaluation.report.mix import Mixer

        mixer = Mixer.ready(render, take, soundfont, inputs)

    panel = Panel(film=screenshot.suffix.lower() == ".gif") if screenshot else None
    if panel and panel.film and take.duration_s > FILM_S:
        warn(f"The film will show the first {FILM_S:g} s only.")
    host = UsbHost(pcap=bool(pcap)) if usb or pcap else None
    parts: list[Peripheral[Any]] = [part for part in (panel, host) if part]
    if report:
        from pitchgen.audio.analysis.take import LONGEST_S
        from pitchgen.evaluation.report.take import report_peripherals, write_take_report

        if take.duration_s > LONGEST_S:
            warn(f"The report will show the first {LONGEST_S:g} s only.")
        for_report = report_peripherals(plan, take)
        parts += for_report

    with progress("Simulating") as update:
        options: dict[str, Any] = {"level_mv": level_mv, "mic": mic, "tail_s": tail_s}
        options |= {"script": script, "peripherals": parts, "progress": update, "aref": wiring}
        if image:
            options["led_pin"] = SKETCH_LED if SKETCH_LED in plan.board.pins else "none"
            run = simulate_image(plan, image, signal or take, serial=serial, **options)
        else:
            run = simulate(plan, signal or take, readings=True, **options)

    heard = run.result(host) if host else run
    sounding = at_sounding_pitch(heard.notes, run.readings, plan.midi.transpose)
    cents = cents_off(sounding, run.readings)
    data = {
        "name": plan.spec.name,
        "duration_s": take.duration_s,
        **describe(run, heard.notes, cents, heard.accompaniment),
    }
    text: list[RenderableType]
    if image:
        data["serial"] = run.text if serial else None
        text = [*sketch_summary(run, heard.notes, serial)]
    else:
        text = [note_table(heard.notes, cents), *run_summary(run, heard.notes)]
    text += parts_summary(heard.accompaniment)
    if host:
        data["usb"] = summary = run.result(host).summary()
        text.append(usb_line(summary))
    comparison = None
    if expect:
        comparison = compare(expected, heard.notes, tolerance_ms=tolerance_ms)
        data["expect"] = comparison.summary()
        text += ["", comparison.text(), comparison.timing]

    if midi and not write_midi(midi, heard.messages, plan.spec.name, notation, warn):
        midi = None
    if panel and screenshot:
        run.result(panel).save(screenshot)
    if host and pcap:
        run.result(host).save_pcap(pcap)
    if render:
        mixer.write(heard.messages, plan.spec.a4)
    if report:
        write_take_report(
            report, plan, take, run, peripherals=for_report, level_mv=level_mv, mic=mic,
            comparison=comparison,
        )  # fmt: skip
    text += [f"Wrote {path}" for path in (midi, screenshot, pcap, render, report) if path]

    faults = [*run.faults, *(run.result(host).faults if host and not image else ())]
    emit(as_json, data | findings | {"faults": faults}, text)
    for fault in faults:
        warn(f"The {'sketch went wrong' if image else 'firmware is at fault'}: {fault}.")
    if faults or (comparison is not None and not comparison.same):
        raise click.exceptions.Exit(1)


def _check_pairs(
    image: Path | None,
    serial: bool,
    report: Path | None,
    render: Path | None,
    soundfont: Path | None,
    *,
    notes_wanted: bool,
) -> None:
    if serial and not image:
        raise InputError("--serial is for a sketch: the firmware sends only MIDI. Add --hex FILE.")
    if serial and notes_wanted:
        raise InputError("--serial reads no notes, and --midi, --expect and --render need them.")
    if image and report:
        raise InputError("--report needs the readings of pitchgen's own firmware. Leave out --hex.")
    if soundfont and not render:
        raise InputError("--soundfont is for mixing. Add --render FILE.")


def _check_outputs(
    midi: Path | None,
    screenshot: Path | None,
    report: Path | None,
    pcap: Path | None,
    render: Path | None,
    inputs: Sequence[Path | None],
    force: bool,
) -> None:
    from pitchgen.notation.midi_file import check_midi_path
    from pitchgen.simulation.screen import check_screenshot
    from pitchgen.simulation.usb_log import PCAP_START
    from pitchgen.system.files import check_output, starts_with

    named = [path.resolve() for path in (midi, screenshot, report, pcap, render) if path]
    if twice := next((path for path in named if named.count(path) > 1), None):
        raise InputError(f"{twice} is named for two outputs. Give each its own file.")
    if midi:
        check_midi_path(midi, inputs, force=force)
    if screenshot:
        check_screenshot(screenshot, inputs)
    if pcap:
        check_output(pcap, "a capture that pitchgen made", starts_with(PCAP_START), inputs)
    if report:
        from pitchgen.evaluation.report.page import check_report_path

        check_report_path(report, inputs=inputs)


def _tolerance(tolerance_ms: float | None, any_timing: bool) -> float | None:
    from pitchgen.notation.expect import TOLERANCE_MS

    if tolerance_ms is None:
        return None if any_timing else TOLERANCE_MS
    if any_timing:
        raise InputError("Give either --tolerance-ms or --any-timing.")
    return tolerance_ms
