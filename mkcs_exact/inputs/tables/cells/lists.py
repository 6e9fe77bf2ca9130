"""Cells that hold several names, which are told from one long name by the names that stand alone."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable

# A frame's cell that holds a Python list has this before each item, all in brackets.
ITEM_MARK = "\x1f"
LIST_MARK = f"[,;|\n{ITEM_MARK}]"
ARROW = r"<?[-=]+>?|[↔→,]"
_PUNCTUATION = ",;|\n\t、，"
_BRACKETED = re.compile(r"(?s)\[(.*)\]|\{(.*)\}|c?\((.*)\)|(?:set|integer|character)\(0?\)()")
_WEAK_SEPARATOR = re.compile(r"\s*[/&+-]\s*|\s+and\s+")
_RARE_SEPARATOR = r"(?<!\b[nN])/|\+(?= ?\w)"
_MOST_WORDS_IN_A_NAME = 6
_NOBODY = re.compile(r"(?i)[-–—−.?/∅]+|\(?(?:none|no ?(?:one|conflicts?|neighbou?rs?)|n/a|keine)\)?")
_MISSING = re.compile(r"(?i)<?(?:na|nan|null|nil)>?|#n/a")


def punctuated_parts(cell: str) -> list[str]:
    """The items of a list that is plain to see, where no names are known yet."""
    return [part for part in re.split(r"\s*[,;|]\s*|(?<=\d) +(?=\d)", cell[:1000]) if part]


def is_torn(name: str) -> bool:
    """Half of a pair of brackets means that the line was cut in the wrong place."""
    return name[:1] in ("(", "[", "{") and not set(name) & set(")]}")


def means_nobody(text: str, surely: bool = False) -> bool:
    """Whether the text is what people write for no neighbor. NA may also be Namibia."""
    return bool(_NOBODY.fullmatch(text) or (not surely and _MISSING.fullmatch(text)))


class Splitter:
    """Splits the `cells` of a column into names. `names` are those that are known to be whole."""

    def __init__(self, names: Collection[str], cells: Iterable[str]) -> None:
        self._names = names
        in_names = "".join(names)
        listed = "".join(cell.rstrip(",; ") for cell in cells if cell not in names)
        marks = "".join(mark for mark in _PUNCTUATION if mark not in in_names)
        self._marks = re.compile(f"[{marks}\0]")
        self._names_have_spaces = " " in in_names
        self.is_punctuated = any(mark in listed for mark in marks)

    def __call__(self, text: str) -> list[str]:
        if text in self._names:
            return [text]
        if ITEM_MARK in text:
            return [item for item in text[1:-1].split(ITEM_MARK) if item]
        if bracketed := _BRACKETED.fullmatch(text):
            text = next(inside for inside in bracketed.groups() if inside is not None)
        pieces = [piece.strip() for piece in self._marks.split(text)]
        if "'" in text or '"' in text:
            pieces = [p[1:-1] if re.fullmatch(r"""'[^']+'|"[^"]+\"""", p) else p for p in pieces]
        return [name for piece in pieces if piece for name in self._words(piece)]

    def _words(self, piece: str) -> list[str]:
        names = self._names
        if piece in names or piece.isalnum():
            return [piece]
        if all(part in names for part in _WEAK_SEPARATOR.split(piece)):
            return _WEAK_SEPARATOR.split(piece)
        words = piece.split()
        if all(word.isdigit() for word in words):
            return words
        if not self._names_have_spaces:
            return words if not self.is_punctuated or all(word in names for word in words) else [piece]
        words = self._longest_names(words)
        return [piece] if self.is_punctuated or not any(word in names for word in words) else words

    def _longest_names(self, words: list[str]) -> list[str]:
        found, start = [], 0
        while start < len(words):
            sizes = range(min(_MOST_WORDS_IN_A_NAME, len(words) - start), 1, -1)
            size = next((s for s in sizes if " ".join(words[start : start + s]) in self._names), 1)
            found.append(" ".join(words[start : start + size]))
            start += size
        return found


def holds_lists(names: set[str], rows: Iterable[tuple[str, str]], is_announced: bool) -> bool:
    """Whether the cells beside these vertices are lists of vertices. A heading may have announced them."""
    rows = list(rows)
    owners = {cell: owner for owner, cell in rows if cell and cell not in names}
    if all(cell.isalnum() for cell in owners):
        return False
    split = Splitter(names, owners)
    parts = {cell: split(cell) for cell in owners}
    lists = {cell: found for cell, found in parts.items() if found != [cell]}
    if not is_announced:  # Then a-b is more likely one name, such as that of an edge.
        lists = {cell: found for cell, found in lists.items() if "-".join(found) != cell}
    if any(ITEM_MARK in cell for cell in lists):
        return True
    known = names | (parts.keys() - lists.keys())
    listed = [name for found in lists.values() for name in found]
    if listed and all(name.isdigit() for name in listed) and all(name.isdigit() for name in names):
        return True
    mostly_known = 2 * sum(name in known for name in listed) > len(listed)
    if split.is_punctuated:
        return mostly_known or (is_announced and not known.isdisjoint(listed))
    # Art History may be a course beside Art and History. A vertex with several rows has no need of lists.
    if sum(bool(owner) for owner, _ in rows) > len(names) and not all(map(str.isalnum, names)):
        return False
    whole = [cell for cell, found in lists.items() if known.issuperset(found) and owners[cell] not in found]
    is_closed = len(rows) == len(names) > 2 and names.issuperset(listed) and " " not in "".join(names)
    return mostly_known and len(whole) >= (1 if is_announced or is_closed else 2)


def have_free_places(lists: list[list[str]], mostly: bool = False) -> bool:
    """Whether some items, or a third of them, have no fixed place, unlike the parts of "Salem, Oregon"."""
    placed = {(item, place if len(each) > 1 else -1) for each in lists for place, item in enumerate(each)}
    items = {item for item, _ in placed}
    return len(placed) - len(items) > len(items) / 3 * mostly


def splitter(cells: Iterable[str], is_across: bool) -> tuple[Callable[[str], list[str]], list[str]]:
    """What parts cells that are known to hold lists, and the warning that is due."""
    texts = dict.fromkeys(cells)
    if is_across:  # Then a cell is one name unless its parts are names too.
        return lambda text: found if texts.keys() >= set(found := punctuated_parts(text)) else [text], []
    if any(re.search(LIST_MARK, text) for text in texts):
        return Splitter({" "}, texts), []
    if mark := next((found[0] for text in texts if (found := re.search(_RARE_SEPARATOR, text))), None):
        split = Splitter({" "}, [text.replace(mark, ",") for text in texts])
        note = f"the names in a cell are parted at {mark!r}; commas leave no doubt"
        return lambda text: split(text.replace(mark, ",")), [note]
    are_words = any(" " in text and not text.partition(" ")[0].isdigit() for text in texts)
    note = "the names in a cell are parted at spaces; put commas between longer names"
    return Splitter((), texts), [note] * are_words
