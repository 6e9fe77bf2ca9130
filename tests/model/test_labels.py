from hypothesis import given
from hypothesis import strategies as st

from mkcs_exact.model.labels import distinct_names, printable


def test_printable_spells_out_what_a_terminal_would_obey():
    assert printable("a\x1b[2J\x9b\n\u202e\udcff") == r"a\x1b[2J\x9b\n\u202e\udcff"
    assert printable("Zürich 東京") == "Zürich 東京"


def test_only_labels_that_collide_are_renamed():
    assert distinct_names([1, "1", "a", (1, 2)]) == ["1", "'1'", "a", "(1, 2)"]
    assert distinct_names([1, "1", "'1'"]) == ["1", "'1'#2", "'1'"]


@given(st.lists(st.integers(0, 2) | st.text("12'#", max_size=5), unique=True, max_size=30))
def test_names_never_collide(labels):
    assert len(set(distinct_names(labels))) == len(labels)
