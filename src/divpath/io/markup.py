"""Parsing XML into a tree. Namespaces are dropped, and entities are never expanded."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from divpath.core import limits
from divpath.core.errors import InputError
from divpath.io.building.values import identifier
from divpath.io.files import File

LINE = "#line"  # no attribute can have this name
PIECE = 2**20  # characters


class ElementTreeBuilder(TreeBuilder):
    """Builds the tree, drops namespaces, and notes each element's line."""

    def __init__(self) -> None:
        super().__init__()
        self.parser = DefusedXMLParser(target=self)
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._depth += 1
        limits.require_within(limits.NESTING, self._depth, "levels of elements")
        attributes[LINE] = str(self.parser.parser.CurrentLineNumber)
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])


def parse(file: File) -> Element:
    parser = ElementTreeBuilder().parser
    try:
        # The parser allows no space before the declaration, so that is moved after it.
        text = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", file.text)
        with file.progress() as advance:
            for start in range(0, len(text), PIECE):
                advance(start / len(text))
                parser.feed(text[start : start + PIECE])
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(
            "the XML declares entities, which are never expanded. Remove them."
        ) from None
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise InputError(f"line {error.position[0]}: not well-formed XML ({reason}).") from None
    return root


def line_of(element: Element) -> int:
    return int(element.attrib[LINE])


def name_at(element: Element, key: str) -> str:
    """Return the id in the attribute ``key`` of an element, or else in its child of that name."""
    value = element.get(key) or element.findtext(key, "").strip()
    return value or identifier(None, f'line {line_of(element)}: the "{key}" of <{element.tag}>')
