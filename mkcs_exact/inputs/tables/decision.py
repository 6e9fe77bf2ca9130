"""The one decision on a table. It sees every layout that is proposed, and what the best one leaves out.

Where that layout may be meant, it is taken, with a warning that names the option for each other reading.
Where it cannot be, the table is refused, unless the user has said how to read it.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Iterator
from types import ModuleType

from mkcs_exact.inputs.common.numbers import shown
from mkcs_exact.inputs.common.parsed import Parsed
from mkcs_exact.inputs.common.reading import ROLES, TABLE_FORMATS, Reading
from mkcs_exact.inputs.tables import left_out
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
    proposals = list(_proposals(sheet, reading, kind))
    # Only a sure layout displaces the edges. Detectors are never sure of a kind that must be asked for.
    sure = (proposal for proposal in proposals if proposal.evidence == Evidence.SURE)
    layout = next(sure, None) or next(proposal for proposal in proposals if proposal.kind == "edges")
    subject = "a list of edges or of neighbors" if layout.kind == "edges" else f"the format {layout.kind}"
    reading.allow_only("format", "header", "columns", *_CHOICES.get(layout.kind, ("where",)), subject=subject)
    warnings = _settle(_rivals(layout, proposals), reading)
    if layout.fault:
        raise InputError(layout.fault)
    if reading.where and not layout.columns.kept.any() and layout.kind != "edges":
        raise InputError(f"no row passes --where {' and '.join(map(shown, reading.where))}")
    reader = _module("readers", "groups" if layout.kind == "memberships" else layout.kind)
    parsed = reader.read(layout, reading)
    warnings += _settle(left_out.doubts(layout, parsed, reading), reading)
    parsed.warnings = [*layout.columns.sheet.notes, *layout.notes, *warnings, *parsed.warnings]
    parsed.layout = layout.report()
    return parsed, layout.kind if layout.kind != "edges" else "csv" if sheet.delimited else "edgelist"


def _module(folder: str, kind: str) -> ModuleType:
    """Imported only when a table needs it, which keeps the command's start short."""
    return importlib.import_module(f"mkcs_exact.inputs.tables.{folder}.{_MODULES.get(kind, kind)}")


def _proposals(sheet: Sheet, reading: Reading, kind: str | None) -> Iterator[Proposal]:
    """All that the detectors propose, up to a sure one that leaves nothing to weigh."""
    may_be_edges = kind in (None, "edges")
    if not sheet.rows.size and not may_be_edges and kind != "adjlist":
        raise InputError("the table has no rows")
    sheet = sheet if kind in ("edges", "vertices") else sheet.without_totals()
    is_open = reading in (Reading(format, reading.header) for format in (None, "csv"))
    may_be_matrix = may_be_edges and is_open and sheet.rows.size and sheet.declared.vertices is None
    for proposal in matrix.propose_whole(sheet, reading) if may_be_matrix or kind == "matrix" else ():
        yield proposal
        if proposal.evidence == Evidence.SURE:
            return
    counted = below_counts(sheet, reading) if may_be_edges else None
    columns = Columns(counted) if counted else find_header(sheet, reading, kind)
    if not columns.sheet.rows.size and kind in ("intervals", "points"):
        raise InputError("the table has a header, but no rows")
    stated = stated_roles(columns, reading, kind or "adjlist")
    found = [] if counted else list(_module("detectors", kind or "adjlist").propose(columns, stated, reading))
    yield from found
    if counted or (kind is None and not any(proposal.evidence == Evidence.SURE for proposal in found)):
        yield from _module("detectors", "edges").propose(columns, stated, reading)


def _rivals(layout: Proposal, proposals: list[Proposal]) -> Iterator[Doubt]:
    """The other readings, each with its option. Those that the cells speak for rule the layout out."""
    rivals = [each for each in proposals if each is not layout and layout.kind in (each.kind, "edges")]
    for why in dict.fromkeys(rival.why for rival in rivals):
        alike = [rival for rival in rivals if rival.why == why]
        options = [
            f"{x.option()} reads that instead" if x.kind == layout.kind else _HOW_TO_READ[x.kind]
            for x in alike
        ]
        is_fatal = any(rival.evidence >= Evidence.CELLS for rival in alike)
        options += [f"{layout.option()} reads the rows as edges"] * is_fatal
        yield Doubt(f"{why}: {', '.join(options)}", is_fatal)


def _settle(doubts: Iterable[Doubt], reading: Reading) -> list[str]:
    """The warnings that are due. Raises for a fatal doubt."""
    found = list(doubts)
    for doubt in found:
        if doubt.is_fatal and not reading.is_explicit:
            raise InputError(doubt.text)
    return [doubt.text for doubt in found]
