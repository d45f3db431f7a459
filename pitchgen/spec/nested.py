"""Values with keys under them: the parts, the scenes and the footswitches.

These syntaxes take such a value apart, and spec/reader.py reads each piece.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self, get_args

from pitchgen.spec.base import Section
from pitchgen.spec.document import Node
from pitchgen.spec.syntax import Context, ListOf, Syntax, syntax_of, syntaxes
from pitchgen.system.text import fold

_EMPTY = ("", "none", "null", "~", "off", "[]", "{}")


class Nested(ListOf):
    def read(self, node: Node, context: Context) -> object:
        """Reads a word that stands for the whole value."""
        text = self.text_at(node)
        if chosen := self.chosen(text):
            return chosen[0]
        if fold(text) in _EMPTY:
            return ()
        raise self.not_understood(text)


@dataclass(frozen=True)
class Records(Nested):
    """Annotates a tuple of models."""

    example: str  # of one item's keys
    model: type[Section] = field(default=Section, kw_only=True)

    def of(self, annotated: Any) -> Self:
        return replace(self, model=get_args(annotated)[0])

    @property
    def expected(self) -> str:
        keys = ", ".join(self.model.model_fields)
        return f"a list of up to {self.most}, each with any of the keys {keys}"

    def write(self, value: Any) -> str:
        if value in self.choices:
            return super().write(value)
        return f"[{', '.join(map(self._write_record, value))}]"

    def _write_record(self, record: Section) -> str:
        given = [(name, it) for name, it in record if name in record.model_fields_set]
        pairs = (f"{name}: {syntaxes(self.model)[name].write(it)}" for name, it in given)
        return f"{{{', '.join(pairs)}}}"


@dataclass(frozen=True)
class PinActions(Nested):
    """Annotates a tuple of (pin, action), which is typed as a mapping."""

    pin: Syntax = field(default=Syntax(), kw_only=True)

    def of(self, annotated: Any) -> Self:
        pin, action = map(syntax_of, get_args(get_args(annotated)[0]))
        return replace(self, pin=pin, item=action)

    @property
    def expected(self) -> str:
        return f"pins with their actions, as in {{A1: hold}}: {self.item.expected}"

    def pairs_at(self, node: Node) -> list[tuple[Node, Node]]:
        """`{A1: hold}`; or a list, of such mappings or of the pairs that `check --json` prints."""
        pairs = list(node.pairs or ())
        for item in node.items or ():
            if item.items and len(item.items) == 2:
                pairs.append((item.items[0], item.items[1]))
            elif item.pairs:
                pairs += item.pairs
            else:
                raise self.refusal("has a pin with no action.")
        if any(":" in (pin.text or "") for pin, _ in pairs):
            raise ValueError("has no space after a colon. Write it as in {A1: hold}.")
        return pairs

    def write(self, value: Any) -> str:
        return f"{{{', '.join(f'{pin}: {action}' for pin, action in value)}}}"

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        pin, action = handler(schema)["items"]["prefixItems"]
        names = {"pattern": f"^({'|'.join(map(str, pin['enum']))})$"}
        return {"type": "object", "propertyNames": names, "additionalProperties": action}
