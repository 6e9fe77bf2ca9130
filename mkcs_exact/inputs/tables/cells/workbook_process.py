"""A child process that turns a workbook's cells into text. It imports little, to start quickly."""

from __future__ import annotations

import contextlib
import datetime
import io
import re
import zipfile
from typing import Any

from mkcs_exact.support.child import Parent

_MOST_MEMORY = 1 << 30
# A workbook that is honest about its size takes far less.
_SECONDS, _SECONDS_A_MEGABYTE = 3, 20
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
_HALF_A_MILLISECOND = datetime.timedelta(microseconds=500)


def serve(parent: Parent) -> None:
    """The answer has "sheets" or an "error", or nothing if the workbook is too large."""
    data, sheet, most_cells = parent.receive()
    import python_calamine

    _limit_resources(len(data))
    try:
        workbook = python_calamine.load_workbook(_with_errors_as_text(data))
        answer = _answer(workbook, sheet, most_cells)
    except python_calamine.PasswordError:
        answer = {"error": "the workbook has a password: save it without one"}
    except python_calamine.CalamineError as error:
        cause = f"this is no workbook that can be read ({ascii(str(error))[1:-1][:80]}): save it as CSV"
        answer = {} if "limit" in str(error) else {"error": cause}
    parent.send(answer)


def _with_errors_as_text(data: bytes) -> io.BytesIO:
    """calamine gives #N/A and other errors as empty cells, unless they are marked as text."""
    with (
        contextlib.suppress(Exception),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
    ):  # calamine names damage.
        parts = {name: archive.read(name) for name in archive.namelist()}
        if any(b' t="e"' in part or b'value-type="error"' in part for part in parts.values()):
            with zipfile.ZipFile(copy := io.BytesIO(), "w") as changed:
                for name, part in parts.items():
                    part = part.replace(b' t="e"', b' t="str"')
                    changed.writestr(
                        name, re.sub(rb' office:string-value=""(?=[^>]*value-type="error")', b"", part)
                    )
            data = copy.getvalue()
    return io.BytesIO(data)


def _limit_resources(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limits.
        import resource

        seconds = _SECONDS + _SECONDS_A_MEGABYTE * size // 10**6
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY + 50 * size,) * 2)


def _answer(workbook: Any, wanted: str | None, most_cells: int) -> dict[str, Any]:
    sheets = [sheet for sheet in workbook.sheets_metadata if str(sheet.typ).endswith("WorkSheet")]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        chosen = [sheet.name for sheet in sheets if str(sheet.visible).endswith(".Visible")]
    else:
        chosen = [name for name in names if name == wanted]
        chosen += [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        chosen = [*chosen, *(name for number, name in enumerate(names, 1) if str(number) == wanted)][:1]
        if not chosen:
            return {
                "error": f"there is no sheet {wanted!r}: the sheets are {', '.join(map(repr, names[:20]))}"
            }
    found = {}
    for name in chosen:
        sheet = workbook.get_sheet_by_name(name)
        most_cells -= sheet.height * sheet.width
        if most_cells < 0:
            return {}
        if sheet.height and any((cells := _cells(sheet))["texts"]):
            found[name] = cells
    return {"sheets": found}


def _cells(sheet: Any) -> dict[str, Any]:
    rows, (top, left) = sheet.to_python(), sheet.start
    # Cells that are merged downward all have the value of the first.
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and 0 <= column - left < len(rows[0]) and first >= top:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    places = {"": 0}
    codes = [[places.setdefault(_text(v), len(places)) if v != "" else 0 for v in row] for row in rows]
    return {"texts": list(places), "codes": codes, "top": top}


def _text(value: object) -> str:
    if isinstance(value, str):
        length = re.fullmatch(r"PT(\d+)H(\d\d)M(\d\d)S", value)  # OpenDocument's times from 24:00 on.
        return ":".join(length.groups()) if length else value.strip()
    if isinstance(value, datetime.date) and value.year in _DAY_ZERO:
        # Excel keeps a time from 24:00 on as one of its first dates.
        moment = value if isinstance(value, datetime.datetime) else datetime.datetime(*value.timetuple()[:3])
        value = since if (since := moment - _DAY_ZERO[value.year]).days < 7 else value
    if isinstance(value, float):
        # A spreadsheet shows 15 digits, which hides the dust of its arithmetic.
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return (value + _HALF_A_MILLISECOND).isoformat(" ", "milliseconds").removesuffix(".000")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, milliseconds = divmod(round(value.total_seconds() * 1000), 60_000)
        return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
    return str(value)
