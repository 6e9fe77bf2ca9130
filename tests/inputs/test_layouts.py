"""The user can state any layout, always sees the one that was used, and hears of what it leaves out."""

import argparse
import io
import re

import pandas as pd
import pytest

from mkcs_exact import load, solve
from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.inputs.common.wording import for_python
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import summary

EXAMS = "Art-Bio Art-Chem Bio-Chem Chem-Law"
SECTIONS = "Code,Part of,Days,Opens,Shuts,Room\nA,x,MW,9:00,10:00,1\nA,y,W,9:30,11:00,2\nB,x,F,9:00,10:00,1\n"
ROSTER = "Course,Teacher,P,Q\nArt,T,Ann,\nBio,U,Ann,\nChem,T,Ann,Bob\nLaw,U,Bob,\n"


@pytest.mark.parametrize(
    ("text", "columns", "graph"),
    [
        (SECTIONS, "name=Code+Part of,day=Days,start=Opens,end=Shuts", "A x-A y B x"),
        (SECTIONS, "End = 5, START = 4, days = 3, name = 1 + 2", "A x-A y B x"),
        (SECTIONS, {"name": ["Code", "Part of"], "day": "Days", "start": 4, "end": 5}, "A x-A y B x"),
        (ROSTER, "member=Course,groups=P..Q", EXAMS),
        (ROSTER, "name=Course,group=3..", EXAMS),
        ("who,a,note,b,c\nAnn,Art,?,Bio,Chem\nBob,Chem,?,Law,\n", "members=a,b..c", EXAMS),
        ("s,c,n\nAnn,Art,1\nAnn,Art,2\nBob,Law,1\n", "group=s,member=c+n", "Art 1-Art 2 Law 1"),
        ("f,p,g,q\nA,1,B,1\nA,2,B,1\n", "source=f+p,target=g+q", "A 1-B 1 A 2-B 1"),
        ("n,C++,b=c\n1,x,y\n2,y,z\n", "C++,b=c", "x-y y-z"),
        ("area,next,id\n7,b;c,a\n8,c,b\n", "name=id,neighbors=next", "a-b a-c b-c"),
        ("id,size,a,b,c\na,4,0,1,0\nb,5,1,0,0\nc,6,0,0,0\n", "name=id,entries=a..c", "a-b c"),
    ],
)
def test_roles_state_a_layout_and_imply_its_format(read, text, columns, graph):
    assert summary(read(text, ".csv", columns=columns)) == graph


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("nmae=Code,start=4,end=5", "'nmae' is no role: choose from name, day"),
        ("name=Code,start=4,end=5,x=6", "x= does not fit"),
        ("Code,start=4,end=5", "a role for every column"),
        ("name=,start=4,end=5", "takes columns or roles"),
        ("name=Code+Prat,start=4,end=5", "no column is called 'Prat'"),
    ],
)
def test_wrong_roles(read, columns, message):
    with pytest.raises(InputError, match=message):
        read(SECTIONS, ".csv", columns=columns)


@pytest.mark.parametrize(
    ("text", "options", "line"),
    [
        (
            "Course,Section,Days,Start,End,Room\nA,1,MW,9:00,10:00,R\nA,2,W,9:30,11:00,R\n",
            {"format": "intervals"},
            "name=Course+Section, day=Days, start=Start, end=End; left out: Room",
        ),
        (
            "Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n",
            {"format": "groups"},
            "name=Student, members=Exam 1..Exam 3; left out: none",
        ),
        (
            'course,periods\nArt,"M1,M2"\nBio,"M2,T1"\nLaw,T1\n',
            {"format": "memberships", "columns": "periods,course"},
            "groups=periods, member=course; left out: none",
        ),
        (
            "name,lon/lat\nA,10 60\nB,10.001 60\n",
            {"within": "200m"},
            "name=name, longitude=lon/lat, latitude=lon/lat; left out: none",
        ),
        ("km,from,to\n1,a,b\n2,b,c\n", {}, "source=from, target=to; left out: km"),
        ("zip,neighbors\n1,2 3\n2,3\n", {}, "name=zip, neighbors=neighbors; left out: none"),
        (",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n", {}, "name=1, entries=a..c; left out: none"),
    ],
)
def test_the_line_that_is_shown_states_the_layout(read, text, options, line):
    found = read(text, ".csv", **options)
    assert str(found.layout) == line
    stated = read(text, ".csv", **options | {"columns": line.partition(";")[0]})
    assert (summary(stated), str(stated.layout)) == (summary(found), line)


@pytest.mark.parametrize(
    ("text", "options", "read_as"),
    [
        ("name,x,y,channels\nA,0,0,1 6\nB,1,0,6\n", {"within": 2}, "colors"),
        ("name,start,end,Possible rooms\nA,1,3,N;S\nB,2,4,N\n", {"format": "intervals"}, "colors"),
        ("exam,neighbors,slots\na,b c,1\nb,c,2\nc,,3\n", {}, "colors"),
        ("student,exam,weight\nA,x,2\nA,y,3\nB,x,2\n", {"format": "memberships"}, "weight"),
        ("student,course,section\nA,x,1\nA,y,1\nB,x,2\n", {"format": "memberships"}, "members"),
        ("unit,lab,start,end\nA,x,1,3\nA,y,2,4\nB,x,2,5\n", {"format": "intervals"}, "vertex"),
        ("talk,Conf day,from,to\na,1,9:00,10:00\nb,2,9:00,10:00\n", {"format": "intervals"}, "day"),
        (ROSTER, {"format": "memberships", "columns": "P,Course"}, "groups"),
        ("s,a,b\nA,x,y\nB,y,z\nC,z,x\n", {"format": "groups", "columns": "a"}, "members"),
        ("FID1,ID1,FID2,ID2\nA,1,B,1\nA,2,B,2\n", {"columns": "ID1,ID2"}, "end"),
        (
            "name,start,end,lab start,lab end\nA,9:00,10:00,13:00,14:00\nB,9:30,11:00,14:00,15:00\n",
            {"format": "intervals"},
            "start",
        ),
    ],
)
def test_a_column_that_is_left_out_is_named_with_the_option_that_reads_it(read, text, options, read_as):
    first = read(text, ".csv", **options)
    advice = re.search(r"--columns '([^']*=[^']*)'", " ".join(first.warnings))
    second = read(text, ".csv", **options | {"columns": advice[1]})
    assert read_as in [second.layout.used.get(column) for column in first.layout.left_out]


def test_a_vertex_table_takes_roles_too(read):
    def table():
        return io.StringIO("exam,seats,slots\na,30,1 2\nb,20,2\n")

    assert "colors=slots" in " ".join(read("a b\n", vertex_table=table()).warnings)
    instance = read("a b\n", vertex_table=table(), columns="vertex=exam,size=seats,colors=slots")
    assert (instance.sizes, instance.allowed[0].names, instance.warnings) == ([30, 20], ("1", "2"), ())
    assert str(instance.vertex_layout) == "name=exam, colors=slots, size=seats; left out: none"


@pytest.mark.parametrize(
    ("text", "format", "graph"),
    [
        ("n,Month,Day,Start,End\na,Jan,3,9:00,10:00\nb,Feb,3,9:00,10:00\n", "intervals", "a b"),
        ("n,DOW,Start,End\na,1,9:00,10:00\nb,2,9:00,10:00\n", "intervals", "a b"),
        ("n,Start,End,AM/PM\na,9:00,10:00,AM\nb,9:00,10:00,PM\n", "intervals", "a b"),
        ("n,Start,End,TZ\na,9:00,10:00,UTC\nb,9:00,10:00,EST\n", "intervals", "a b"),
        ("Student,Exam 1,Exam 2\nAnn,a,b\nAnn,c,\nBob,a,\n", "groups", "a-b a-c b-c"),
    ],
)
def test_following_the_advice_gives_the_graph_that_is_meant(read, text, format, graph):
    first = read(text, ".csv", format=format)
    assert summary(first) != graph
    advice = re.search(r"(?:--format (\w+) )?--columns '([^']*)'", " ".join(first.warnings))
    assert summary(read(text, ".csv", format=advice[1] or format, columns=advice[2])) == graph


def test_a_filter_renames_no_vertex(read):
    text = "Subject,Number,Sec,Start,End\nCS,101,1,1,3\nCS,101,2,2,4\nCS,102,1,2,4\nMA,101,1,5,6\n"
    kept = read(text, format="intervals", where=["Subject=CS", "Sec=1"])
    assert summary(kept) == "CS 101 1-CS 102 1"
    assert "; rows by Subject, Sec; " in str(kept.layout)


def test_repeated_options_add_up_and_a_capacity_asks_for_sizes(tmp_path, capsys):
    (tmp_path / "s.csv").write_text("n,a,b,Enrolled\nx,1,3,30\ny,2,4,20\nz,0,9,5\n")
    parser = argparse.ArgumentParser()
    add_graph_arguments(parser)
    parser.set_defaults(capacity="40")
    options = ["--columns", "start=a", "--columns", "end=b", "--where", "a>0", "--where", "b>0"]
    assert summary(load_graph(parser.parse_args([str(tmp_path / "s.csv"), *options]))) == "x-y"
    assert "--size 'Enrolled' reads it" in capsys.readouterr().err


def test_every_where_must_hold(read):
    text = "student,year,term,course\nA,1,1,x\nA,1,1,y\nA,1,2,z\nB,2,1,x\nB,2,1,w\n"
    both = read(text, format="memberships", where=["year=1", "term=1"])
    assert (summary(both), both.warnings) == ("x-y", ())
    assert "--where 'year=1'" in read(text, format="memberships", where="term=1").warnings[0]
    assert summary(read("a,b,r\n1,2,5\n2,3,7\n3,4,9\n", where=["r>5", "r<9"])) == "2-3"
    with pytest.raises(InputError, match="no row passes --where 'year=2' and 'term=2'"):
        read(text, format="memberships", where=["year=2", "term=2"])


@pytest.mark.parametrize("others", ["N_SNP,IBS0,Kinship", "distance"])
def test_no_advice_drops_the_pairs_with_a_zero_that_may_be_the_closest(read, others):
    values = [["500", "0.0000", "0.25"], ["510", "0.0000", "0.24"], ["520", "0.0100", "0.12"]]
    rows = [",".join([f"p{i}", f"p{i + 1}", *(x if "," in others else x[1:2])]) for i, x in enumerate(values)]
    assert "!=" not in " ".join(read("\n".join([f"ID1,ID2,{others}", *rows]), ".csv").warnings)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("FID1 ID1 FID2 ID2 K\nA a B b 0.1\nA c C d 0.2\n", "'ID1,ID2'"),
        ("#FID1\tIID1\tFID2\tIID2\tK\nA\ta\tB\tb\t0.1\nA\tc\tC\td\t0.2\n", "'IID1,IID2'"),
        ("Family A,Person A,Family B,Person B\nA,1,B,1\nA,2,C,1\n", "source=Family A[+]Person A"),
    ],
)
def test_families_are_not_taken_for_their_members(read, text, advice):
    with pytest.raises(InputError, match=advice):
        read(text, ".kin0")


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--format points --within D builds", "format='points' within=D builds"),
        ("--header no reads it; --header yes skips it", "header=False reads it; header=True skips it"),
        ("--where 'n!=0' or --columns 2,3", "where='n!=0' or columns='2,3'"),
        ("'--format csv' is odd; --vertices 4 adds", "'--format csv' is odd; vertices=4 adds"),
        ("the row's --vertex-table (--sheet picks)", "the row's vertex_table= (sheet= picks)"),
    ],
)
def test_messages_for_python(flags, arguments):
    assert for_python(flags) == arguments


def test_python_callers_see_no_flags():
    with pytest.raises(InputError, match="format='intervals'") as caught:
        load(pd.DataFrame({"name": ["a", "b"], "start": ["9:00", "9:30"], "end": ["10:00", "11:00"]}))
    assert "--" not in str(caught.value)
    with pytest.warns(UserWarning, match="vertices=4 adds"):
        solve(io.StringIO("1 2\n2 4\n"), 1)
