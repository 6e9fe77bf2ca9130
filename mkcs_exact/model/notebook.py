"""An answer as HTML, for a notebook."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from mkcs_exact.model.labels import listed, printable

if TYPE_CHECKING:
    from mkcs_exact.model.result import Answer

_MOST_COLORS, _MOST_MEMBERS = 40, 30
_LEFT = ' style="text-align: left"'


def as_html(answer: Answer) -> str:
    verdict, *details = (escape(line) for line in str(answer).splitlines())
    text = f"<p><strong>{verdict}</strong><br>{'<br>'.join(details)}</p>"
    if not answer.feasible:
        return f"<div>{text}</div>"
    classes, loads = answer._shown_classes(), answer._shown_loads()
    removed = classes.pop(-1, [])
    rows = [(answer._color_name(c), loads.get(c, ""), classes[c]) for c in list(classes)[:_MOST_COLORS]]
    rows += [("removed", "", removed)] * bool(removed)
    lines = [f"<tr><th>color</th><th>count</th>{'<th>load</th>' * bool(loads)}<th{_LEFT}>vertices</th></tr>"]
    for name, load, members in rows:
        cells = f"<td>{len(members)}</td>{f'<td>{load}</td>' * bool(loads)}"
        names = escape(listed(members, _MOST_MEMBERS))
        lines.append(f"<tr><th>{escape(printable(str(name)))}</th>{cells}<td{_LEFT}>{names}</td></tr>")
    more = len(classes) - _MOST_COLORS
    rest = f"<p>Colors not listed: {more}</p>" * (more > 0)
    # These classes keep MathJax from reading a label's dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}<table>{"".join(lines)}</table>{rest}</div>'
