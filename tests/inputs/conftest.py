import pytest

from mkcs_exact.inputs.common.reading import as_reading
from mkcs_exact.inputs.loading import read_input

CHOICES = ("format", "header", "columns", "vertices", "index", "where", "within", "sheet")


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Loads text or bytes from a file with the given suffix, with the messages of the command line."""
    folder = tmp_path_factory.mktemp("formats")

    def read(content, suffix="", weight=None, complement=False, vertex_table=None, **choices):
        path = folder / f"g{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        assert choices.keys() <= set(CHOICES)
        return read_input(
            path, as_reading(*map(choices.get, CHOICES)), weight, complement, vertex_table, None
        )

    return read
