"""Whatever is done to a certificate, the checker accepts no false claim and raises nothing unforeseen."""

import copy
import functools
import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mkcs_exact.api.verifying import verify
from mkcs_exact.model.instance import Instance
from mkcs_exact.support.errors import InputError
from tests.oracle import brute_force, small_graph
from tests.proof.prover import certificate, check, forgery, write

ODD_VALUES = [None, True, 0.5, float("nan"), "1", "end", [], [[]], {}, -1, 0, 2**31, 2**63, -(2**63), 10**40]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


@functools.cache
def original(seed):
    """Half are right. The others claim something false, so that any mutant that passes is a failure."""
    graph = small_graph(seed, weighted=seed % 3 == 0)
    return graph, (certificate if seed % 2 else forgery)(graph, 2 + seed % 4 // 2, seed)


def mutate(rng, lines):
    holder, place = lines, rng.randrange(len(lines))
    while isinstance(holder[place], dict | list) and holder[place] and rng.random() < 0.85:
        holder = holder[place]
        place = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    move, value = rng.randrange(8), holder[place]
    if move < 4 and type(value) is int:
        holder[place] += rng.choice([-2, -1, 1, 2])
    elif move == 4:
        holder[place] = copy.deepcopy(rng.choice(ODD_VALUES))
    elif move == 5 and isinstance(holder, list):
        holder.insert(rng.randrange(len(holder)), copy.deepcopy(value))
    elif move == 6 and isinstance(holder, list):
        del holder[place : place + rng.randint(2, 4)]
    else:
        del holder[place]


@settings(max_examples=100)
@given(seed=st.integers(0, 29), rng=st.randoms(use_true_random=True))
def test_no_mutant_proves_a_false_claim(folder, seed, rng):
    graph, lines = original(seed)
    for _ in range(8):
        mutant = copy.deepcopy(lines)
        for _ in range(rng.randint(1, 3)):
            if mutant:
                mutate(rng, mutant)
        try:
            verification = check(folder, graph, mutant)
        except InputError:
            assert mutant[:1] != lines[:1] or mutant[0]["format_version"] is True
            continue
        if verification:
            assert verification.value <= brute_force(graph, verification.k) <= verification.upper_bound
        else:
            assert verification.reason.isprintable()


@settings(max_examples=150)
@given(compressed=st.booleans(), place=st.floats(0, 1, exclude_max=True), byte=st.integers(0, 255))
def test_no_changed_byte_gets_a_forgery_through(folder, compressed, place, byte):
    graph, lines = original(4)
    path = write(folder / "bytes", lines)
    data = bytearray(path.read_bytes() if compressed else gzip.decompress(path.read_bytes()))
    data[int(place * len(data))] = byte
    path.write_bytes(data)
    try:
        assert not verify(Instance(graph, range(graph.n)), path)
    except InputError as error:
        assert str(error).startswith("cannot read")
