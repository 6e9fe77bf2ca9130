"""Bookings, with times and dates as people type them."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mkcs_exact.support.errors import InputError
from tests.inputs.writers import labeled_edges, summary, table

# A and B overlap, and so do B and C. A only touches C.
PATH = "A-B B-C"


@pytest.mark.parametrize(
    "moments",
    [
        "1|2|3|4|10",
        "-1.5|0|0.25|1e1|1e2",
        "0,5|1,5|2|2,25|10",
        "900|930|1000|1030|1300",
        "0900|0930|1000|1030|1300",
        "999|1,000|1,500|2,000|1,000,000",
        "9:00|9:30|10:00|12:30|13:00",
        "09:00:00|09:00:01|09:00:01.5|12:30:00|24:00:00",
        "9:00 AM|11:30 AM|12:00 PM|12:30 PM|1:00 PM",
        "9am|11.30am|noon|1 p.m.|midnight",
        "12:15am|9a|12p|1:30p|11PM",
        "9.00|9.30|10.00|12.30|13.00",
        "9h|9h30|10h|12h30|13h",
        "9 Uhr|9:30 Uhr|10 Uhr|12.30 Uhr|13 Uhr",
        "9|9:30|10|12:30|13",
        "Mon 9:00|Mon 17:00|Tue 8:00|Thursday 7am|Fri 8:00",
        "Mon|Tue|Wed|Thu|Fri",
        "2031-01-30|2031-01-31|2031-02-01|2031-02-10|2032-01-01",
        "2031/1/30|2031/1/31|2031/2/1|2031/2/10|2032/1/1",
        "20310130|20310131|20310201|20310210|20320101",
        "30/01/2031|31/01/2031|01/02/2031|10/02/2031|01/01/2032",
        "1/30/2031|1/31/2031|2/1/2031|2/10/2031|1/1/2032",
        "1/30/31|1/31/31|2/1/31|2/10/31|1/1/32",
        "30.1.2031|31.1.2031|1.2.2031|10.2.2031|1.1.2032",
        "30.01.|31.01.|01.02.|10.02.|01.03.",
        "30-Jan-31|31-Jan-31|01-Feb-31|10-Feb-31|01-Jan-32",
        "30JAN2031|31JAN2031|01FEB2031|10FEB2031|01JAN2032",
        "Jan 30, 2031|January 31st, 2031|Feb. 1, 2031|10 February 2031|Thursday, January 1, 2032",
        "30. Januar 2031|1. März 2031|1. Mai 2031|1. Okt. 2031|24. Dezember 2031",
        "Jan 30|Jan 31|Feb 1|Mar 10|Dec 1",
        "Jan 2031|Feb 2031|Mar 2031|Dec 2031|Jan 2032",
        "2031-01|2031-02|2031-03|2031-12|2032-01",
        "2031年1月30日|2031年1月31日|2031年2月1日|2031年2月10日|2032年1月1日",
        "2031-01-30 09:00|2031-01-30 23:00|2031-01-31|2031-01-31 00:01|2031-02-01 08:00",
        "2031-01-30T09:00:00Z|2031-01-30T11:00+01:00|2031-01-30T06:00-0500|"
        "2031-01-30 12:00 UTC|20310130T130000Z",
        "2031-01-30T09:00:00.000Z|2031-01-30T09:00:00.001Z|2031-01-30T10:00:00.000Z|"
        "2031-01-30T11:00:00.000Z|2031-01-31T00:00:00.000Z",
        "1/30/2031 9:00 AM|1/30/2031 12:00 PM|1/30/2031 1:00 PM|2/1/2031 12:00 AM|2/1/2031 1:00:00 AM",
        "30.01.2031 09:00|30.01.2031, 12:00|30.01.2031 13.00|01.02.2031 00:00|01.02.2031 01:00",
        "Thu, 30 Jan 2031 09:00:00 GMT|Thu Jan 30 10:00:00 UTC 2031|30 Jan 2031 11:00 +0000|"
        "Jan 30, 2031 at 1pm GMT|31 Jan 2031 0:00 GMT",
        "Jan 30 2031 9:00AM|Jan 30 2031 10:00AM|9:00 Jan 31 2031|2pm Jan 31 2031|Feb 1 2031 9:00AM",
    ],
)
@pytest.mark.parametrize("header", [[["name", "start", "end"]], []])
def test_spellings_of_time(read, moments, header):
    first, second, third, fourth, fifth = moments.split("|")
    rows = [["A", first, third], ["B", second, fourth], ["C", third, fifth]]
    assert summary(read(table(header + rows), format="intervals")) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "Meeting;Start Time;End Time\nA;9:00;10:00\nB;9:30;10:30\nC;10:00;11:00\n",
        "END,START,TASK\n3,1,A\n4,2,B\n5,3,C\n",
        "Guest,Check-in,Check-out\nA,2031-05-01,2031-05-03\nB,2031-05-02,2031-05-04\nC,2031-05-03,2031-05-05\n",
        "Kurs;von;bis\nA;9:00;10:00\nB;9:30;10:30\nC;10:00;11:00\n",
        "Flight,Departure,Arrival\nA,9:00,10:00\nB,9:30,10:30\nC,10:00,11:00\n",
        "Flight,Arrival,Departure\nA,9:00,10:00\nB,9:30,10:30\nC,10:00,11:00\n",
        "Train,From,To,Departs,Arrives\nA,X,Y,9:00,10:00\nB,Y,Z,9:30,10:30\nC,X,Z,10:00,11:00\n",
        "variable,def,last use\nA,1,3\nB,2,4\nC,3,5\n",
        "job,release,deadline,weight\nA,1,3,1\nB,2,4,1\nC,3,5,1\n",
        "job,shift_start,shift_end,people\nA,1,3,7\nB,2,4,8\nC,3,5,9\n",
        "job,start_min,end_min,profit\nA,1,3,7\nB,2,4,8\nC,3,5,9\n",
        "c,Days,Start,Closes,Hours\nA,MW,9:00,10:00,3\nB,M,9:30,10:30,3\nC,M,10:00,11:00,4\n",
        "job,start,end,duration\nA,1,3,2\nB,2,4,2\nC,3,5,2\n",
        "Room,Title,Start,End\nR1,A,1,3\nR1,B,2,4\nR2,C,3,5\n",
        ",name,start,end\n0,A,1,3\n1,B,2,4\n2,C,3,5\n",
        "Bookings for May\n\nname,start,end\nA,1,3\n\nB,2,4\nC,3,5\n,,\n",
        "A 9:00 10:00\nB 9:30 10:30\nC 10:00 11:00\n",
        "A 9:00 AM 10:00 AM\nB 9:30 AM 10:30 AM\nC 10:00 AM 1:00 PM\n",
        "A 2031-05-01 9:00 2031-05-01 10:00\nB 2031-05-01 9:30 2031-05-02 8:00\n"
        "C 2031-05-02 7:00 2031-05-02 9:00\n",
        "A 9:00 - 10:00\nB 9:30 - 10:30\nC 10:00 - 11:00\n",
        "1\t3\tA\n2\t4\tB\n3\t5\tC\n",
        "talk,time\nA,9:00-10:00\nB,9:30 – 10:30\nC,10:00 to 11:00\n",
        "talk,time\nA,11-1pm\nB,12:30-2pm\nC,1-3pm\n",
        "name,date,start,end\nA,2031-05-01,9:00,10:00\nB,2031-05-01,9:30,23:00\nC,2031-05-01,22:00,02:00\n",
        "Subject,Start Date,Start Time,End Date,End Time\nA,5/13/2031,9:00 AM,5/13/2031,1:00 PM\n"
        "B,5/13/2031,12:00 PM,5/14/2031,8:00 AM\nC,5/14/2031,7:00 AM,5/14/2031,10:00 AM\n",
        "Subject,Start Date,Start Time,End Time\nA,2031-05-01,9:00,10:00\nB,2031-05-01,9:30,11:00\n"
        "C,2031-05-01,10:00,11:00\n",
        "course,days,start,end\nA,MW,9:00,10:00\nB,Wed/Thu,9:30,10:30\nC,TR,9:00,10:00\n",
        "name,day,start,end\nA,1,9,10\nB,1,9,10\nB,2,9,10\nC,2,9,10\n",
        '[{"name": "A", "start": 1, "end": 3}, {"name": "B", "start": 2, "end": 4},'
        ' {"name": "C", "start": 3, "end": 5}]',
    ],
)
def test_shapes_of_table(read, text):
    assert summary(read(text, format="intervals")) == PATH


@pytest.mark.parametrize(
    ("heading", "starts", "lengths"),
    [
        ("duration", "1|2|3", "2|2|2"),
        ("Length", "0,5|1|2", "1,5|2|1"),
        ("duration", "9:00|9:30|10:00", "60|90|15"),
        ("Duration (h)", "9am|9:30am|10am", "1|1,5|0,25"),
        ("minutes", "0900|0930|1000", "60|45|5"),
        ("minutes", "9|10|11", "120|90|5"),
        ("Dauer", "9:00|9:30|10:00", "1:00|1h30|0:05"),
        ("duration", "9:00|9:30|10:00", "1 hour|1h 30m|45 min"),
        ("nights", "2031-01-30|2031-01-31|2031-02-01", "2|2|1"),
        ("duration", "30 Jan 2031|31 Jan 2031|1 Feb 2031", "2|2|1"),
    ],
)
def test_a_length_in_place_of_the_end(read, heading, starts, lengths):
    rows = [";".join(row) for row in zip("ABC", starts.split("|"), lengths.split("|"), strict=True)]
    text = "\n".join([f"job;start;{heading}", *rows])
    assert summary(read(text, format="intervals")) == PATH
    assert summary(read(text, format="intervals", columns="1,2,3")) == PATH


@pytest.mark.parametrize(("length", "message"), [("2", "has no unit"), ("soon", "line 2: expected a length")])
def test_an_unclear_length(read, length, message):
    with pytest.raises(InputError, match=message):
        read(f"job,start,duration\nA,9:00,{length}\nB,10:00,1\n", format="intervals")


@pytest.mark.parametrize(
    "text",
    [
        "shift,start,end\nA,14:00,23:00\nB,22:00,06:00\nC,05:00,14:00\n",
        "shift,start,hours\nA,2pm,9\nB,10pm,8\nC,5am,9\n",
        "shift,day,start,end\nA,Sun,14:00,23:00\nB,Sun,22:00,06:00\nC,Mon,05:00,14:00\n",
    ],
)
def test_times_without_dates_repeat(read, text):
    instance = read(text, format="intervals")
    assert summary(instance) == PATH
    assert any("line 3 runs into the next" in warning for warning in instance.warnings)


def test_the_date_of_booking_is_not_the_day(read):
    text = "Created,name,start,end\n2031-01-01,A,9:00,10:00\n2031-01-02,B,9:30,11:00\n"
    assert summary(read(text, format="intervals")) == "A-B"


def test_unnamed_rows_keep_their_numbers(read):
    assert read("start,end\n0,9\n1,3\n2,4\n", format="intervals", where="start>0").labels == [2, 3]


def test_names_with_spaces_in_aligned_columns(read):
    text = "Team meeting   9:00 am   10:00 am\nLunch          9:30 am   1:00 pm\n"
    assert summary(read(text, format="intervals")) == "Lunch-Team meeting"


def test_columns_and_where(read):
    text = "what,room,a,b,c\nA,1,0,1,3\nB,1,0,2,4\nC,1,0,3,5\nD,2,0,1,5\n"
    assert summary(read(text, format="intervals", columns="what,b,c", where="room=1")) == PATH


def test_rules_count_as_in_a_vertex_table(read):
    instance = read(
        "name,start,end,Weight,Colors,Required\nA,1,3,1.5,red blue,yes\nB,2,4,0,,\n", format="intervals"
    )
    assert (instance.weights, instance.required) == ([1.5, 0], {0})
    assert {vertex: colors.names for vertex, colors in instance.allowed.items()} == {0: ("red", "blue")}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,3,1", "line 2: .* ends before it starts"),
        ("A,11:00,1:00", "line 2: .* add am or pm"),
        ("A,9:00,\nB,1:00,2:00", "line 2: .* has no end"),
        ("A,9:00,10:00\nB,soon,11:00", "line 3: .* found 'soon'"),
        ("A,2031-02-30,2031-03-01", "line 2: .* found '2031-02-30'"),
        ("A,9:00,10:00\nB,2031-01-01,2031-01-02", "line 3: .* spell all alike"),
        ("A,9am,11am\nB,1:00,3pm", "line 3: .* add am or pm"),
        ("A,01/02/2031,03/02/2031\nB,02/01/2031,02/01/2031", "the day or the month first"),
        ("", "no rows"),
    ],
)
def test_refusals(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"name,start,end\n{rows}\n", format="intervals")


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 4)), min_size=1, max_size=9))
def test_overlaps_agree_with_every_pair(read, spans):
    rows = [(f"v{place}", start, start + length) for place, (start, length) in enumerate(spans)]
    pairs = itertools.combinations(rows, 2)
    expected = {frozenset((a[0], b[0])) for a, b in pairs if a[1] < b[2] and b[1] < a[2]}
    assert labeled_edges(read(table([("name", "start", "end"), *rows]), format="intervals")) == expected
