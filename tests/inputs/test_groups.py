"""Groups and memberships, as registrars and teachers keep them."""

import itertools

import numpy as np
import pytest

from mkcs_exact.inputs.tables.readers import groups as cliques
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import labeled_edges, summary, table

EXAMS = "Art-Bio Art-Chem Bio-Chem Chem-Law"
LONG_NAMES = "Bio-Chem Bio-Fine Art Chem-Fine Art Chem-Law"
NUMBERS = "1-2 1-3 2-3 3-4"


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", EXAMS),
        ("STUDENT;EXAM1;EXAM2;EXAM3\nAnn;Art;Bio;Chem\nBob;;Chem;Law\n", EXAMS),
        ("Name,First choice,Second choice,Third choice\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", EXAMS),
        ("Pupil,Year,Option A,Option B,Option C\nAnn,10,Art,Bio,Chem\nBob,10,Chem,Law,-\n", EXAMS),
        ("ID,First name,Last name,Course 1,Course 2,Course 3\n1,A,X,Art,Bio,Chem\n2,B,X,Chem,Law,\n", EXAMS),
        ("Schüler;Fach 1;Fach 2;Fach 3\nAnn;Art;Bio;Chem\nBob;Chem;Law;\n", EXAMS),
        ("Exam 1,Exam 2,Exam 3\nArt,Bio,Chem\nChem,Law,\n", EXAMS),
        ("Exam 1,Exam 2,Exam 3,Student\nArt,Bio,Chem,Ann\nChem,Law,,Bob\n", EXAMS),
        ("1st exam,2nd exam,3rd exam\nArt,Bio,Chem\nChem,Law,\n", EXAMS),
        ("student,exams\nAnn,Art,Bio,Chem\nBob,Chem,Law\n", EXAMS),
        ("Ann - Art, Bio, Chem\nBob - Chem, Law\n", EXAMS),
        ("Ann = {Art, Bio, Chem}\nBob = {Chem, Law}\n", EXAMS),
        ("Ann -> Art Bio Chem\nBob -> Chem Law\nCy ->\n", EXAMS),
        ("Art - Bio - Chem\nChem - Law\n", EXAMS),
        ("Art + Bio + Chem\nChem + Law\n", EXAMS),
        ("student,exams,,\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", EXAMS),
        ('student,exams\nAnn,"Art, Bio, Chem"\nBob,"Chem, Law"\n', EXAMS),
        ("student,exams\nAnn,Art;Bio;Chem\nBob,Chem;Law\n", EXAMS),
        ("student;exams\nAnn;Art,Bio,Chem\nBob;Chem,Law\n", EXAMS),
        ("student,exams\nAnn,Art|Bio|Chem\nBob,Chem|Law\n", EXAMS),
        ("student,exams\nAnn,Art/Bio/Chem\nBob,Chem/Law\n", EXAMS),
        ("student,exams\nAnn,Art + Bio + Chem\nBob,Chem + Law\n", EXAMS),
        ("student,exams\nAnn,Art Bio Chem\nBob,Chem Law\n", EXAMS),
        ('student,exams\nAnn,"Art\nBio\nChem"\nBob,"Chem\nLaw"\n', EXAMS),
        ("student,exams\nAnn,\"['Art', 'Bio', 'Chem']\"\nBob,\"['Chem', 'Law']\"\n", EXAMS),
        ("student,email,exams\nAnn,a@x.org,Fine Art; Bio; Chem\nBob,b@x.org,Chem; Law\n", LONG_NAMES),
        ("Timestamp,Who,Which talks?\n1/2/31 9:00,Ann,Art;Bio;Chem\n1/2/31 9:05,Bob,Chem;Law\n", EXAMS),
        ("committee,people\nAudit,Art;Bio;Chem\nSafety,Chem;Law\n", EXAMS),
        ("Exams in June\n\nStudent,Exam 1,Exam 2,Exam 3\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", EXAMS),
        (",Student,Exam 1,Exam 2,Exam 3\n0,Ann,Art,Bio,Chem\n1,Bob,Chem,Law,\n", EXAMS),
        ("Student,Art,Bio,Chem,Law\nAnn,x,x,x,\nBob,,,x,x\n", EXAMS),
        ("Student,Art,Bio,Chem,Law\n1,1,1,1,0\n2,0,0,1,1\n", EXAMS),
        (",Art,Bio,Chem,Law\nAnn,1,1,1,0\nBob,0,0,1,1\n", EXAMS),
        ("Art,Bio,Chem\nChem,Law\n", EXAMS),
        ("Art Bio Chem\nChem Law\n", EXAMS),
        ("Fine Art, Bio, Chem\nChem, Law\n", LONG_NAMES),
        ("Fine Art\tBio\tChem\nChem\tLaw\n", LONG_NAMES),
        ("Ann: Fine Art, Bio, Chem\nBob Lee: Chem, Law\n", LONG_NAMES),
        ("Ann: Art Bio Chem\nBob: Chem Law\n", EXAMS),
        ("S1,Art,Bio,Chem\nS2,Chem,Law\n", EXAMS),
        ("s1 Art Bio Chem\ns2 Chem Law\n", EXAMS),
        ("Student 1,Art,Bio,Chem\nStudent 2,Chem,Law\n", EXAMS),
        ("1001,Art,Bio,Chem\n1002,Chem,Law\n", EXAMS),
        ('Ann,"Art, Bio, Chem"\nBob,"Chem, Law"\n', EXAMS),
        ("Ann\tArt, Bio, Chem\nBob\tChem, Law\n", EXAMS),
        ("{Art, Bio, Chem}\n{Chem, Law}\n", EXAMS),
        ('[["Art", "Bio", "Chem"], ["Chem", "Law"]]', EXAMS),
        ('{"Ann": ["Art", "Bio", "Chem"], "Bob": ["Chem", "Law"]}', EXAMS),
        ("1 2 3\n3 4\n", NUMBERS),
        ("1 2 3\n3 4\n5\n", NUMBERS + " 5"),
        ("0001 0002 0003\n0003 0004\n", "0001-0002 0001-0003 0002-0003 0003-0004"),
        ("student,exam1,exam2,exam3\n1,1,2,3\n2,3,4,\n", NUMBERS),
        ("student,exam1,exam2,exam3\n1,1.0,2.0,3.0\n2,3.0,4.0,\n", NUMBERS),
        ("student,exams\n1,1 2 3\n2,3 4\n", NUMBERS),
        ("student,courses\nAnn,CS 101\nBob,CS 101; MA 201\n", "CS 101-MA 201"),
        ("student,exam1,exam2\nAnn,Art,Bio\nBob,Law,\nCy,,\n", "Art-Bio Law"),
        ("student,exam1,exam2\nAnn,Art,Bio\nAnn,Chem,Law\n", "Art-Bio Chem-Law"),
        ("Student,Exams taken,Exam 1,Exam 2,Exam 3\nAnn,3,Art,Bio,Chem\nBob,2,Chem,Law,\n", EXAMS),
        ("Student,Major,Minor,Elective\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", EXAMS),
        ("Match,Home,Away\nM1,Art,Bio\nM2,Bio,Chem\n", "Art-Bio Bio-Chem"),
    ],
)
def test_groups(read, text, graph):
    assert summary(read(text, ".txt", format="groups")) == graph


@pytest.mark.parametrize(
    ("text", "options", "graph"),
    [
        ("student,exam\nAnn,Art\nAnn,Bio\nBob,Chem\nAnn,Chem\nBob,Law\n", {}, EXAMS),
        ("Ann,Art\nAnn,Bio\nAnn,Chem\nBob,Chem\nBob,Law\n", {}, EXAMS),
        ("s1 Art\ns1 Bio\ns1 Chem\ns2 Chem\ns2 Law\n", {}, EXAMS),
        ("Bob,Law\nAnn,Art\nAnn,Bio\nAnn,Chem\nBob,Chem\n", {}, EXAMS),
        ("Matrikel;Prüfung\nAnn;Art\nAnn;Bio\nAnn;Chem\nBob;Chem\nBob;Law\n", {}, EXAMS),
        ("Who,What\nAnn,Art\nAnn,Bio\nAnn,Chem\nBob,Chem\nBob,Law\n", {}, EXAMS),
        ("member,group\nArt,g\nBio,g\nChem,g\nChem,h\nLaw,h\n", {}, EXAMS),
        ("student,exam\nAnn,Art\n,Bio\n,Chem\nBob,Chem\n,Law\n", {}, EXAMS),
        ("Student ID,Name,Course code\n7,A,Art\n7,A,Bio\n7,A,Chem\n9,A,Chem\n9,A,Law\n", {}, EXAMS),
        ("id,student,course,grade\n1,A,Art,1\n2,A,Bio,1\n3,A,Chem,2\n4,B,Chem,1\n5,B,Law,3\n", {}, EXAMS),
        ("1 1\n1 2\n1 3\n2 3\n2 4\n", {}, NUMBERS),
        ("exam,student\nArt,A\nBio,A\nChem,A\nChem,B\nLaw,B\n", {"columns": "student,exam"}, EXAMS),
        ("s,e,term\nA,Art,1\nA,Bio,1\nA,Law,2\n", {"columns": "s,e", "where": "term=1"}, "Art-Bio"),
        ("student,exam\nAnn,Fine Art\nAnn,Bio\nAnn,Chem\nBob,Chem\nBob,Law\nBob,Law\n", {}, LONG_NAMES),
        ("student,exam\nAnn,Art;Bio;Chem\nBob,Chem;Law\n", {}, EXAMS),
        ('student,exam\nA,"Law, Part 1"\nA,"Law, Part 2"\n', {}, "Law, Part 1-Law, Part 2"),
        ("student,exam\nA,Art\nA,Art History\nB,History\nB,Art\n", {}, "Art-Art History Art-History"),
    ],
)
def test_memberships(read, text, options, graph):
    assert summary(read(text, ".txt", format="memberships", **options)) == graph


def test_every_number_of_a_stu_file_is_an_exam(read):
    lines = "".join(f"{first:04} 0020\n" for first in range(1, 11))
    for options in ({}, {"format": "groups"}):
        graph = read(lines, ".stu", **options).graph
        assert (graph.n, graph.edge_count) == (11, 10)


def test_a_column_that_may_hold_members_is_not_dropped_in_silence(read):
    instance = read("Team,Lead,Member 1,Member 2\nT1,Ann,Bob,Cy\nT2,Dan,Cy,Eve\n", format="groups")
    assert instance.warnings == ("column 'Lead' is left out; --columns picks the members",)


def test_a_first_column_in_doubt_names_the_option(read):
    text = "Ann,Art,Bio\nBob,Bio,Law\n"
    assert any("--columns" in warning for warning in read(text, format="groups").warnings)
    assert summary(read(text, format="groups", columns="2..")) == "Art-Bio Bio-Law"
    assert read(text, format="groups", columns="1..").graph.n == 5


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("student,exam\n", "groups", "no members"),
        ("student,exam\n,Art\nA,Law\n", "memberships", "line 2: .* names no group"),
        ("Art\nBio\n", "memberships", "two columns"),
        ("a,b,c\nd,e\nf,g,h,i\n", "memberships", "--format groups"),
    ],
)
def test_refusals(read, text, format, message):
    with pytest.raises(InputError, match=message):
        read(text, format=format)


@pytest.mark.parametrize("at_once", [10, 10**6])
def test_large_groups_give_each_pair_once(read, monkeypatch, at_once):
    monkeypatch.setattr(cliques, "_PAIRS_AT_ONCE", at_once)
    random = np.random.default_rng(0)
    groups = [random.choice(40, random.integers(1, 9), replace=False).tolist() for _ in range(30)] * 2
    expected = {frozenset(pair) for group in groups for pair in itertools.combinations(group, 2)}
    assert labeled_edges(read(table(groups), format="groups")) == expected
