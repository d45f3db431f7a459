"""What the scripts that write parts of the docs have in common."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import load

DOCS = Path(__file__).resolve().parents[2] / "docs"


def plan_of(preset: str, *overrides: str) -> Plan:
    return make_plan(load(instrument=preset, overrides=overrides))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    escaped = (" | ".join(cell.replace("|", r"\|") for cell in line) for line in lines)
    return "\n".join(f"| {line} |" for line in escaped)


def with_ending(page: Path, mark: str, ending: str) -> str:
    """The page's text, with `ending` in place of all that follows `mark`."""
    written, _ = page.read_text(encoding="utf-8").split(mark)
    return written + mark + ending
