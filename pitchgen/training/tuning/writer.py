"""Writes a tuned spec, with the reason beside each change."""

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from pitchgen.errors import InputError
from pitchgen.evaluation.scores import NoteScore
from pitchgen.simulation.frontend.signal import NORMAL_MV
from pitchgen.spec.document import MAX_BYTES
from pitchgen.spec.loader import written_values
from pitchgen.spec.settings import settings
from pitchgen.spec.syntax import spelt
from pitchgen.spec.writer import yaml_value
from pitchgen.system.files import any_file, check_output, digest, writing
from pitchgen.training.tuning.tune import Tuning

_CHECKSUM = "# While this sum holds, pitchgen tune may replace the file: "


def check_spec_path(path: Path, inputs: Iterable[Path | None], *, force: bool = False) -> None:
    """Refuses, before any work, to replace what tune did not write or the user has edited."""
    check_output(path, "a spec", any_file, inputs)
    with writing(path):
        if not path.is_file():
            return
        with path.open("rb") as file:
            text = file.read(MAX_BYTES).decode(errors="replace")
    if not text or text == _with_checksum(text.rpartition(_CHECKSUM)[0]):
        return
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"{path} exists and is not a spec. Choose another name.")
    if not force:
        raise InputError(
            f"{path} exists, and is not as pitchgen tune left it. Choose another name, or add "
            "--force to replace it."
        )


def spec_text(tuning: Tuning) -> str:
    changes, spec = tuning.changes, tuning.after.plan.spec
    if changes:
        title = f"The {spec.name} spec, fitted to {tuning.fitted} notes by pitchgen tune."
    else:
        title = f"The {spec.name} spec, unchanged: pitchgen tune found nothing better."
    lines = [*_comment(title), *(it for fact in measured(tuning) for it in _comment(fact))]
    lines += _comment(f"On {len(tuning.after.normal.results)} other notes, on the simulated board:")
    for when, outcome in (("before", tuning.before), ("after", tuning.after))[: 1 + bool(changes)]:
        lines.append(f"#   {when:<6}  {_figures(outcome.normal)}; soft, {_figures(outcome.soft)}")
    lines.append("")

    section = ""
    for key, value in written_values(spec).items():
        parent, _, name = key.rpartition(".")
        if parent and parent != section:
            lines.append(f"{parent}:")
        section, indent = parent, "  " if parent else ""
        line = f"{indent}{name}: {yaml_value(key, value)}"
        if key in changes:
            lines += _comment(settings()[key].description, indent)
            line += f"  # tuned; was {spelt(changes[key][0])}"
        lines.append(line)
    return _with_checksum("\n".join(lines) + "\n\n")


def measured(tuning: Tuning) -> Iterator[str]:
    """The player's tuning and noise floor, in words."""
    if tuning.a4 is None or tuning.cents is None:
        yield "Tuning: unknown, as no note had a clear pitch."
    else:
        cents, start = round(tuning.cents), spelt(tuning.before.plan.spec.a4)
        side = f"{abs(cents)} cents {'flat' if cents < 0 else 'sharp'} of" if cents else "at"
        yield f"Tuning: A4 = {spelt(tuning.a4)} Hz, {side} {start} Hz."
    if tuning.noise_mv is None:
        yield "Noise floor: unknown, as the recordings have no rests."
    elif tuning.noise_mv < 0.05:
        yield "Noise floor: none; the rests are silent."
    else:
        yield f"Noise floor: {tuning.noise_mv:.1f} mV RMS, when the peak is {NORMAL_MV:g} mV."


def _figures(score: NoteScore) -> str:
    latency = "" if score.median_ms is None else f" at a median of {score.median_ms:.0f} ms"
    return f"{score.clean:.0%} clean{latency}"


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 100, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def _with_checksum(body: str) -> str:
    return f"{body}{_CHECKSUM}{digest(body.encode())[:8]}\n"
