"""Small files that ask for much time or memory."""

import gzip
import io

import pytest
import xlsxwriter

from mkcs_exact.support.errors import InputError
from tests.inputs.writers import opendocument, zipped

MANY = range(7000)  # Their pairs are more than the limit on edges.


def inflating(start, repeated, megabytes):
    return gzip.compress(start) + gzip.compress(repeated * (10**6 // len(repeated))) * megabytes


def far_off(row, column):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["a", "b"])
        sheet.write(row, column, "c")
    return buffer.getvalue()


def words(form, numbers=MANY):
    return "".join(map(form.format, numbers))


FILES = {
    "newlines": (lambda: inflating(b"p edge 2 1\n", b"\n", 100), {}),
    "newlines, loosely packed": (lambda: gzip.compress(b"\n" * 10**6, 1) * 1000, {}),
    "one edge over and over": (lambda: inflating(b"graph {", b"a -- b;", 5), {}),
    "one list over and over": (lambda: inflating(b"a: b\n", b"c: d, f\n", 5), {}),
    "one long cell": (lambda: inflating(b'"', b'""', 5), {}),
    "a zip that inflates": (lambda: zipped({"g.txt": b"\n" * 6 * 10**7}), {}),
    "sparse6": (lambda: b":C" + b"?" * 11 * 10**6, {}),
    "deep GraphML": (lambda: "<graphml><graph>" + words('<node id="{}"><graph>'), {}),
    "deep GEXF": (lambda: "<gexf><graph>" + words('<node id="{}"><nodes>'), {}),
    "deep GML": (lambda: "graph [" + " a [" * 7000, {}),
    "deep DOT": (lambda: "graph " + "{" * 7000, {}),
    "deep JSON": (lambda: "[" * 10**6, {}),
    "a product in DOT": (lambda: f"graph {{ {{{words('a{} ')}}} -- {{{words('b{} ')}}} }}", {}),
    "a subgraph over and over": (
        lambda: f"graph {{ subgraph s {{{words('a{} ')}}}" + " subgraph s {}" * 7000,
        {},
    ),
    "Pajek": (lambda: "*Vertices 999999999\n", {}),
    "a far-off cell": (lambda: far_off(2**20 - 1, 2**14 - 1), {}),
    "a far-off row": (lambda: far_off(2**20 - 1, 2), {}),
    "repeated rows": (lambda: opendocument({"s": ["ab"]}, 'table:number-rows-repeated="1000000"'), {}),
    "one group": (lambda: words("{} "), {"format": "groups"}),
    "one membership": (lambda: words("g,{}\n"), {"format": "memberships"}),
    "nested intervals": (lambda: words("v{0},-{0},9\n"), {"format": "intervals"}),
    "close points": (lambda: words("v{0},{0},0\n"), {"within": 10**5}),
}


@pytest.mark.parametrize("name", FILES)
def test_refused_for_a_limit(read, name):
    write, options = FILES[name]
    with pytest.raises(InputError, match="the limit"):
        read(write(), **options)
