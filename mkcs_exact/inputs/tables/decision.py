"""The one decision on a table. It sees every layout that is proposed, and what the best one leaves out.

Where that layout may be meant, it is taken, with a warning that names the option for each other reading.
Where it cannot be, the table is refused, unless the user has said how to read it.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from types import ModuleType

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import BUILT_FORMATS, ROLES, TABLE_FORMATS, Reading
from mkcs_exact.inputs.tables import headings, left_out
from mkcs_exact.inputs.tables.cells.declared import below_counts
from mkcs_exact.inputs.tables.cells.sheet import Sheet
from mkcs_exact.inputs.tables.columns import Columns
from mkcs_exact.inputs.tables.detectors import matrix
from mkcs_exact.inputs.tables.header import find_header
from mkcs_exact.inputs.tables.layout import Evidence, Proposal, stated_roles
from mkcs_exact.inputs.tables.left_out import Doubt
from mkcs_exact.support.errors import InputError

_CHOICES = {"edges": ("where", "vertices"), "adjlist": ("where", "vertices"), "matrix": ()}
_CHOICES |= {"points": ("where", "within")}
_MODULES = {"adjlist": "neighbors"}
_HOW_TO_READ = {
    "matrix": "--format matrix reads an adjacency matrix",
    "adjlist": "--format adjlist joins them to the row's vertex",
    "groups": "--format groups joins all in a row",
    "memberships": "--format memberships joins the members of each group",
    "intervals": "--format intervals builds the conflicts",
    "points": "--format points --within D builds the conflicts",
}


def read_table(sheet: Sheet, reading: Reading, kind: str | None = None) -> tuple[Parsed, str]:
    """The graph, and the format that it was read in."""
    kind = kind or reading.kind
    if kind is not None and kind not in ROLES:
        raise InputError(f"a table cannot be in the format {kind}: choose from {', '.join(TABLE_FORMATS)}")
    proposals = list(
        _proposals(sheet if kind in ("edges", "vertices") else sheet.without_totals(), reading, kind)
    )
    # Unasked, only a sure layout displaces the edges, and no graph is built from the rows.
    sure = (p for p in proposals if p.evidence == Evidence.SURE and p.kind in (kind, "matrix", "adjlist"))
    layout = next(sure, None) or next(proposal for proposal in proposals if proposal.kind == "edges")
    subject = "a list of edges or of neighbors" if layout.kind == "edges" else f"the format {layout.kind}"
    reading.allow_only("format", "header", "columns", *_CHOICES.get(layout.kind, ("where",)), subject=subject)
    warnings = _settle(_rivals(layout, proposals), reading)
    if layout.fault:
        raise InputError(layout.fault)
    if reading.where and not layout.columns.kept.any() and layout.kind != "edges":
        raise InputError(f"no row passes --where {' and '.join(map(shown, reading.where))}")
    parsed = _module("readers", "groups" if layout.kind == "memberships" else layout.kind).read(
        layout, reading
    )
    warnings += _settle(left_out.doubts(layout, parsed, reading), reading)
    parsed.warnings = [*layout.columns.sheet.notes, *layout.notes, *warnings, *parsed.warnings]
    parsed.layout = layout.report()
    return parsed, layout.kind if layout.kind != "edges" else "csv" if sheet.delimited else "edgelist"


def _module(folder: str, kind: str) -> ModuleType:
    """Imported only when a table needs it, which keeps the command's start short."""
    return importlib.import_module(f"mkcs_exact.inputs.tables.{folder}.{_MODULES.get(kind, kind)}")


def _proposals(sheet: Sheet, reading: Reading, kind: str | None) -> Iterator[Proposal]:
    if not sheet.rows.size and kind not in (None, "edges", "adjlist"):
        raise InputError("the table has no rows")
    is_open = reading.format in (None, "csv") and replace(reading, format=None, header=None) == Reading()
    if (
        sheet.rows.size
        and not reading.columns
        and (kind == "matrix" or is_open and kind != "vertices" and sheet.declared.vertices is None)
    ):
        for proposal in matrix.propose_whole(sheet, reading):
            yield proposal
            if proposal.evidence == Evidence.SURE:
                return
    may_count = kind in (None, "edges") and not (reading.columns or reading.where)
    if may_count and (counted := below_counts(sheet, reading)):
        yield from _module("detectors", "edges").propose(Columns(counted), {}, reading)
        return
    columns = find_header(sheet, reading, kind)
    if not columns.sheet.rows.size and kind in ("intervals", "points"):
        raise InputError("the table has a header, but no rows")
    kinds = [kind] if kind else ["adjlist", "edges"]
    is_numeric = not columns.headings and all(all(map(str.isdigit, columns.sample(c))) for c in range(2))
    if kinds[-1] == "edges" and not reading.columns and not is_numeric:
        kinds += BUILT_FORMATS
    stated = stated_roles(columns, reading, kinds[0])
    for each in kinds:
        for proposal in _module("detectors", each).propose(columns, stated, reading):
            yield proposal
            if proposal.kind == "adjlist" and proposal.evidence == Evidence.SURE:
                return


def _rivals(layout: Proposal, proposals: list[Proposal]) -> Iterator[Doubt]:
    """A rival of another kind counts if it has a better use for the layout's columns or for its rows."""
    columns, ends = layout.columns, layout.of("source", "target")
    by_cause: dict[str, list[Doubt]] = {}
    for rival in proposals:
        if rival is layout or not rival.why:
            continue
        if rival.kind == layout.kind:
            doubt = Doubt(f"{rival.option()} reads that", rival.evidence >= Evidence.CELLS)
        elif layout.kind != "edges" or rival.evidence < Evidence.HINT:
            continue
        elif (set(rival.of()) - set(rival.of("name", "weight"))).intersection(ends) or not rival.roles:
            doubt = Doubt(_HOW_TO_READ[rival.kind], rival.evidence >= Evidence.CELLS)
        elif _are_things(columns, ends):
            doubt = Doubt(_HOW_TO_READ[rival.kind], rival.evidence == Evidence.SURE)
        else:
            continue
        by_cause.setdefault(rival.why, []).append(doubt)
    for why, doubts in by_cause.items():
        options, is_fatal = dict.fromkeys(text for text, _ in doubts), any(fatal for _, fatal in doubts)
        insist = f", {layout.option()} reads the rows as edges" * (is_fatal and layout.kind == "edges")
        yield Doubt(f"{why}: {', '.join(options)}{insist}", is_fatal)


def _are_things(columns: Columns, ends: tuple[int, ...]) -> bool:
    """The first column of a table of things names each once, and the second says something else of it."""
    tails, heads = map(columns.sample, ends)
    are_named = headings.named_ends(columns.headings) or headings.twins(columns.headings)
    return len(set(tails)) == len(tails) and set(tails).isdisjoint(heads) and not are_named


def _settle(doubts: Iterable[Doubt], reading: Reading) -> list[str]:
    """The warnings that are due. Raises for a fatal doubt."""
    found = list(doubts)
    for doubt in found:
        if doubt.is_fatal and not reading.is_explicit:
            raise InputError(doubt.text)
    return [doubt.text for doubt in found]
