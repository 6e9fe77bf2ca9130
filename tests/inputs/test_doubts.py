"""Tables that 1.0.0 took for another graph: each is read right, or refused with the option to use."""

import argparse
import csv

import pytest

from mkcs_exact.cli.graph_arguments import add_graph_arguments, load_graph
from mkcs_exact.inputs.loading import load
from mkcs_exact.support.errors import InputError
from tests.inputs.writers import summary
from tests.oracle import brute_force

NAMES = "Art-Bio Art-Chem Bio-Chem Chem-Law"
LONG_NAMES = "Bio-Chem Bio-Fine Art Chem-Fine Art Chem-Law"
NUMBERS = "1-2 1-3 2-3 3-4"
EVERY_PAIR = "a,b,{}\nArt,Bio,{y}\nArt,Chem,{y}\nArt,Law,{n}\nBio,Chem,{y}\nBio,Law,{n}\nChem,Law,{y}\n"


@pytest.mark.parametrize(
    ("suffix", "text", "graph"),
    [
        (".csv", "zip,neighbors\n1,2 3\n2,1 3\n3,1 2 4\n4,3\n", NUMBERS),
        (".csv", "Art,Bio Chem\nBio,Chem\nChem,Law\nLaw,\n", NAMES),
        (".csv", "Art,Bio;Chem\nBio,Art;Chem\nChem,Art;Bio;Law\nLaw,Chem;\n", NAMES),
        (".csv", "exam,N1,N2,N3\na,b,c,d\nb,a,,\nc,a,,\nd,a,,\n", "a-b a-c a-d"),
        (".csv", "from,to\nx,x y\nx,y z\ny,z\nz y,x\n", "x-x y x-y z x-z y y-z"),
        (".csv", "Decor 1,Marc 2\nMarc 2,Decor 3\n", "Decor 1-Marc 2 Decor 3-Marc 2"),
        (".csv", "1,2 3\n2,3\n3,4\n", NUMBERS),
        (".csv", "id;adj\n1;2,3\n2;1,3\n3;1,2,4\n4;3\n", NUMBERS),
        (".csv", 'id,adj\n1,"2,3"\n2,3\n3,4\n4,\n', NUMBERS),
        (".csv", "id,touches\n1,2;3\n2,1;3\n3,1;2;4\n4,3\n", NUMBERS),
        (".csv", "id,touches\n1,2|3\n2,1|3\n3,1|2|4\n4,3\n", NUMBERS),
        (".csv", "id,touches\n1,2/3\n2,1/3\n3,1/2/4\n4,3\n", NUMBERS),
        (".csv", "id,neighbors\n1,2-3\n2,1-3\n3,1-2-4\n4,3\n", NUMBERS),
        (".csv", 'id,neighbors\n1,"[2, 3]"\n2,"[1, 3]"\n3,"[1, 2, 4]"\n4,[3]\n5,[]\n', NUMBERS + " 5"),
        (".csv", "id,name,area,neighbors\n1,a,0.5,2 3\n2,b,7,1 3\n3,c,9,1 2 4\n4,d,1,3\n", NUMBERS),
        (".csv", "id,count,neighbors\n1,2,2 3\n2,2,1 3\n3,3,1 2 4\n4,1,3\n", NUMBERS),
        (".csv", "id,neighbors\n1,2,3\n2,1,3\n3,1,2,4\n4,3\n", NUMBERS),
        (".csv", "neighbors,id\n2 3,1\n1 3,2\n1 2 4,3\n3,4\n", NUMBERS),
        (".tsv", "id\tneighbors\n1\t2 3\n2\t1 3\n3\t1 2 4\n4\t3\n", NUMBERS),
        (".txt", "1\t2,3\n2\t1,3\n3\t1,2,4\n4\t3\n", NUMBERS),
        (".txt", "1 2,3\n2 1,3\n3 1,2,4\n4 3\n", NUMBERS),
        (".txt", "1 [2, 3]\n2 [1, 3]\n3 [1, 2, 4]\n4 [3]\n", NUMBERS),
        (".csv", "course,clashes\nFine Art,Bio; Chem\nBio,Chem\nChem,Law\nLaw,none\n", LONG_NAMES),
        (".csv", 'X,Y\nFine Art,"Bio, Chem"\nBio,"Fine Art, Chem"\nChem,Law\nLaw,Chem\n', LONG_NAMES),
        (".csv", 'course,conflicts\nArt,"Bio, Chem"\nChem,"Bio, Law"\n', NAMES),
        (".csv", "course,conflicts\nArt,Bio and Chem\nBio,Chem\nChem,Law\nLaw,\n", NAMES),
        (".csv", 'course,conflicts\nChem,"Art, Bio and Law"\nArt,Bio\nBio,\nLaw,\n', NAMES),
        (".csv", 'course,conflicts\nArt,"Bio\nChem"\nBio,Chem\nChem,Law\n', NAMES),
        (".csv", "Course,Conflict 1,Conflict 2\nArt,Bio,Chem\nBio,Chem,\nChem,Law,\n", NAMES),
        (".csv", "Land;Nachbar 1;Nachbar 2\nArt;Bio;Chem\nBio;Chem;-\nChem;Law;-\n", NAMES),
        (".csv", "state,n1,n2,n3\nArt,Bio,Chem,\nBio,Art,Chem,\nChem,Art,Bio,Law\nLaw,Chem,,\n", NAMES),
        (".csv", "state,borders,,\nArt,Bio,Chem,\nBio,Art,Chem,\nChem,Art,Bio,Law\nLaw,Chem,,\n", NAMES),
        (
            ".csv",
            "state,first,second,third\nArt,Bio,Chem,\nBio,Art,Chem,\nChem,Art,Bio,Law\nLaw,Chem,,\n",
            NAMES,
        ),
        (".csv", "Art,Bio,Chem\nBio,Art,Chem\nChem,Art,Bio,Law\nLaw,Chem\n", NAMES),
        (".csv", "node,n1,n2,n3\n1,2,3,\n2,1,3,\n3,1,2,4\n4,3,,\n", NUMBERS),
        (".csv", "node,n1,n2,n3\n1,2,3.0,\n2,1,3.0,\n3,1,2.0,4.0\n4,3,,\n", NUMBERS),
        (".csv", "node,neighbor1,neighbor2\n1,2,3\n2,3,NA\n3,4,NA\n", NUMBERS),
        (".csv", "node,neighbor1,neighbor2\n1,2,3\n2,3,0\n3,4,0\n", NUMBERS),
        (".csv", "Course,Conflicts with\nArt,Bio\n,Chem\nChem,Bio\n,Law\n", NAMES),
        (".txt", "Fine Art: Bio, Chem\nBio: Chem\nChem: Law\n", LONG_NAMES),
        (".txt", "Fine Art : Bio; Chem\nBio : Chem\nChem : Law\nLaw :\n", LONG_NAMES),
        (".csv", '"Fine Art: Bio, Chem"\nBio: Chem\nChem: Law\n', LONG_NAMES),
        (".txt", "Fine Art:Bio,Chem\nBio:Chem\nChem:Law\n", LONG_NAMES),
        (".txt", "Bio:\tFine Art\tChem\nChem:\tFine Art\tLaw\n", LONG_NAMES),
        (".txt", "Fine Art: [Bio, Chem]\nBio: [Chem]\nChem: [Law]\n", LONG_NAMES),
        (".txt", "Fine Art -> Bio, Chem\nBio -> Chem\nChem -> Law\n", LONG_NAMES),
        (".txt", "Art -> Bio Chem\nBio -> Chem\nChem -> Law\n", NAMES),
        (".txt", "Fine Art - Bio\nFine Art - Chem\nBio - Chem\nChem - Law\n", LONG_NAMES),
        (".txt", "Art - Bio, Chem\nBio - Chem\nChem - Law\n", NAMES),
        (".yaml", "Art:\n  - Bio\n  - Chem\nBio:\n  - Chem\nChem:\n  - Law\n", NAMES),
        (".txt", "1 : 2 3;\n2 : 1 3;\n3 : 1 2 4;\n4 : 3;\n", NUMBERS),
        (".txt", "1: 2 3\n2: 3\n3: 4\n\n1: 4\n2: 4\n3:\n", NUMBERS),
        (".txt", "1-2\n1-3\n2-3\n3-4\n", NUMBERS),
        (".txt", "1-2, 1-3, 2-3, 3-4\n", NUMBERS),
        (".txt", "1->2\n1->3\n2->3\n3->4\n", NUMBERS),
        (".txt", "{1,2}\n{1,3}\n{2,3}\n{3,4}\n", NUMBERS),
        (".txt", "0110\n1010\n1101\n0010\n", "0-1 0-2 1-2 2-3"),
        (".txt", "[[0 1 1 0]\n [1 0 1 0]\n [1 1 0 1]\n [0 0 1 0]]\n", "0-1 0-2 1-2 2-3"),
        (".txt", "Art Bio\nArt Chem\nBio Chem\nChem Law\nYoga\n", NAMES + " Yoga"),
        (".txt", "Yoga\nArt Bio\nArt Chem\nZoo\nBio Chem\nChem Law\n", NAMES + " Yoga Zoo"),
        (".txt", "1 2\n1 3\n5\n2 3\n3 4\n", NUMBERS + " 5"),
        (".csv", "from,to\nArt,Bio\nArt,Chem\nBio,Chem\nChem,Law\nYoga\n", NAMES + " Yoga"),
        (
            ".csv",
            "from,to\nArt,Bio\nArt,Chem\nBio,Chem\nChem,Law\nYoga,None\nZoo,None\n",
            NAMES + " Yoga Zoo",
        ),
        (".csv", "from,to\n1,2\n1,3\n2,3\n3,4\n5,-\n6,-\n", NUMBERS + " 5 6"),
        (".csv", "length,neighbor,id\n40,2,1\n47,3,1\n61,3,2\n82,4,3\n", NUMBERS),
        (".csv", "Conflicts with,Course\nBio,Art\nChem,\nBio,Chem\nLaw,\n", NAMES),
        (".csv", "zip,neighbors\n1.0,2 3\n2.0,1 3\n3.0,1 2 4\n4.0,3\n", NUMBERS),
        (".txt", "Bio - Fine Art\nBio - Chem\nChem - Fine Art\nChem - Law\n", LONG_NAMES),
        (".csv", "id,neighbor,length\n1,2,40\n1,3,47\n2,3,61\n3,4,82\n", NUMBERS),
        (".csv", "ID;Nachbar;Länge\n1;2;4,5\n1;3;4,7\n2;3;6,1\n3;4;8,2\n", NUMBERS),
        (".csv", "id,other,km\n1,2,40\n1,3,47\n2,3,61\n3,4,82\n", NUMBERS),
        (".csv", "id,neighbor,length\n1,2,40\n2,3,47\n3,4,61\n", "1-2 2-3 3-4"),
        (".csv", "OBJECTID,src_FID,nbr_FID,LENGTH\n1,1,2,4.5\n2,1,3,4.5\n3,2,3,1.5\n4,3,4,2.5\n", NUMBERS),
        (".csv", '"","V1","V2","V3","V4"\n"1",0,1,1,0\n"2",1,0,1,0\n"3",1,1,0,1\n"4",0,0,1,0\n', NUMBERS),
        (".csv", '"";"X1";"X2";"X3";"X4"\n"1";0;1;1;0\n"2";1;0;1;0\n"3";1;1;0;1\n"4";0;0;1;0\n', NUMBERS),
        (".csv", ",v1,v2,v3,v4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", NUMBERS),
        (".txt", '"V1" "V2" "V3" "V4"\n"1" 0 1 1 0\n"2" 1 0 1 0\n"3" 1 1 0 1\n"4" 0 0 1 0\n', NUMBERS),
        (".txt", "  [,1] [,2] [,3] [,4]\n[1,] 0 1 1 0\n[2,] 1 0 1 0\n[3,] 1 1 0 1\n[4,] 0 0 1 0\n", NUMBERS),
        (
            ".csv",
            ",Fine.Art,Bio,Chem,Law\nFine Art,0,1,1,0\nBio,1,0,1,0\nChem,1,1,0,1\nLaw,0,0,1,0\n",
            LONG_NAMES,
        ),
        (".csv", ",ART,BIO,CHEM,LAW\nArt,0,1,1,0\nBio,1,0,1,0\nChem,1,1,0,1\nLaw,0,0,1,0\n", NAMES),
        (".adjlist", "1:2:3\n2:3\n3:4\n4\n5\n", NUMBERS + " 5"),
        (".adjlist", "1|2|3\n2|3\n3|4\n4\n5\n", NUMBERS + " 5"),
        (".adjlist", "1,2,3\n2,3\n3,4\n4\n5\n6\n7\n8\n", NUMBERS + " 5 6 7 8"),
        (".adjlist", "1 2\n2 {}\n3 {}\n2 1\n3 {'weight': 2}\n3 1\n4 {}\n4 0\n", NUMBERS),
        (
            ".txt",
            "Graph 1, order 4.\n 1 : 2 3;\n 2 : 3;\n 3 : 4;\n\nGraph 2, order 2.\n 1 : 2;\n 2 : 1;\n",
            NUMBERS,
        ),
        (".txt", "1 Fine Art\n2 Bio\n3 Chem\n4 Law\n#\n1 2\n1 3\n2 3 label\n3 4\n", LONG_NAMES),
        (".txt", "1 2\n3 1\n2 3\n4 3\n#\n1 2\n", NUMBERS),
        (".md", "| from | to |\n|---|:---:|\n| 1 | 2 |\n| 1 | 3 |\n| 2 | 3 |\n| 3 | 4 |\n", NUMBERS),
        (".lgl", "# 1\n2 0.5\n3 0.5\n# 2\n3\n# 3\n4\n", NUMBERS),
        (".txt", "# Art\nBio\nChem\n# Bio\nChem\n# Chem\nLaw\n", NAMES),
        (".sif", "Art pp Bio Chem\nBio pp Chem\nChem pd Law\nYoga\n", NAMES + " Yoga"),
        (".gal", "0 4 map ID\n1 2\n2 3\n2 2\n1 3\n3 3\n1 2 4\n4 1\n3\n", NUMBERS),
        (".txt", "5\n1 2\n2 3\n2 2\n1 3\n3 3\n1 2 4\n4 1\n3\n5 0\n\n", NUMBERS + " 5"),
    ],
)
def test_read_right(read, suffix, text, graph):
    assert summary(read(text, suffix)) == graph


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (EVERY_PAIR.format("shared", y=3, n=0), "--where 'shared!=0'"),
        (EVERY_PAIR.format("clash?", y="Yes", n="No"), "--where"),
        (EVERY_PAIR.format("same day", y="TRUE", n="FALSE"), "--where"),
        (EVERY_PAIR.format("mark", y="x", n=""), "--where"),
        (EVERY_PAIR.format("status", y="conflict", n="ok"), "--where"),
        (EVERY_PAIR.format("r", y=0.5, n=0.0).partition("\n")[2], "--where"),
        ("a,b,conflict\nArt,Bio,yes\nBio,Law,no\n", "--where"),
        ("Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", "--format groups"),
        ("Student,First,Second,Third\nAnn,Art,Bio,Chem\nBob,Chem,Law,Art\nCy,Bio,Law,\n", "--format groups"),
        ("S1,Art,Bio,Chem\nS2,Chem,Law,Art\nS3,Bio,Law,Art\n", "--format groups"),
        ('student,exams\nAnn,"Art, Bio, Chem"\nBob,"Chem, Law"\nCy,"Art, Law"\n', "--format groups"),
        ("student,exams\nAnn,Art;Bio;Chem\nBob,Chem;Law\nCy,Art\n", "--format groups"),
        ("Student,Art,Bio,Chem,Law\nAnn,1,1,1,0\nBob,0,0,1,1\nCy,1,0,0,1\n", "--format groups"),
        ("meeting,start,end\nA,09:00,10:30\nB,09:30,11:00\n", "--format intervals"),
        ("guest,in,out\nA,1 May 2031,3 May 2031\nB,2 May 2031,5 May 2031\n", "--format intervals"),
        ("A,9am,10am\nB,9:30am,11am\n", "--format intervals"),
        ("Kurs;von;bis\nA;9.00;10.30\nB;9.30;11.00\nC;10.00;12.00\n", "--format intervals"),
        ("job,start,end\nA,0,30\nB,10,45\nC,40,90\n", "--format intervals"),
        ("job,start time,end time\nA,0,30\nB,10,45\nC,40,90\n", "--format intervals"),
        ("job,begin,finish\nA,900,1030\nB,930,1100\nC,1000,1200\n", "--format intervals"),
        ("talk,time\nA,9:00-10:00\nB,9:30-10:30\n", "--format intervals"),
        ("name,latitude,longitude\nA,59.91,10.75\nB,59.92,10.76\n", "--format points"),
        ("name,x,y\nA,0,0\nB,10,5\nC,20,7\n", "--format points"),
        ("FID1,IID1,FID2,IID2\nF,a,F,b\nF,a,G,c\nF,b,G,c\n", "--columns 'IID1,IID2'"),
        ("graph,source,target\n1,a,b\n1,b,c\n2,a,c\n", "--where 'graph=1'"),
        ("# graph 1\n1 2\n2 3\n# graph 2\n1 3\n", "a second graph"),
    ],
)
def test_refused_with_the_option_to_use(read, text, advice):
    with pytest.raises(InputError, match=advice):
        read(text, ".csv")


@pytest.mark.parametrize(
    ("text", "graph", "advice"),
    [
        ("a,b,w\n1,2,0\n2,3,5\n3,4,1\n", "1-2 2-3 3-4", "--where"),
        ("student,exam\nA,x1\nA,x2\nB,x2\nB,x3\n", "A-x1 A-x2 B-x2 B-x3", "--format memberships"),
        ("from,to\nArt,History\nArt,Art History\n", "Art-Art History Art-History", "--format adjlist"),
        ("start,end\n1,2\n2,3\n1,3\n", "1-2 1-3 2-3", "--format intervals"),
    ],
)
def test_kept_with_a_warning(read, text, graph, advice):
    instance = read(text, ".csv")
    assert summary(instance) == graph
    assert any(advice in warning for warning in instance.warnings)


@pytest.mark.parametrize(
    ("where", "graph"),
    [
        ("r>0.2", "b-c c-d"),
        (" R >= .2 ", "a-b b-c c-d"),
        ("3<0.3", "a-b"),
        ("kind=Twin", "c-d"),
        ("kind != 'half sib'", "a-b c-d"),
        ("seen<2031-02-01", "a-b"),
        ("sure==true", "a-b c-d"),
    ],
)
def test_where(read, where, graph):
    rows = "a,b,0.2,cousin,2031-01-31,yes\nb,c,0.3,half sib,2031-02-01,no\nc,d,1,twin,2031-03-01,yes\n"
    instance = read(f"from,to,r,kind,seen,sure\n{rows}", where=where)
    assert " ".join(word for word in summary(instance).split() if "-" in word) == graph


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("r>0.1 and r<0.5", "one comparison"),
        ("open('x')", "one comparison"),
        ("r>open('x')", "orders numbers"),
        ("s>1", "no column is called 's'"),
        ("from>1", "line 2: --where cannot compare"),
    ],
)
def test_a_wrong_where(read, where, message):
    with pytest.raises(InputError, match=message):
        read("from,to,r\na,b,0.2\n", where=where)


@pytest.mark.parametrize(
    ("suffix", "text", "graph"),
    [
        (".txt", "- Art: Bio, Chem\n- Bio: Chem\n- Chem: Law\n", NAMES),
        (".txt", "1. 1 - 2\n2. 1 - 3\n3. 2 - 3\n4. 3 - 4\n", NUMBERS),
        (".txt", "Node 1: 2 3\nNode 2: 3\nNode 3: 4\n", NUMBERS),
        (".txt", "IL-6\tfever\nIL-8\tfever\n", "IL-6-fever IL-8-fever"),
        (".txt", "Node 1: Node 2\n", "Node 1-Node 2"),
        (".txt", "Art (2): Bio, Chem\nBio (1): Chem\nChem (1): Law\n", NAMES),
        (".txt", "Art：Bio，Chem\nBio：Chem\nChem：Law\n", NAMES),
        (".txt", "CS 1–CS 2\nCS 2–CS 3\nCS 3–CS 4\n", "CS 1-CS 2 CS 2-CS 3 CS 3-CS 4"),
        (".txt", "E = {{1,2}, {1,3}, {2,3}, {3,4}}", NUMBERS),
        (".txt", "Art 0110\nBio 1010\nChem 1101\nLaw 0010\n", NAMES),
        (".txt", "1: 0 1 1 0\n2: 1 0 1 0\n3: 1 1 0 1\n4: 0 0 1 0\n", NUMBERS),
        (".txt", "000: 011\n001: 100\n010: 110\n", "000-011 001-100 010-110"),
        (".txt", "1 2\n2 {'w': 2}\n3 {'w': 2}\n2 1\n3 {'w': 1}\n3 1\n4 {'w': 1}\n4 0\n", NUMBERS),
        (".txt", "Course Conflict\nArt Bio\n Chem\nChem Bio\n Law\n", NAMES),
        (".txt", '"1" ":" "2" "3;"\n"2" ":" "3;"\n"3" ":" "4;"\n', NUMBERS),
        (".csv", "1,:,2,3;\n2,:,3;,\n3,:,4;,\n", NUMBERS),
        (".csv", '"id,neighbors"\n"1,2 3"\n"2,3"\n"3,4"\n', NUMBERS),
        (".csv", "km,node,adjacent\n40,1,2\n41,1,3\n42,2,3\n43,3,4\n", NUMBERS),
        (".csv", "Exam,1,2,3\nArt,Bio,Chem,\nBio,Chem,,\nChem,Art,Bio,Law\nLaw,,,\n", NAMES),
        (".csv", "from,to\n1,2\n1,3\n2,3\n3,4\nTotal,4\n", NUMBERS),
        (".csv", ",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n", "a-b b-c"),
        (".csv", "from,to\nTotal,a\na,b\nTotal,4\n", "4-Total Total-a a-b"),
        (".sif", "Art,meets with,Bio,Chem\nBio,meets with,Chem\nChem,meets with,Law\n", NAMES),
        (".lgl", '"#","1"\n"2","1"\n"3","1"\n"#","3"\n"2","1"\n"4","1"\n', NUMBERS),
        (".adjlist", "1,2\n2,{}\n3,{}\n2,1\n3,{}\n3,1\n4,{}\n4,0\n", NUMBERS),
    ],
)
def test_typed_or_saved_again(read, suffix, text, graph):
    assert summary(read(text, suffix)) == graph


@pytest.mark.parametrize(
    ("header", "row", "advice"),
    [
        ("talk;begin;finish", "T{0};Fri 14 Mar 2031 0{0}:00;Fri 14 Mar 2031 1{0}:00", "--format intervals"),
        ("talk;start;duration", "T{0};{0}:30;90", "--format intervals"),
        ("job;release;deadline", "J{0};{0},5;1{0}", "--format intervals"),
        ("name;lat;lon", "P{0};59.{0}° N;10.{0}° E", "--format points"),
        ("Ort;Breite;Länge", "P{0};59,{0};10,{0}", "--format points"),
        ("stop_id;stop_name;stop_lat;stop_lon", "{0};P{0};59.{0};10.{0}", "--format points"),
        ("name;place", "P{0};59.{0}, 10.{0}", "points"),
    ],
)
def test_values_are_no_vertices(read, header, row, advice):
    with pytest.raises(InputError, match=advice):
        read("\n".join([header, *(row.format(i) for i in range(1, 7))]), ".csv")


def test_a_yes_and_a_no_in_any_language(read):
    rows = [f"{a},{b},{'tak' if b == a + 1 else 'nie'}" for a in range(5) for b in range(a + 1, 5)]
    text = "\n".join(["p,q,kolizja", *rows])
    with pytest.raises(InputError, match="kolizja=tak"):
        read(text, ".csv")
    assert summary(read(text, ".csv", where="kolizja=tak")) == "0-1 1-2 2-3 3-4"


def test_no_column_of_numbered_neighbors_is_dropped(read):
    with pytest.raises(InputError, match="--format adjlist"):
        read("zone,first,second,third\n1,2,3,4\n2,3,,\n3,4,5,\n4,5,,\n5,,,\n", ".csv")


def test_lists_that_may_be_groups(read):
    assert "--format groups" in read("Ann: Art, Bio\nBob: Bio, Law\nCy: Law, Art\n").warnings[0]


@pytest.mark.parametrize("choices", ["First choice,Second choice", "Morning,Evening"])
def test_a_forms_export_as_groups(read, choices):
    text = f"Timestamp,Email,Name,{choices}\n9:01,a@x,Ann,Art,Bio\n9:02,b@x,Bob,Bio,Law\n"
    assert summary(read(text, ".csv", format="groups")) == "Art-Bio Bio-Law"


def test_where_with_percentages(read):
    assert summary(read("from,to,share\na,b,35%\nb,c,5%\n", where="share>20%")) == "a-b"


def test_a_header_that_is_marked_as_a_comment(read):
    text = "#FID1\tID1\tFID2\tID2\tKINSHIP\nF\ta\tF\tb\t0.25\nF\tb\tF\tc\t0.01\n"
    assert summary(read(text, columns="ID1,ID2", where="KINSHIP>0.1")) == "a-b"


@pytest.mark.parametrize("folder", ["people", "tables"])
def test_the_shared_samples(shared, folder, monkeypatch):
    monkeypatch.chdir(shared / folder)
    with open("expected.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) > 10
    parser = argparse.ArgumentParser()
    add_graph_arguments(parser)
    for row in rows:
        try:
            instance = load_graph(parser.parse_args([row["file"], *row["options"].split()]))
        except InputError as error:
            assert row["need"] == "read or refuse" and " --" in str(error), row["file"]
            continue
        best = brute_force(instance.graph, int(row["k"])) * instance.weight_unit
        found = instance.graph.n, instance.graph.edge_count, best
        assert found == (int(row["vertices"]), int(row["edges"]), int(row["optimum"])), row["file"]


@pytest.mark.parametrize("title", ["Spring", "Spring exam list"])
@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".adjlist", "Art Bio Chem\nBio Chem\nChem Law\nLaw\n"),
        (".adjlist", "Art,Bio,Chem\nBio,Chem\nChem,Law\nLaw\n"),
        (".sif", "Art pp Bio Chem\nBio pp Chem\nChem pd Law\n"),
        (".sif", "Art\tpp\tBio\tChem\nBio\tpp\tChem\nChem\tpd\tLaw\n"),
    ],
)
def test_a_title_above_lists_of_neighbors(read, suffix, text, title):
    assert not read(text, suffix).warnings
    assert any("--header yes" in warning for warning in read(f"{title}\n{text}", suffix).warnings)
    assert summary(read(f"{title}\n{text}", suffix, header=True)) == NAMES


def test_sif_lines_of_two_cells(read):
    assert summary(read("Art Bio\nArt Chem\nBio Chem\nChem Law\n", ".sif")) == NAMES
    assert summary(read("a pp b\nc pp\n", ".sif")) == "a-b c"
    with pytest.raises(InputError, match="--header yes"):
        read("My network\na pp b\n", ".sif")
    with pytest.raises(InputError, match="'b c' is not"):
        read("a pp b\nb c\n", ".sif")


def test_zero_may_mean_no_neighbor(read):
    assert "no neighbor" in read("1,2\n2,3\n4,0\n5,0\n", ".csv").warnings[0]
    assert summary(read("1,2\n2,3\n4,\n5,\n", ".csv")) == "1-2 2-3 4 5"
    assert not read("1 0\n2 1\n2 0\n").warnings
    assert not read("1 0\n2 0\n3 0\n").warnings


def test_an_empty_item_zero_may_be_padding():
    assert "count from 1" in load([[], [2, 3], [1], [1]]).warnings[0]
    assert summary(load([[2, 3], [1], [1]])) == "1-2 1-3"
