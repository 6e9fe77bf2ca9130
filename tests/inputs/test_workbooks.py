"""Excel and OpenDocument workbooks, and zip archives."""

import datetime
import io

import pytest
import xlsxwriter

from mkcs_exact.support.errors import InputError
from tests.inputs.writers import opendocument, summary, zipped

EDGES = [["from", "to"], [1, 2], [2, 3]]


def excel(sheets, corner=(0, 0)):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        formats = {datetime.time: "hh:mm", datetime.datetime: "d/m/yy hh:mm"}
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows, corner[0]):
                for column, cell in enumerate(cells, corner[1]):
                    style = workbook.add_format({"num_format": formats.get(type(cell), "General")})
                    sheet.write(row, column, cell, style)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("rows", "options", "graph"),
    [
        ([["Clashes in June"], [], *EDGES], {}, "1-2 2-3"),
        ([["from", "to"], ["007", "a, b"], ["a, b", 7]], {}, "007-a, b 7-a, b"),
        ([[None, "a", "b", "c"], ["a", None, "x"], ["b", "x"], ["c"]], {}, "a-b c"),
        ([["zip", "neighbors"], [1, "2 3"], [2, 3]], {}, "1-2 1-3 2-3"),
        ([["Student", "Exam 1", "Exam 2"], ["Ann", "a", "b"], ["Bob", "c"]], {"format": "groups"}, "a-b c"),
        ([["name", "x", "y"], ["a", 0.1, 0], ["b", 0.1 + 0.2, 0]], {"within": 0.2}, "a b"),
    ],
)
def test_a_sheet_is_a_table(read, rows, options, graph):
    assert summary(read(excel({"s": rows}, corner=(2, 1)), **options)) == graph


@pytest.mark.parametrize("at", [datetime.time, lambda *time: datetime.datetime(2031, 5, 1, *time)])
def test_cells_of_time(read, at):
    rows = [["a", at(0, 0), at(10, 10)], ["b", at(9, 30), at(11, 0)], ["c", at(10, 10), at(13, 0)]]
    assert summary(read(excel({"s": [["name", "start", "end"], *rows]}), format="intervals")) == "a-b b-c"


@pytest.mark.parametrize("write", [excel, opendocument])
def test_the_choice_of_sheet(read, write):
    data = write({"Notes": [["Read me"]], "June": EDGES, "July": [["from", "to"], ["a", "b"]]})
    first = read(data)
    assert (summary(first), first.layout.sheet) == ("1-2 2-3", "June")
    assert "--sheet picks another: 'Notes', 'July'" in first.warnings[0]
    for sheet in ("july", 3):
        assert (summary(chosen := read(data, sheet=sheet)), chosen.warnings) == ("a-b", ())
    with pytest.raises(InputError, match="there is no sheet 'May': the sheets are 'Notes', 'June', 'July'"):
        read(data, sheet="May")


def test_one_workbook_has_the_vertices_and_the_edges(read, tmp_path):
    path = tmp_path / "both.xlsx"
    path.write_bytes(excel({"Nodes": [["vertex", "weight"], [1, 0.5], [2, 2], [3, 0]], "Edges": EDGES}))
    instance = read(path.read_bytes(), vertex_table=path)
    assert (summary(instance), instance.weights) == ("1-2 2-3", [0.5, 2, 0])


def test_a_message_names_the_row_that_the_spreadsheet_shows(read):
    with pytest.raises(InputError, match="sheet 's': line 6: "):
        read(excel({"s": [["name", "start", "end"], ["a", 2, 1]]}, corner=(4, 0)), format="intervals")


@pytest.mark.parametrize(
    "members",
    [
        {"g.csv": "from,to\n1,2\n2,3\n"},
        {"data/": "", "data/g.txt": "1 2\n2 3\n", "__MACOSX/data/._g.txt": "\0", "README.txt": "Hello"},
        {"g.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", "g.txt": "About"},
        {"g.xlsx": excel({"s": EDGES})},
    ],
    ids=lambda members: ",".join(members),
)
def test_a_zip_with_one_graph(read, members):
    assert summary(read(zipped(members))) == "1-2 2-3"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"a.col": "", "b.col": ""}), "holds 2 files"),
        (zipped({"README": ""}), "holds no graph"),
        (excel({"s": EDGES})[:900], "cut short"),
        (excel({"s": []}), "empty"),
        (zipped({"xl/workbook.xml": "<"}), "no workbook that can be read"),
    ],
    ids=range(5),
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_the_sheet_with_the_graph_is_found(read):
    sheets = {"Read me": [["By", "Ann"], ["For", "Ann"]], "Sizes": [["a", 30], ["b", 31]], "Pairs": EDGES}
    assert read(excel(sheets), ".xlsx").layout.sheet == "Pairs"


def test_text_that_is_pasted_into_one_column(read):
    assert summary(read(excel({"S": [["a: b, c"], ["b: c"]]}, (2, 1)), ".xlsx")) == "a-b a-c b-c"


def test_error_cells_are_as_in_a_csv_file(read):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate([[None, "a", "b"], ["a", 0], ["b", 0, 0]]):
            sheet.write_row(row, 0, cells)
        sheet.write_formula(1, 2, "=NA()", None, "#N/A")
    with pytest.raises(InputError, match="line 2: expected a number, found '#N/A'"):
        read(buffer.getvalue())


@pytest.mark.parametrize("date_1904", [False, True])
def test_times_from_midnight_on(read, date_1904):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "date_1904": date_1904}) as workbook:
        sheet, style = workbook.add_worksheet(), workbook.add_format({"num_format": "hh:mm"})
        sheet.write_row(0, 0, ["name", "start", "end"])
        for row, (name, start, end) in enumerate([("a", 22, 24), ("b", 23, 25.5), ("c", 25, 26)], 1):
            sheet.write_row(row, 0, [name, start / 24, end / 24], style)
    assert summary(read(buffer.getvalue(), format="intervals")) == "a-b b-c"
