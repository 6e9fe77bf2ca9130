"""Places in the plane and on the earth."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mkcs_exact.support.errors import InputError
from tests.inputs.writers import labeled_edges, summary, table

PATH = "A-B B-C"
# At 60 degrees north, B is 167 m east of A, and C is 167 m north of B.
ON_EARTH = "name,lat,lon\nA,60,10\nB,60,10.003\nC,60.0015,10.003\n"


@pytest.mark.parametrize(
    ("text", "within"),
    [
        ("name,x,y\nA,0,0\nB,1,0\nC,2,0\n", 2),
        ("name,x,y\nA,0.1,0\nB,0.2,0\nC,0.3,0\n", 0.2),
        ("Name;X;Y\nA;0,1;0\nB;0,2;0\nC;0,3;0\n", "0,2"),
        ("A 0 0\nB 1 0\nC 2 0\n", 1.5),
        ("x,y,site,height\n0,0,A,9\n1,0,B,8\n2,0,C,7\n", 1.5),
        ("site,east,north\nA,0,0\nB,1,0\nC,2,0\n", 1.5),
        ("site,col,row\nA,0,0\nB,1,0\nC,2,0\n", 1.5),
        ("name,x (km),y (km)\nA,0,0\nB,1,0\nC,2,0\n", "1500m"),
        ("name,x_m,y_m\nA,0,0\nB,100,0\nC,200,0\n", "0.15km"),
        ("name,x,y\nA,0,0\nB,150,0\nC,300,0\n", "200m"),
        ("name,x,y\nA,0,0\nB,10,0\nC,20,0\n", "15m"),
        ("name,Easting,Northing\nA,500000,6600000\nB,500150,6600000\nC,500300,6600000\n", "0.2km"),
        *[(ON_EARTH, within) for within in ("200m", "0.2km", "0,2 KM", "200 meters", "0.125mi", "650ft")],
        ("Longitude,Latitude,Station\n10,60,A\n10.003,60,B\n10.003,60.0015,C\n", "200m"),
        ("NAME;LNG;LAT\nA;10;60\nB;10,003;60\nC;10,003;60,0015\n", "200m"),
        ("stop_id,stop_lat,stop_lon\nA,60,10\nB,60,10.003\nC,60.0015,10.003\n", "200m"),
        ("ap,ap_lon,ap_lat,floor\nA,10,60,1\nB,10.003,60,2\nC,10.003,60.0015,3\n", "200m"),
        ("Ort;Länge;Breite\nA;10;60\nB;10,003;60\nC;10,003;60,0015\n", "200m"),
        ("name,Lat (°N),Long (°E)\nA,60,10\nB,60,10.003\nC,60.0015,10.003\n", "200m"),
        ("A,60,10\nB,60,10.003\nC,60.0015,10.003\n", "200m"),
        ('name,place\nA,"60, 10"\nB,"60, 10.003"\nC,"60.0015, 10.003"\n', "200m"),
        ("name,lon/lat\nA,10 60\nB,10.003 60\nC,10.003 60.0015\n", "200m"),
        ("WKT,name\nPOINT (10 60),A\nPOINT (10.003 60),B\nPOINT (10.003 60.0015),C\n", "200m"),
        ("name,GPS\nA,10°E 60°N\nB,10.003°E 60°N\nC,10.003°E 60.0015°N\n", "200m"),
        ('name,at\nA,"(0, 0)"\nB,"(1, 0)"\nC,"(2, 0)"\n', 1.5),
        ("name,lat,lon\nA,60°S,10°W\nB,-60,10°0'10.8\"W\nC,60.0015 S,W 10.003\n", "200m"),
        ("name,lat,lon\nA,0,179.999\nB,0,-179.9995\nC,0,-179.998\n", "200m"),
    ],
)
def test_points(read, text, within):
    instance = read(text, format="points", within=within)
    assert summary(instance) == PATH
    assert instance.positions.shape == (3, 2)


def test_columns_and_rules(read):
    text = "a,b,c,d,weight,required\n0,0,A,0,2.5,x\n0,1,B,0,1,\n0,2,C,0,1,\n"
    instance = read(text, format="points", within=1.5, columns="c,b,d")
    assert (summary(instance), instance.total_weight, instance.required) == (PATH, 4.5, {0})


@pytest.mark.parametrize(
    ("text", "within", "message"),
    [
        (ON_EARTH, None, "needs --within"),
        (ON_EARTH, 200, "needs a unit"),
        (ON_EARTH, "2 parsecs", "takes a distance"),
        (ON_EARTH, "-1m", "takes a distance"),
        ("name,lat,lon\nA,95,0\n", "1m", "line 2: expected a latitude"),
        ("name,x,y\nA,0,0\nB,1,\n", 1, "line 3: .* has no y"),
        ("name,x,y\nA,0,0\nB,nan,0\n", 1, "line 3: expected a number"),
        ("name,x,y\nA,10.7501,59.9104\nB,10.7533,59.9112\n", "200m", "no known unit"),
        ("name,a,b,c\nA,1,2,3\n", 1, "--columns name,x,y"),
    ],
)
def test_refusals(read, text, within, message):
    with pytest.raises(InputError, match=message):
        read(text, format="points", within=within)


@given(st.lists(st.tuples(st.integers(-6, 6), st.integers(-6, 6)), min_size=1, max_size=9), st.integers(0, 6))
def test_distances_agree_with_every_pair(read, points, within):
    rows = [(f"v{place}", x / 10, y / 10) for place, (x, y) in enumerate(points)]
    expected = {
        frozenset((f"v{i}", f"v{j}"))
        for (i, p), (j, q) in itertools.combinations(enumerate(points), 2)
        if (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 < within**2
    }
    assert labeled_edges(read(table([("name", "x", "y"), *rows]), within=within / 10)) == expected
