"""Users' vertex labels as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence


def printable(text: str) -> str:
    """`text` on one line, with control and other invisible characters spelled as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode("ascii") for c in text)


def listed(labels: Sequence[Hashable], most: int = 8) -> str:
    """On one line, with their number if not all are shown."""
    more = f", ... ({len(labels)} in all)" if len(labels) > most else ""
    return printable(", ".join(map(str, labels[:most]))) + more


def distinct_names(labels: Sequence[Hashable]) -> list[str]:
    """`str` of each label. Labels that would share a name, such as 1 and "1", get `repr` and a number."""
    names = [str(label) for label in labels]
    if len(set(names)) == len(names):
        return names
    uses = Counter(names)
    taken = {name for name, count in uses.items() if count == 1}
    copies: Counter[str] = Counter()
    for vertex, label in enumerate(labels):
        if uses[names[vertex]] > 1:
            name = stem = repr(label)
            while name in taken:
                copies[stem] += 1
                name = f"{stem}#{copies[stem] + 1}"
            taken.add(name)
            names[vertex] = name
    return names
