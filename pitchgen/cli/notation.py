"""Options for how a MIDI file is written."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from pitchgen.cli.common import Quantity, say, together, warn
from pitchgen.errors import InputError
from pitchgen.notation.suffixes import AUDIO_SUFFIXES
from pitchgen.system.text import either, fold

if TYPE_CHECKING:
    from pitchgen.notation.bars import Notation
    from pitchgen.notation.beat import Beat
    from pitchgen.spec.model import Spec

Tempo = float | Literal["auto"] | None

_OTHER_FORMATS = (
    *(".pdf", ".png", ".jpg", ".jpeg", ".gif", ".svg", ".html", ".htm", ".doc", ".docx", ".zip"),
    *(".xml", ".mxl", ".musicxml", ".mscz", ".mscx", ".sib", ".mus", ".musx", ".ly", ".abc", ".gp"),
    *(".txt", ".csv", ".tsv", ".json", ".yaml", ".yml", ".xls", ".xlsx", ".hex", ".pcap"),
    *AUDIO_SUFFIXES,
)


def _read_tempo(ctx: click.Context, option: click.Parameter, text: str | None) -> Tempo:
    if text is None:
        return None
    if fold(text) in ("auto", "automatic"):
        return "auto"
    return float(Quantity("bpm", 10, 600).convert(text, option, ctx))


# Adds the parameters `force`, `tempo`, `meter`, `quantize` and `min_note_ms`.
notation_options = together(
    click.option("--force", is_flag=True, help="Replace a MIDI file that another program made."),
    click.option(
        "--tempo",
        metavar="BPM|auto",
        callback=_read_tempo,
        help="The MIDI file's quarter notes a minute; auto finds and follows them.  [default: 120]",
    ),
    click.option("--meter", metavar="N/D", help="Its time signature, as in 3/4."),
    click.option(
        "--quantize",
        metavar="VALUE",
        help="Put its notes on a grid: 1/8, triplets as 1/8t, or both as 1/8,1/8t.",
    ),
    click.option(
        "--min-note",
        "min_note_ms",
        metavar="MS",
        type=Quantity("ms", 0, 10_000),
        help="Leave shorter notes out of the MIDI file.",
    ),
)


def chosen_notation(
    midi_file: Path | None,
    spec: "Spec | None",
    tempo: Tempo,
    meter: str | None,
    quantize: str | None,
    min_note_ms: float | None,
    findings: dict[str, object] | None = None,
) -> "Notation":
    """What `--tempo auto` finds is said, and put in `findings` for the JSON."""
    from pitchgen.midi.pairing import BY_EAR
    from pitchgen.notation.bars import AS_PLAYED, Notation
    from pitchgen.notation.names import key_of, read_meter, read_steps
    from pitchgen.planning.ensemble import plan_ensemble

    given = {"--tempo": tempo, "--meter": meter, "--quantize": quantize, "--min-note": min_note_ms}
    for flag, value in given.items():
        if value is not None and midi_file is None:
            raise InputError(f"{flag} is for writing a MIDI file. Add --midi FILE.")
    if midi_file and midi_file.suffix.lower() in _OTHER_FORMATS:
        raise InputError(
            f"--midi writes MIDI, and {midi_file.name} is named as another format. Name it "
            f"{midi_file.stem}.mid; a notation program or a DAW turns that into a page or a sound."
        )
    if quantize is not None and tempo is None:
        warn(f"--quantize takes a tempo of {AS_PLAYED.tempo:g}. Add yours, or --tempo auto.")
    ensemble = spec and plan_ensemble(spec)
    line, programs = BY_EAR, {}
    if spec and ensemble and ensemble.voices:
        line, programs = spec.midi.channel, ensemble.first_programs(spec.midi.channel)
    try:
        return Notation(
            line=line,
            programs=tuple(programs.items()),
            tempo=tempo if isinstance(tempo, float) else AS_PLAYED.tempo,
            on_beat=partial(_tell, {} if findings is None else findings)
            if tempo == "auto"
            else None,
            meter=None if meter is None else read_meter(meter),
            key=key_of(spec.scale, ensemble.scenes[0].transpose) if spec and ensemble else None,
            steps=() if quantize is None else read_steps(quantize),
            min_note_s=(min_note_ms or 0) / 1000,
        )
    except ValueError as error:
        raise InputError(str(error)) from None


def _tell(findings: dict[str, object], beat: "Beat | None", first_beat_s: float) -> None:
    if beat is None:
        findings["tempo"] = None
        warn("There are too few notes to find a tempo, so it is 120. Give yours with --tempo.")
        return
    candidates = [round(it) for it in (beat.tempo, *beat.runners_up)]
    findings["tempo"] = {
        "bpm": round(beat.tempo, 1),
        "first_beat_s": round(first_beat_s, 3),
        "sure": beat.sure,
        "candidates": candidates,
    }
    counted = f", counted in dotted quarters at {beat.tempo / 1.5:.0f}" * (beat.pulse == 1440)
    say(f"Found a tempo of {candidates[0]}{counted}, with the first beat at {first_beat_s:.2f} s.")
    if not beat.sure:
        cause = (
            "The tempo is unsure" if beat.steady else "The beat is uneven, so the tempo is unsure"
        )
        warn(f"{cause}: it may be {either(candidates)}. Add --meter, or give yours with --tempo.")
