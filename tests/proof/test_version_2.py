"""Certificates as release 1.1.0 wrote them. Never write them anew: they stand for those that users keep."""

import json
from pathlib import Path

import pytest

from mkcs_exact import load, verify

STORED = Path(__file__).parent / "version2"
CLAIMS = json.loads((STORED / "claims.json").read_text())


@pytest.mark.filterwarnings("ignore:found no vertex weights")
@pytest.mark.parametrize("name", CLAIMS)
def test_it_still_proves_its_claim(name):
    table = STORED / f"{name}.csv"
    instance = load(STORED / f"{name}.col", weight=True, vertex_table=table if table.exists() else None)
    verification = verify(instance, STORED / f"{name}.gz")
    assert verification.proved, verification.reason
    assert {field: getattr(verification, field) for field in CLAIMS[name]} == CLAIMS[name]
