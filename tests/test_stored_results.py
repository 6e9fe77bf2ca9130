"""The answers in instances/results, which the solver never reads, and files that users may have kept."""

import csv
import json
import re
from pathlib import Path

import pytest

from mkcs_exact import load, verify

RESULTS = sorted((Path(__file__).resolve().parents[1] / "instances" / "results").glob("*.json"))


def case_of(path):
    name, complement, k = re.fullmatch(r"(.+?)(-complement)?-k(\d+)", path.stem).groups()
    return name, bool(complement), int(k)


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_the_coloring_is_proper_and_has_the_stated_value(path, shared):
    name, complement, k = case_of(path)
    (graph,) = (shared / "graphs").glob(f"{name}.c*")
    verification = verify(graph, path, complement=complement)
    assert (verification.proved, verification.k) == (True, k)
    assert verification.value == json.loads(path.read_text())["value"]


def test_each_file_is_consistent():
    assert len(RESULTS) == 60
    for path in RESULTS:
        result = json.loads(path.read_text())
        assert len(result["coloring"]) == result["value"] <= result["upper_bound"]
        assert set(result["coloring"].values()) <= set(range(case_of(path)[2]))
        assert (result["status"] == "optimal") == (result["value"] == result["upper_bound"])


def test_the_results_agree_with_the_paper(shared):
    results = {case_of(path): json.loads(path.read_text()) for path in RESULTS}
    with open(shared / "reference" / "paper-general.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            result = results[row["graph"].removesuffix("^c"), row["graph"].endswith("^c"), int(row["k"])]
            assert (
                int(row["lb"] or 0) <= result["value"] <= result["upper_bound"] <= float(row["theta3"]) + 0.01
            )
            assert row["alpha_k"] in ("", str(result["value"]))


@pytest.mark.parametrize(
    "name, claim",
    [
        ("plain.json", "alpha_2 >= 4"),
        ("rules.json", "alpha_3 >= 17.0"),
        ("rules.gz", "alpha_3 = 17.0"),
        ("chromatic.json", "chromatic number <= 4"),
        ("chromatic.gz", "chromatic number = 4"),
    ],
)
def test_files_with_the_fields_of_release_1_1_still_verify(name, claim):
    folder = Path(__file__).parent / "release_1_1"
    table = folder / "stations.csv" if name.startswith("rules") else None
    verification = verify(load(folder / "interference.csv", vertex_table=table), folder / name)
    assert str(verification).startswith(f"proved: {claim}")
