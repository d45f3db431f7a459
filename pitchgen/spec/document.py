"""Reads YAML into a tree of text that remembers its lines. What a value means is left open."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from pitchgen.system.text import UNDECODED

MAX_BYTES = 64 * 1024
MAX_DEPTH = 8
MAX_VALUES = 2000  # keys and values, an alias counting for all that it stands for

_TOO_DEEP = f"nests over {MAX_DEPTH} levels deep. A spec needs only sections and their keys."
_BLANKS = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
# The parser refuses surrogates, so undecoded bytes pass through it as this noncharacter.
_STAND_IN = "\ufdd0"


class DocumentError(ValueError):
    """The text is not YAML that a spec can be read from."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Node:
    """A scalar's `text`, a list's `items` or a mapping's `pairs`, with duplicates kept."""

    line: int
    text: str | None = None
    items: tuple["Node", ...] | None = None
    pairs: tuple[tuple["Node", "Node"], ...] | None = None
    comment: str = ""  # what follows an unquoted scalar on its line
    size: int = 1


def parse(text: str) -> Node | None:
    """The one document in `text`, or None if there is none."""
    lines = [_tidied(line) for line in UNDECODED.sub(_STAND_IN, text).split("\n")]
    for number, line in enumerate(lines, 1):
        if found := _CONTROL.search(line):
            raise DocumentError(number, f"holds the control character {found[0]!a}. Delete it.")
        # The parser's time grows with the square of the brackets that are open on one line.
        steps = ((it in "[{") - (it in "]}") for it in line)
        if max(accumulate(steps, lambda depth, step: max(depth + step, 0)), default=0) > 100:
            raise DocumentError(number, _TOO_DEEP)
    try:
        return _Builder(lines).document()
    except MarkedYAMLError as error:
        raise _explained(error, lines) from None
    except DocumentError:
        raise
    except (YAMLError, ValueError, OverflowError, AssertionError):
        # The parser lets these out for a bad \U escape or %YAML line.
        raise DocumentError(1, "is not valid YAML. Check its escapes and % lines.") from None


def _tidied(line: str) -> str:
    """Undoes what editors and web pages do to a line, none of which YAML allows."""
    if re.fullmatch(r"```\w* *", line):
        return ""
    line = _BLANKS.sub(" ", line.replace("\u200b", ""))
    # A tab counts two columns, as the presets indent. Should that put a key in the wrong section,
    # the key is unknown there and is reported.
    return line.replace("\t", "  ")


class _Builder:
    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._events: Iterator[events.Event] = YAML(typ="safe", pure=True).parse("\n".join(lines))
        self._anchors: dict[str, Node] = {}
        self._values = 0

    def document(self) -> Node | None:
        root = None
        for event in self._events:
            if isinstance(event, events.DocumentStartEvent):
                node = self._node(next(self._events), depth=0)
                if node.text == "":
                    continue
                if root is not None:
                    raise DocumentError(
                        event.start_mark.line + 1,
                        "starts a second document. Keep one spec in a file: remove this ---.",
                    )
                root = node
        return root

    def _node(self, event: events.Event, depth: int) -> Node:
        assert isinstance(event, events.NodeEvent)
        line = event.start_mark.line + 1
        if depth > MAX_DEPTH:
            raise DocumentError(line, _TOO_DEEP)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                name = "".join(it if it.isprintable() else "?" for it in f"{event.anchor:.40}")
                raise DocumentError(
                    line, f"*{name} names no anchor above it. If it is text, quote it."
                )
            node = self._anchors[event.anchor]
            self._count(node.size, line)
            return replace(node, line=line)
        tag = getattr(event, "tag", None)
        if tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|bool|null|map|seq)", tag):
            raise DocumentError(line, "has a YAML tag (!). Remove it, or quote the value.")
        self._count(1, line)
        if isinstance(event, events.ScalarEvent):
            node = self._scalar(event, line)
        else:
            node = self._collection(event, line, depth)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _scalar(self, event: events.ScalarEvent, line: int) -> Node:
        end = event.end_mark
        rest = "" if event.style else "".join(self._lines[end.line : end.line + 1])[end.column :]
        # JSON escapes an emoji as two surrogates.
        text = event.value.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
        return Node(line, text=text.replace(_STAND_IN, "\udc80"), comment=rest.strip())

    def _collection(self, start: events.Event, line: int, depth: int) -> Node:
        children = []
        while not isinstance(event := next(self._events), events.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        size = 1 + sum(child.size for child in children)
        if isinstance(start, events.SequenceStartEvent):
            return Node(line, items=tuple(children), size=size)
        return Node(line, pairs=tuple(zip(children[::2], children[1::2], strict=True)), size=size)

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise DocumentError(
                line,
                f"passes the limit of {MAX_VALUES} keys and values, aliases expanded. "
                "Write each key once.",
            )


# What is usually behind a parser's complaint, as seen on the lines that it points to.
_SLIPS = (
    (
        r"[{\[].*\b[A-Ga-g] #-?\d",
        "has a # after a space, where YAML starts a comment. Write a sharp as in F#2.",
    ),
    (r"^\s*[\w.-]+\s*=", "has = after its key. Write `key: value`."),
    (r"^\s*[A-Za-z][\w.-]*:[^\s]", "has no space after the colon. Write `key: value`."),
    (r"^\s*[A-Za-z][^:#]*(#.*)?$", "has no colon after its key. Write `key: value`."),
    (r"^[^#]*\{[^}]*$", "opens a { that is not closed. Add the }."),
    (r"^[^#]*\[[^]]*$", "opens a [ that is not closed. Add the ]."),
    (r"""^[^#:]*: +("[^"]*|'[^']*)$""", "opens a quote that is not closed. Close it."),
    (r"""^[^#:{]*: +[^#{"' ][^#]*: """, "has a second colon. Put the value in quotes."),
)


def _explained(error: MarkedYAMLError, lines: list[str]) -> DocumentError:
    marks = [mark.line for mark in (error.context_mark, error.problem_mark) if mark is not None]
    last = min(marks[-1], len(lines) - 1) if marks else 0
    # A plain value runs on over lines, so the parser often stumbles one line after the slip.
    before = [n for n in range(last) if lines[n].strip() and not lines[n].lstrip().startswith("#")]
    for suspect in [*marks[:1], *before[-1:], last]:
        for pattern, message in _SLIPS:
            if suspect < len(lines) and re.search(pattern, lines[suspect][:200]):
                return DocumentError(suspect + 1, message)
    return DocumentError(
        last + 1,
        f"is not valid YAML ({error.problem!s:.100}). Indent the keys of a section alike, "
        "and quote a value that holds punctuation.",
    )
