import pytest

from mkcs_exact.inputs.loading import load


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Loads text or bytes from a file with the given suffix."""
    folder = tmp_path_factory.mktemp("formats")

    def read(content, suffix="", **options):
        path = folder / f"g{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **options)

    return read
