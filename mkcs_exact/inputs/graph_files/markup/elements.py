"""XML, streamed through Expat within the limits. NetworkX's readers expand entities and hold the tree."""

from __future__ import annotations

from xml.parsers import expat

from mkcs_exact.inputs.common import limits
from mkcs_exact.inputs.graph_files.markup.records import Attributes, Records
from mkcs_exact.inputs.text.cells import line_error

_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
# Drawing programs describe a node in a few dozen elements.
_ELEMENTS_A_RECORD = 1000
_ELEMENTS_BESIDES = 200_000


class Collector:
    """Calls `start` and `end` for each element. `path` has the tags of the open ones, in lower case."""

    def __init__(self) -> None:
        self.graphs: list[Records] = []
        self.path: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._text: list[str] = []
        self._skipped_lines = 0
        self._elements = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str, text: str) -> None:
        raise NotImplementedError

    def collect(self, text: bytes) -> list[Records]:
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity
        # XML allows nothing before its declaration, but pasted files often have an empty line there.
        trimmed = text.lstrip()
        self._skipped_lines = text.count(b"\n", 0, len(text) - len(trimmed))
        try:
            self._parser.Parse(trimmed, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            problem = "the file is cut short" if reason in _CUT_SHORT else f"bad XML: {reason}"
            raise line_error(self._skipped_lines + error.lineno - 1, problem) from None
        return self.graphs

    @property
    def line(self) -> int:
        return self._skipped_lines + self._parser.CurrentLineNumber - 1

    def _refuse_entity(self, *declaration: object) -> None:
        raise line_error(self.line, "XML entity declarations are refused: they can expand without limit")

    def _start(self, qualified: str, attributes: Attributes) -> None:
        tag = qualified.rpartition(":")[2].lower()
        limits.check_depth(len(self.path) + 1, self.line)
        self._elements += 1
        if self._elements % _ELEMENTS_BESIDES == 0:
            records = sum(len(graph.index) + len(graph.ends) for graph in self.graphs)
            if self._elements > _ELEMENTS_A_RECORD * records:
                raise line_error(
                    self.line, "the limit is reached on elements that are neither nodes nor edges"
                )
        self._text.clear()
        self.start(tag, attributes)
        self.path.append(tag)

    def _end(self, qualified: str) -> None:
        self.end(self.path.pop(), "".join(self._text).strip())
