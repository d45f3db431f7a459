"""Gathers what a file or --set says, by dotted key, and finds the keys that are wrong."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from pitchgen.errors import Problem
from pitchgen.spec.base import Section
from pitchgen.spec.document import DocumentError, Node, parse
from pitchgen.spec.settings import sections, settings, spelt
from pitchgen.spec.values import typed_at
from pitchgen.system.text import fold, nearest, plain, quoted

Overrides = Iterable[str] | Mapping[str, object]

_BRITISH = (("isation", "ization"), ("colour", "color"), ("centre", "center"))


@dataclass(frozen=True)
class Nested:
    """A value with keys of its own, which spec/nested.py reads."""

    node: Node
    place: Callable[[int], str]  # of a line


@dataclass
class Entries:
    """The text given for each key, where each key and section was written, and what is wrong."""

    typed: dict[str, str | tuple[str, ...] | Nested] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    intended: set[str] = field(default_factory=set)  # keys that a faulty line seems to have meant


def from_text(text: str, file: str) -> Entries:
    gatherer = _Gatherer(file, numbered=True)
    try:
        root = parse(text)
    except DocumentError as error:
        gatherer.fault("", f"this line {error}", error.line, meant="range")
        return gatherer.entries
    if root is None:
        gatherer.fault("", f"the spec is empty. {_LEAST}", 1, meant="range")
    elif root.pairs is None:
        gatherer.fault("", f"a spec is lines of `key: value`. {_LEAST}", root.line, meant="range")
    else:
        gatherer.mapping(root, "")
    return gatherer.entries


_LEAST = "The least that one says is `range: {low: Eb3, high: G6}`."


def from_overrides(overrides: Overrides) -> Entries:
    """Of two overrides of one key, the later wins."""
    if isinstance(overrides, Mapping):
        gatherer = _Gatherer("override", numbered=False)
        gatherer.mapping(_as_node(overrides), "")
        return gatherer.entries
    gatherer = _Gatherer("--set", numbered=False)
    for override in [overrides] if isinstance(overrides, str) else overrides:
        key, equals, text = (part.strip() for part in override.partition("="))
        if not (key and equals):
            gatherer.fault("", f"{quoted(override)} is not key=value, as in midi.channel=2.", 1)
            continue
        try:
            node = parse(text) if text.startswith(("{", "[")) and _is_group(key) else None
        except DocumentError as error:
            gatherer.fault(key, f"the value {error}", 1)
            continue
        unquoted = re.sub(r"""^(["'])(.*)\1$""", r"\2", text)
        gatherer.pair(Node(1, key), node or Node(1, unquoted), "")
    return gatherer.entries


def _is_group(key: str) -> bool:
    known = _known(key)
    return known in sections() or (known is not None and settings()[known].nested)


def _as_node(value: object) -> Node:
    if isinstance(value, Section):
        return _as_node(value.model_dump(exclude_unset=True))
    if isinstance(value, Mapping):
        return Node(1, pairs=tuple((_as_node(k), _as_node(v)) for k, v in value.items()))
    if isinstance(value, list | tuple):
        return Node(1, items=tuple(map(_as_node, value)))
    return Node(1, spelt(value))


def _folded(key: str) -> str:
    key = fold(key)
    for british, american in _BRITISH:
        key = key.replace(british, american)
    return key


@cache
def _by_spelling() -> dict[str, str]:
    return {_folded(key): key for key in (*settings(), *sections())}


def _known(key: str) -> str | None:
    """The key or section that this spells, whatever its case and separators."""
    return _by_spelling().get(_folded(key))


class _Gatherer:
    def __init__(self, source: str, *, numbered: bool) -> None:
        self.entries = Entries()
        self._source = source
        self._numbered = numbered

    def fault(self, key: str, message: str, line: int, meant: str | None = None) -> None:
        self.entries.problems.append(Problem(key, message, self._place(line)))
        self.entries.intended.add(meant or key)

    def _place(self, line: int) -> str:
        return f"{self._source}:{line}" if self._numbered else self._source

    def mapping(self, node: Node, prefix: str) -> None:
        previous = ""
        for name, value in node.pairs or ():
            if re.fullmatch(r"\d+", name.text or "") and value.text == "" and previous:
                # Inside braces, `baud: 31,250` is the key baud and then a key called 250.
                self.entries.typed.pop(previous, None)
                message = "a comma ends a value inside { }. Write the number without it."
                self.fault(previous, message, name.line)
            else:
                previous = self.pair(name, value, prefix)

    def pair(self, name: Node, value: Node, prefix: str) -> str:
        """Takes one `name: value`, and returns its dotted key if it has one."""
        written = plain(name.text or "")
        key = _known(prefix + written)
        if key is None:
            self._unknown(written, prefix, name.line)
            return ""
        if self._numbered and key in self.entries.places:
            first = self.entries.places[key].rpartition(":")[2]
            self.fault(key, f"is given twice, first on line {first}. Keep one.", name.line)
            return key
        self.entries.places[key] = self._place(name.line)
        if key in sections():
            self._section(key, value, name.line)
        else:
            self._value(key, value, name.line)
        return key

    def _section(self, key: str, value: Node, line: int) -> None:
        if value.pairs is not None:
            self.mapping(value, f"{key}.")
        elif value.text != "" or not self._numbered:
            names = list(sections()[key].model_fields)
            example = _EXAMPLES.get(key, f"{next(iter(names), 'key')}: ...")
            self.fault(key, f"is a section of keys. Write `{key}: {{{example}}}`.", line)

    def _value(self, key: str, value: Node, line: int) -> None:
        setting = settings()[key]
        try:
            typed = Nested(value, self._place) if setting.nested else typed_at(setting, value)
            self.entries.typed[key] = typed
        except ValueError as error:
            self.fault(key, str(error), line)

    def _unknown(self, written: str, prefix: str, line: int) -> None:
        if prefix == "" and (section := _known(written.partition(".")[0])) in sections():
            prefix, written = f"{section}.", written.partition(".")[2]
        names = list(sections()[prefix[:-1]].model_fields if prefix else _top_level())
        folded = _folded(written[:100])
        elsewhere = [
            key
            for spelling, key in _by_spelling().items()
            if folded in (spelling.rpartition(".")[2], spelling.replace(".", ""))
        ]
        meant = None
        if ":" in written:
            fix = "Put a space after the colon."
            meant = _known(prefix + written.partition(":")[0])
        elif elsewhere:
            meant = elsewhere[0]
            section, dot, _ = meant.partition(".")
            fix = f"Did you mean {meant}? It belongs {f'under {section}' if dot else 'at the top'}."
        elif close := nearest(written, names):
            meant = prefix + close
            fix = f"Did you mean {meant}?"
        else:
            fix = f"The keys here are {', '.join(names)}."
        shown = written if re.fullmatch(r"[\w. -]{1,60}", written) else quoted(written)
        self.fault(prefix + shown, f"is not a key. {fix}", line, meant)


_EXAMPLES = {"range": "low: Eb3, high: G6", "display": "view: none", "midi": "channel: 1"}


def _top_level() -> list[str]:
    return list(dict.fromkeys(key.partition(".")[0] for key in settings()))
