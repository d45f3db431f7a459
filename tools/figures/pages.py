"""What the scripts that write parts of the docs have in common."""

import os
import platform
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pitchgen.firmware.sizing import make_plan
from pitchgen.planning.plan import Plan
from pitchgen.spec.loader import load
from pitchgen.system.files import write_atomic

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
IMAGES = DOCS / "images"
MARKED = re.compile(r"<!-- figure: ([\w-]+) -->\n(.*?)<!-- end of figure -->", re.DOTALL)

# Text with the name of its marker, or a picture with the name of its file.
Figures = Iterator[tuple[str, str | bytes]]


def pages() -> list[Path]:
    return [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]


def write_figure(name: str, content: str | bytes) -> Path:
    """Returns the file that now holds it."""
    if isinstance(content, bytes):
        write_atomic(IMAGES / name, content)
        return IMAGES / name
    for page in pages():
        text = page.read_text(encoding="utf-8")
        for marked in MARKED.finditer(text):
            if marked[1] == name:
                start, end = marked.span(2)
                write_atomic(page, f"{text[:start]}\n{content}\n\n{text[end:]}")
                return page
    raise SystemExit(f"No page has the markers for {name}. It would have been:\n{content}")


def plan_of(preset: str, *overrides: str) -> Plan:
    return make_plan(load(instrument=preset, overrides=overrides))


def this_computer() -> str:
    """For a figure that is timed by the wall clock."""
    return f"{platform.system()} on {platform.machine()}, with {os.cpu_count()} cores"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    escaped = (" | ".join(cell.replace("|", r"\|") for cell in line) for line in lines)
    return "\n".join(f"| {line} |" for line in escaped)


def with_ending(page: Path, mark: str, ending: str) -> str:
    """The page's text, with `ending` in place of all that follows `mark`."""
    written, _ = page.read_text(encoding="utf-8").split(mark)
    return written + mark + ending
