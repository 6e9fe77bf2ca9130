"""Whatever a file holds, reading it gives a graph or an InputError of one line."""

import json
import random
from io import StringIO

import pytest

from mkcs_exact.inputs.common.reading import BUILT_FORMATS
from mkcs_exact.inputs.loading import load
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import table

HEADINGS = [
    "name",
    "id",
    "from",
    "to",
    "start",
    "end",
    "x",
    "y",
    "lat",
    "lon",
    "weight",
    "colors",
    "required",
    "neighbors",
    "Exam 1",
    "Exam 2",
    "student",
    "day",
    "date",
    "duration",
    "a",
    "b",
    "V1",
    "V2",
    "conflict",
    "graph",
    "vertex",
    "",
]
KINDS = [
    kind.split("|")
    for kind in (
        "0|1|2|3",
        "a|b|c|Fine Art",
        "1|2.0|-1|0,5|1,000|1e400|1e-9999|007|٣|²|" + "9" * 40,
        "9:00|10:30|1pm|noon|25:61|9-11am|9:00-10:00|Mon|MWF",
        "2031-02-01|1/2/31|31.12.2031|0000-00-00|9999-12-31 23:59|Jan 5|2031-01-01T09:00Z",
        "a b|a, b|1 2|1;2|[1, 2]|[]|(a|a/b|a:2|a-b|,",
        '|-|NA|yes|no|x|none| |\n|#|"|{}|\x1f',
        "59.9|10.75|59°54'N|91|1.2.3°",
    )
]
OPTIONS = {
    "header": [True, False],
    "columns": ["1,2", "2,3", "1,2,3", "2..", "1", "name,start,end", "a,b"]
    + ["name=1+2,times=3", "start=1,length=2,day=3", "group=1,members=2..", "groups=2", "marks=2.."]
    + ["source=1+2,target=3", "neighbors=2..", "entries=2..", "lat=1,lon=1", "colors=2,size=3", "day=1"],
    "where": ["1>0", "2!=a", "weight<=2", "start<10:00", "3=yes"],
    "weight": [True, "weight", "x"],
    "vertices": [0, 5],
}
TOKENS = {
    "graph {": 'a|b|--|->|{|}|[|]|=|;|,|:|"|<|>|subgraph|node|label|pos|weight|\n|}',
    "graph [": 'node [|edge [|id|source|target|label|weight|1|2|"a"|]|] ]|\n',
    "*Vertices 2\n": '1|2|0|"a"|"|weight|\n|\n|\n*Edges\n|\n*Matrix\n|\n*Arcslist\n|\n*Vertices 2 1\n',
    "a: b\n": "a|b|1|:|: |,|;|-|->|- |[|]|#|\n|\n|\n\n",
    "2\n": "1|2|0|a|#|{}|\n|\n|\n",
    "<gexf><graph>": '<node id="a"/>|<node id="b">|</node>|<edge source="a" target="b"/>|<attvalue/>'
    '|<attributes><attribute id="0"/></attributes>|<default>1</default>|<position/>|</graph></gexf>',
}


def random_rows(draw):
    kinds = draw.choices(KINDS, k=draw.randint(1, 5))
    rows = [draw.choices(HEADINGS, k=len(kinds))] * (draw.random() < 0.7)
    for _ in range(draw.randint(0, 6)):
        row = [draw.choice(kind if draw.random() < 0.95 else draw.choice(KINDS)) for kind in kinds]
        rows.append(row if draw.random() < 0.9 else row[: draw.randrange(5)] + row[: draw.randrange(2)])
    return rows


def random_options(draw):
    options = {name: draw.choice(values) for name, values in OPTIONS.items() if draw.random() < 0.1}
    options["format"] = draw.choice([None, None, None, "adjlist", "csv", "matrix", *BUILT_FORMATS])
    return options | ({"within": draw.choice([1, "2km"])} if options["format"] == "points" else {})


def random_value(draw, depth=0):
    size = draw.randint(0, 4)
    if depth > 2 or (depth and draw.random() < 0.3):
        return draw.choice([0, 1, 2, 0.5, "a", "0", "", None, True, float("nan"), 10**400])
    if draw.random() < 0.5:
        return [random_value(draw, depth + 1) for _ in range(size)]
    keys = [
        "nodes",
        "links",
        "id",
        "source",
        "target",
        "start",
        "end",
        "lat",
        "a",
        "0",
        "1",
        "weight",
        "data",
        "adjacency",
        "elements",
        "pos",
    ]
    return {draw.choice(keys): random_value(draw, depth + 1) for _ in range(size)}


def tables(read, draw):
    text = table(random_rows(draw), delimiter=draw.choice(",,;\t "))
    return read(text, draw.choice(["", ".csv", ".adjlist"]), **random_options(draw))


def vertex_tables(read, draw):
    rows = [["vertex", *draw.choices(["weight", "colors", "required", ""], k=2)], *random_rows(draw)]
    return read("a b\n", vertex_table=StringIO(table(rows)))


def texts(read, draw):
    start = draw.choice(list(TOKENS))
    text = start + " ".join(draw.choices(TOKENS[start].split("|"), k=draw.randint(0, 14)))
    return read(text, draw.choice(["", "", ".gal", ".lgl", ".sif", ".adjlist"]), weight=True)


def json_texts(read, draw):
    return read(json.dumps(random_value(draw)), **random_options(draw) if draw.random() < 0.3 else {})


def features(read, draw):
    def position():
        return [draw.randint(0, 2), draw.randint(0, 2)] if draw.random() < 0.98 else random_value(draw, 1)

    kind, depth = draw.choice([("Point", 0), ("MultiPoint", 1), ("Polygon", 2), ("MultiPolygon", 3)])

    def nested(depth):
        return (
            [nested(depth - 1) for _ in range(draw.choice([1, 2] if depth > 1 else [4]))]
            if depth
            else position()
        )

    listed = [
        {"geometry": {"type": kind, "coordinates": nested(depth)}, "properties": random_value(draw, 1)}
        for _ in range(draw.randint(1, 3))
    ]
    source = {"type": "FeatureCollection", "features": listed}
    return read(json.dumps(source), within=None if depth > 1 else "200km")


def columns_in_memory(read, draw):
    rows = random_rows(draw)
    return load({cells[0]: cells[1:] for cells in zip(*rows, strict=False)}, **random_options(draw))


@pytest.mark.parametrize("attempt", [tables, vertex_tables, texts, json_texts, features, columns_in_memory])
def test_only_graphs_and_input_errors(read, attempt):
    graphs = 0
    for seed in range(400):
        try:
            instance = attempt(read, random.Random(seed))
        except InputError as error:
            assert str(error).isprintable(), seed
        else:
            assert len(set(instance.labels)) == instance.graph.n, seed
            graphs += 1
    assert 10 < graphs < 390
