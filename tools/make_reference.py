"""Remakes the spec's JSON Schema and the docs' tables of keys and commands from the code.

With --check, changes nothing and exits 1 if any of them is out of date.
"""

import importlib
import inspect
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import get_args

import click

from pitchgen.cli.main import VERBS
from pitchgen.spec.ignored import why_ignored
from pitchgen.spec.model import Detector
from pitchgen.spec.schema import schema_text
from pitchgen.spec.settings import Setting, sections, settings
from pitchgen.spec.writer import yaml_value
from pitchgen.system.files import write_atomic
from tools.figures.pages import table, with_ending

ROOT = Path(__file__).resolve().parents[1]
SCHEMA, KEYS_PAGE, VERBS_PAGE = (
    "specs/schema.json",
    "docs/reference/spec.md",
    "docs/reference/commands.md",
)
MARK = "<!-- `make reference` writes the rest of this page. -->\n"
# An error says in full what a key takes. The page explains these forms once, above its tables.
SHORT_FORMS = {
    r"a whole number from (\S+) to (\d+)": r"\1..\2",
    r"a number from ": "",
    r"D0 to D\d+(,| or) A0 to A\d+": "a pin",
    r"a note name such as .* in Hz": "a note",
    r", each with any of the keys .*": "",
}


def detector_limit(setting: Setting) -> str:
    users = [name for name in get_args(Detector) if not why_ignored(setting.key, name)]
    others = [name for name in get_args(Detector) if name not in users]
    limit, names = ("Only", users) if len(users) <= len(others) else ("Not", others)
    return f" *{limit} with {', '.join(names)}.*" if others else ""


def key_row(setting: Setting, section_limit: str) -> list[str]:
    default = "required" if setting.required else f"`{yaml_value(setting.key, setting.default)}`"
    takes = setting.expected
    for long, short in SHORT_FORMS.items():
        takes = re.sub(long, short, takes)
    meaning = setting.description + detector_limit(setting).replace(section_limit, "")
    return [f"`{setting.key}`", "" if setting.key == "name" else default, takes, meaning]


def key_tables() -> Iterator[str]:
    def section(setting: Setting) -> str:
        return "" if setting.required else setting.key.rpartition(".")[0]

    for name, group in groupby(settings().values(), section):
        keys = list(group)
        limits = [detector_limit(it) for it in keys]
        limit = max(limits, key=limits.count) if all(limits) else ""
        yield f"### {name}\n\n{sections()[name].__doc__}{limit}" if name else "### Top level"
        yield table(["Key", "Default", "Takes", "Meaning"], (key_row(it, limit) for it in keys))


def verb_tables() -> Iterator[str]:
    """An option that several verbs share is described under the first."""
    homes: dict[tuple[str, str], str] = {}
    for verb in VERBS:
        command = importlib.import_module(f"pitchgen.cli.{verb}").command
        context = click.Context(command)
        arguments = [piece for it in command.params for piece in it.get_usage_pieces(context)]
        options = {it.name: it for it in command.params if isinstance(it, click.Option)}
        shared = []
        if "spec_file" in options:
            shared.append("[SPEC]")
            del options["spec_file"], options["instrument"], options["overrides"]
        shared += [f"[{options.pop(it).opts[0]}]" for it in ("as_json", "verbose") if it in options]

        flags_by_home, rows = defaultdict(list), []
        for option in options.values():
            if not (record := option.get_help_record(context)):
                continue
            if (home := homes.setdefault(record, verb)) == verb:
                rows.append([f"`{record[0]}`", record[1].replace("<", r"\<")])
            else:
                flags_by_home[home].append(f"`{option.opts[0]}`")

        yield f"## {verb}\n\n    {' '.join(['pitchgen', verb, *arguments, *shared])}"
        yield inspect.cleandoc(command.help).replace("\b\n", "")
        if rows:
            yield table(["Option", "Meaning"], rows)
        if flags_by_home:
            yield " ".join(
                f"As for [{home}](#{home}): {', '.join(flags)}."
                for home, flags in flags_by_home.items()
            )


def page(name: str, parts: Iterable[str]) -> str:
    return with_ending(ROOT / name, MARK, "\n" + "\n\n".join(parts) + "\n")


@click.command(help=__doc__)
@click.option("--check", is_flag=True)
def main(check: bool) -> None:
    wanted = {
        SCHEMA: schema_text(),
        KEYS_PAGE: page(KEYS_PAGE, key_tables()),
        VERBS_PAGE: page(VERBS_PAGE, verb_tables()),
    }
    stale = [name for name, text in wanted.items() if (ROOT / name).read_bytes() != text.encode()]
    if check and stale:
        sys.exit(f"Out of date: {', '.join(stale)}. Run: make reference")
    for name in stale:
        write_atomic(ROOT / name, wanted[name])
        print(f"Wrote {name}")


if __name__ == "__main__":
    main()
