"""Named graphs, from a manifest of one whose server is on loopback."""

import csv
import gzip
import hashlib
import http.server
import threading
from types import SimpleNamespace

import pytest

from mkcs_exact.inputs.loading import load
from mkcs_exact.inputs.named import lookup, manifest
from mkcs_exact.support.errors import InputError

PUBLISHED = b"p edge 3 2\ne 1 2\ne 2 3\n"


@pytest.fixture
def site(monkeypatch, tmp_path):
    """`body` is what the server sends; with None it hangs up."""
    site = SimpleNamespace(body=PUBLISHED, status=200, requests=0, cached=tmp_path / "cache" / "Tiny.1.col")

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            site.requests += 1
            if site.body is not None:
                self.send_response(site.status)
                self.end_headers()
                self.wfile.write(site.body)

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        site.url = f"http://127.0.0.1:{server.server_port}/Tiny.1.col"
        checksum = hashlib.sha256(PUBLISHED).hexdigest()
        tiny = manifest.Benchmark("Tiny.1", 3, 2, "a test", "Tiny.1.col", checksum, site.url)
        monkeypatch.setattr(manifest, "benchmarks", lambda: (tiny,))
        monkeypatch.setattr(lookup, "cache_folder", lambda: site.cached.parent)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("MKCS_INSTANCES", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        server.shutdown()


def test_a_graph_is_downloaded_once_and_in_silence(site, capfd):
    for name in ("Tiny.1", "tiny.1", "Tiny.1.col"):
        instance = load(name)
        assert (instance.name, instance.graph.edge_count, instance.warnings) == ("Tiny.1", 2, ())
    assert (site.requests, site.cached.read_bytes(), capfd.readouterr()) == (1, PUBLISHED, ("", ""))


def test_a_damaged_copy_in_the_cache_is_replaced(site):
    site.cached.parent.mkdir()
    site.cached.write_bytes(PUBLISHED[:-6])
    assert load("Tiny.1").graph.edge_count == 2
    assert site.cached.read_bytes() == PUBLISHED


def test_a_cache_that_cannot_be_written_costs_only_a_warning(site):
    site.cached.parent.write_text("a file in the way")
    assert "downloaded again" in load("Tiny.1").warnings[0]


@pytest.mark.parametrize(
    ("body", "status", "reason"),
    [(None, 200, "no connection"), (b"", 404, "answered 404"), (PUBLISHED[:-6], 200, "wrong SHA-256")],
)
def test_a_failed_download_says_which_file_to_put_where(site, body, status, reason):
    site.body, site.status = body, status
    with pytest.raises(InputError, match=reason) as refusal:
        load("Tiny.1")
    assert f"save {site.url} as {site.cached}" in str(refusal.value)
    assert not site.cached.exists()


def test_the_users_folder_comes_first_and_is_checked(site, monkeypatch, tmp_path):
    monkeypatch.setenv("MKCS_INSTANCES", str(tmp_path))
    (tmp_path / "Tiny.1.col.gz").write_bytes(gzip.compress(PUBLISHED))
    assert "not the SHA-256" in load("Tiny.1").warnings[0]
    (tmp_path / "Tiny.1.col").write_bytes(PUBLISHED)
    assert load("Tiny.1").warnings == ()
    (tmp_path / "Tiny.1.col").write_bytes(PUBLISHED[:-6])
    with pytest.raises(InputError, match="is not Tiny.1: it has 3 vertices and 1 edges"):
        load("Tiny.1")
    assert site.requests == 0


def test_the_manifest_has_the_published_facts(shared):
    with open(shared / "graphs" / "SOURCES.tsv", encoding="utf-8") as sources:
        published = {tuple(row[:5]) for row in list(csv.reader(sources, delimiter="\t"))[1:]}
    listed = manifest.benchmarks()
    assert {(b.file, str(b.vertices), str(b.edges), b.sha256, b.url) for b in listed} >= published
    assert all(manifest.find(each.name) is each for each in listed)
