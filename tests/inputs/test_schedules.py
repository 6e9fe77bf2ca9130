"""Timetables and enrollments as registrars export them. Each is read right, warned of or refused."""

import itertools
import random

import pytest

from mkcs_exact.support.errors import InputError
from tests.inputs.writers import labeled_edges, summary, table

# A and B meet on Wednesday. C has their hours on other days.
WEEK = "A-B C"
EXAMS = "Art-Bio Art-Chem Bio-Chem Chem-Law"


@pytest.mark.parametrize(
    "text",
    [
        "course,when\nA,MW 1:00 - 2:10 pm\nB,W 2:00 - 3:00 pm\nC,TR 1:00 - 3:00 pm\n",
        "course,when\nA,MoWe 11:30AM - 1:10PM\nB,We 1:00PM - 3:00PM\nC,TuTh 11:00AM - 3:00PM\n",
        "course;when\nA;Mo, Mi 13:00–14:10\nB;Mi 14:00–15:00\nC;Di, Do 13:00–15:00\n",
        "course,when\nA,Mon/Wed 9-10\nB,Wed 9:30-11\nC,Tue/Thu 9-11\n",
        "course,when\nA,1-2:10pm (MW)\nB,2-3pm (W)\nC,1-3pm (TTh)\n",
        "course,when\nA,M 9:00-10:00; W 13:00-14:10\nB,W 14:00-15:00\nC,W 9:00-10:00\n",
        'course,when\nA,"Mon 9:00-10:00, Wed 13:00-14:10"\nB,Wed 14:00-15:00\nC,Wed 9:00-10:00\n',
        "course,when\nA,M W 1:00p-2:10p\nB,W 2:00p-3:00p\nC,T H 1:00p-3:00p\n",
        "course,when\nA,MW 0900-1010\nB,W 1000-1100\nC,TR 0900-1100\n",
        "course,when\nA,Mondays and Wednesdays 9am to 11am\nB,Wednesdays 10am to noon\nC,Fri 9-11am\n",
        "course,when\nA,M-W 9:00-10:10\nB,Tu 10:00-11:00\nC,Th-F 9:00-11:00\n",
        "course,days,time\nA,mw,9:00-10:10\nB,w,10:00-11:00\nC,tr,9:00-11:00\n",
        'course,days,start,end\nA,"1,3",9:00,10:10\nB,3,10:00,11:00\nC,"2,4",9:00,11:00\n',
        "course,days,start,end\nA,M-W-F,9:00,10:10\nB,--W--,10:00,11:00\nC,-T-R-,9:00,11:00\n",
        "course,days,start,end\nA,M.W..,9:00,10:10\nB,..W..,10:00,11:00\nC,.T.T.,9:00,11:00\n",
        "course,Mon,Tue,Wed,start,end\nA,Y,N,Y,9:00,10:10\nB,N,N,Y,10:00,11:00\nC,N,Y,N,9:00,11:00\n",
        "course,M,T,W,start,end\nA,M,,W,9:00,10:10\nB,,,W,10:00,11:00\nC,,T,,9:00,11:00\n",
        "n,start,end,days\nA,1899-12-30 9:00,1899-12-30 10:10,MW\nB,1899-12-30 10:00,1899-12-30 11:00,W\n"
        "C,1899-12-30 9:00,1899-12-30 11:00,TuTh\n",
        "n,start,end,meets\nA,1/1/1970 9:00,1/1/1970 10:10,Wed\nB,1/1/1970 10:00,1/1/1970 11:00,Wed\n"
        "C,1/1/1970 9:00,1/1/1970 11:00,Fri\n",
        "n,start,end,date\nA,1900-01-01T09:00,1900-01-01T10:10,2031-05-01\n"
        "B,1900-01-01T10:00,1900-01-01T11:00,2031-05-01\nC,1900-01-01T09:00,1900-01-01T11:00,2031-05-02\n",
        "n,Start Date,End Date,Days,Start Time,End Time\nA,2031-01-06,2031-03-01,MW,9:00,10:10\n"
        "B,2031-01-06,2031-05-01,W,10:00,11:00\nC,2031-03-03,2031-05-01,MW,9:00,10:00\n",
        "n,Start Date,End Date,Days,Time\nA,2031-01-06,2031-05-01,MW,9:00-10:10\n"
        "B,2031-01-06,2031-05-01,W,10:00-11:00\nC,2031-01-06,2031-05-01,TR,9:00-11:00\n",
        "flight,Dep Time,Arr Time,from_to,gate\nA,10:10,9:00,1,2\nB,11:00,10:00,2,1\nC,13:00,12:00,1,1\n",
        "flight,ETA,ETD,seats,free_from,free_to\nA,9:00,10:10,1,9:00,10:10\nB,10:00,11:00,2,10:00,11:00\n"
        "C,12:00,13:00,3,12:00,13:00\n",
        "name,start,duration\n,hh:mm,h\nA,9:00,2\nB,10:00,1\nC,11:00,1\n",
        "job,a,b\n-,-,-\nA,1,3\nB,2,4\nC,4,5\n",
        *(
            f"n,days,start,end\nC,{x}\nA,MW,9:00,10:10\nB,W,10:00,11:00\n"
            for x in (",,", "M,TBA,TBA", "M,-,-")
        ),
        "n,days,start,end\nA,MW,9:00,10:10\nB,W,10:00,11:00\nC,TBD,9:00,11:00\n",
        "n,time\nA,MW 9:00-10:10\nB,W 10:00-11:00\nC,Independent study\n",
        "n,days,start,end\nA,MW,9:00,10:10\nB,W,10:00,11:00\nC,,0:00,0:00\n",
        "n,start,minutes\nA,9:00,70\nB,10:00,60\nC,,90\n",
    ],
)
def test_timetables(read, text):
    instance = read(text, ".csv", format="intervals")
    assert summary(instance) == WEEK
    is_timed = (
        2 in instance.timeline.vertices if instance.labels[2] == "C" else 0 in instance.timeline.vertices
    )
    assert is_timed != any("no times" in warning for warning in instance.warnings)


def test_a_filter_on_the_start_leaves_it_the_start(read):
    text = "Class,Day,Opens,Shuts\nD,Mon,8:00,9:30\nA,Mon,9:00,10:10\nB,Mon,10:00,11:00\nC,Tue,9:00,11:00\n"
    assert summary(read(text, format="intervals", where="Opens>=9:00")) == WEEK
    text = "Class,Time\nD,8:00-9:30\nA,9:00-10:10\nB,10:00-11:00\nC,11:00-12:00\n"
    assert summary(read(text, format="intervals", where="Time>=9:00")) == WEEK


@pytest.mark.parametrize("heading", ["Course,Section", "Subject,Catalog Nbr", "Kurs,Gruppe", "Module,Sec."])
def test_a_name_in_two_columns(read, heading):
    rows = "X,1,M,9:00,10:00\nX,1,W,9:00,10:00\nX,2,W,9:30,11:00\nY,1,M,10:00,11:00\n"
    assert summary(read(f"{heading},Day,Start,End\n{rows}", format="intervals")) == "X 1-X 2 Y 1"


@pytest.mark.parametrize("options", [{}, {"format": "intervals"}, {"format": "groups"}])
def test_a_calendar_is_refused_as_what_it_is(read, options):
    with pytest.raises(InputError, match="calendar"):
        read("BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nDTSTART:20310520T130000Z\r\nEND:VEVENT\r\n", **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        *((f"course;slots\nArt;M1\nBio;M1{x}F2\nChem;M1{x}T1\nLaw;T1\n", "slots,course") for x in ",| /"),
        ("course,who\nArt,['Ann']\nBio,['Ann']\nChem,\"['Ann', 'Bob']\"\nLaw,['Bob']\n", "who,course"),
        ('course,who\nArt,Ann Oak\nBio,Ann Oak\nChem,"Ann Oak, Bo Elm"\nLaw,Bo Elm\n', "who,course"),
        ("course,who,,\nArt,Ann Oak\nBio,Ann Oak\nChem,Ann Oak,Bo Elm\nLaw,Bo Elm\n", "who,course"),
        ("course,who\nArt,Ann\nBio,Ann\nChem,Ann,Bob\nLaw,Bob\n", "who,course"),
        ('who,exam\n"Oak, Ann",Art\n"Oak, Ann",Bio\n"Oak, Ann",Chem\n"Oak, Bo",Chem\n"Oak, Bo",Law\n', None),
        ("a,b,c,d\n1,Ann,Oak,Art\n1,Ann,Oak,Bio\n1,Ann,Oak,Chem\n2,Bo,Elm,Chem\n2,Bo,Elm,Law\n", None),
        ("First name,Last name,Exam\nAl,A,Art\nAl,A,Bio\nAl,A,Chem\nAl,B,Chem\nAl,B,Law\n", None),
        ("c;p\nArt;M1,F2\nArt;F3,M1\nBio;F2,M1\nChem;T1,M1\nLaw;W1,T1\n", "p,c"),
        ("student,exam,\nAnn,Art,late\nAnn,Bio,\nAnn,Chem,\nBob,Chem,\nBob,Law,\n", None),
        ("Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Bio,Chem\nBob,Chem,Law,\n", None),
    ],
)
def test_enrollments(read, text, columns):
    assert summary(read(text, ".csv", format="memberships", columns=columns)) == EXAMS


@pytest.mark.parametrize("row", ["['a', 'b', 'c']", "a,b,c", "a;b", "a b c"])
def test_a_roster_on_the_line_below_its_course_is_refused(read, row):
    with pytest.raises(InputError, match="--format groups"):
        read("".join(f"{course}\n{row}\n\n" for course in ("Art", "Bio", "Law")), format="memberships")


def with_extras(draw, columns, count):
    """The table of these columns, among some that mean nothing, in any order, and perhaps under a title."""
    extras = {
        "Room": lambda: f"R{draw.randint(1, 3)}",
        "Credits": lambda: draw.randint(1, 5),
        "Remarks": lambda: draw.choice(["", "", "new, see web page"]),
        "Fee": lambda: round(draw.uniform(10, 99), 2),
        "Updated": lambda: f"2030-11-{draw.randint(13, 28)}",
    }
    for heading in draw.sample(sorted(extras), draw.randint(0, 3)):
        columns[heading] = [extras[heading]() for _ in range(count)]
    headings = list(columns)
    if draw.random() < 0.5:
        draw.shuffle(headings)
    rows = [[draw.choice([str, str.upper])(heading) for heading in headings]]
    rows += zip(*map(columns.get, headings), strict=True)
    return table([["Spring 2031"], []] * (draw.random() < 0.2) + rows, delimiter=draw.choice(",;\t"))


def schedule(draw):
    spell_days = draw.choice(
        [lambda days: "".join("MTWRF"[day] for day in days)]
        + [lambda days, x=x: x.join(["Mon", "Tue", "Wed", "Thu", "Fri"][day] for day in days) for x in "/ ,"]
    )
    spell = draw.choice(
        [
            lambda t: f"{t // 60}:{t % 60:02}",
            lambda t: f"{(t // 60 - 1) % 12 + 1}:{t % 60:02} {'ap'[t >= 720]}m",
        ]
    )
    courses = [(f"C{number // 2}", number % 2 + 1) for number in range(draw.randint(6, 10))]
    meets = [
        (sorted(draw.sample(range(5), draw.randint(1, 3))), start := draw.randrange(480, 900, 30), start + 75)
        for _ in courses
    ]
    names = [f"{course} {section}" for course, section in courses]
    columns = draw.choice(
        [{"Course": names}, dict(zip(("Course", "Section"), zip(*courses, strict=True), strict=True))]
    )
    days, starts, ends = ([f(m[i]) for m in meets] for i, f in enumerate((spell_days, spell, spell)))
    dummy = [[f"1900-01-01 {time}" for time in side] for side in (starts, ends)]
    columns |= draw.choice(
        [
            {"Days": days, "Start": starts, "End": ends},
            {"Pattern": days, "Begin Time": starts, "Minutes": [75] * len(meets)},
            {"Days": days, "Time": [f"{a} - {b}" for a, b in zip(starts, ends, strict=True)]},
            {"Meets": [f"{x} {a}-{b}" for x, a, b in zip(days, starts, ends, strict=True)]},
            {"days": days, "startTime": dummy[0], "endTime": dummy[1]},
        ]
    )
    pairs = itertools.combinations(zip(names, meets, strict=True), 2)
    edges = [(u, v) for (u, a), (v, b) in pairs if set(a[0]) & set(b[0]) and abs(a[1] - b[1]) < 75]
    return with_extras(draw, columns, len(names)), {"format": "intervals"}, edges


def enrollment(draw):
    exams = ["Art", "Fine Art", "Bio", "Chem 101", "Law", "Latin"]
    taken = {f"S{n:02}": draw.sample(exams, 3 - n % 3) for n in range(draw.randint(6, 12))}
    rows = [(student, exam) for student, own in taken.items() for exam in own]
    takers = {exam: [student for student, each in rows if each == exam] for _, exam in rows}
    between = draw.choice([", ", ";", "|"])
    shapes = [
        ({"Student": [s for s, _ in rows], "Exam": [e for _, e in rows]}, {"format": "memberships"}),
        (
            {
                "Roll No": [s for s, _ in rows],
                "Name": [f"N{s[-1]}" for s, _ in rows],
                "Paper": [e for _, e in rows],
            },
            {"format": "memberships"},
        ),
        ({"Student": list(taken), "Exams": list(map(between.join, taken.values()))}, {"format": "groups"}),
        (
            {"Student": list(taken)}
            | {f"Exam {i + 1}": [[*x, "", ""][i] for x in taken.values()] for i in range(3)},
            {"format": "groups"},
        ),
        (
            {"Exam": list(takers), "Students": list(map(between.join, takers.values()))},
            {"format": "memberships", "columns": "Students,Exam"},
        ),
    ]
    columns, options = draw.choice(shapes)
    edges = [pair for own in taken.values() for pair in itertools.combinations(own, 2)]
    return with_extras(draw, columns, len(next(iter(columns.values())))), options, edges


@pytest.mark.parametrize("write", [schedule, enrollment])
def test_random_tables_are_read_right_warned_of_or_refused(read, write):
    right = 0
    for seed in range(100):
        text, options, edges = write(random.Random(seed))
        try:
            instance = read(text, ".csv", **options)
        except InputError as error:
            assert " --" in str(error), text
            continue
        is_right = labeled_edges(instance) == set(map(frozenset, edges))
        assert is_right or any(" --" in warning for warning in instance.warnings), text
        right += is_right
    assert right >= 80
