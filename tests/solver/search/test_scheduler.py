"""The scheduler alone, on methods that are only their facts."""

import math

from hypothesis import given
from hypothesis import strategies as st

from mkcs_exact.solver.search.scheduling.parameters import PARAMETERS
from mkcs_exact.solver.search.scheduling.scheduler import Facts, Shares, Situation
from mkcs_exact.solver.search.task import SECOND

WIDE_OPEN = Situation(work=SECOND, relative_gap=0.5, freshness=0)
FAR = 1e6 * SECOND


def replay(methods, until, **situation):
    """`methods` map a method's work to its facts. Returns the work of each, and the order of the turns."""
    work, order = dict.fromkeys(methods, 0), []
    while not until(work):
        facts = {name: facts_at(work[name]) for name, facts_at in methods.items()}
        choice = Shares(facts, WIDE_OPEN._replace(work=sum(work.values()), **situation)).choose(methods)
        work[choice.method] += choice.budget
        order.append(choice.method)
    return work, order


def exact(needs, setup=0, trial=5000):
    return lambda work: Facts(False, work, setup, trial, needs - work if work else math.inf)


def stalled_heuristic(work):
    return Facts(True, work, pace=1 / (1 + work))


def test_the_best_method_loses_less_than_half_its_time_to_a_crowd():
    methods = {f"far {n}": exact(FAR) for n in range(8)} | {f"local {n}": stalled_heuristic for n in range(4)}
    work, _ = replay(methods | {"best": exact(10 * SECOND)}, lambda work: work["best"] >= 10 * SECOND)
    assert sum(work.values()) < 1.5 * work["best"]


def test_a_method_that_is_always_nearly_done_starves_no_other():
    methods = {"liar": lambda work: Facts(False, work, work_left=1), "honest": exact(SECOND)}
    work, _ = replay(methods, lambda work: sum(work.values()) > 400 * SECOND or work["honest"] >= SECOND)
    assert work["honest"] >= SECOND


def test_root_bounds_end_in_the_order_of_their_cost():
    trials = {"dear": 3 * SECOND, "cheap": 10_000, "middling": 200_000}
    methods = {name: exact(FAR, trial=trial) for name, trial in trials.items()}
    for earlier, later in (("cheap", "middling"), ("middling", "dear")):
        work, _ = replay(methods, lambda work: work[earlier] >= trials[earlier])  # noqa: B023
        assert work[later] < trials[later] / 10


def test_a_slow_root_bound_gets_a_core_of_two_unless_the_gap_is_narrow_or_a_proof_is_near():
    facts = {"slow": Facts(False, 0, trial_work=9 * SECOND), "local": stalled_heuristic(SECOND)}
    assert Shares(facts, WIDE_OPEN).of["slow"] > 0.5
    assert Shares(facts, WIDE_OPEN._replace(relative_gap=0.001)).of["slow"] < 0.25
    beside_a_proof = Shares(facts | {"near": Facts(False, SECOND, work_left=SECOND)}, WIDE_OPEN).of
    assert 0.05 < beside_a_proof["slow"] < 0.15


def test_a_method_waits_until_its_share_has_paid_for_its_setup():
    methods = {"imports": exact(FAR, setup=SECOND, trial=2 * SECOND), "quick": exact(SECOND // 2)}
    assert "imports" not in replay(methods, lambda work: work["quick"] >= SECOND // 2)[1]


def test_a_proof_past_the_time_limit_gives_way_to_the_bounds():
    facts = {"proof": Facts(False, SECOND, work_left=100 * SECOND), "bound": Facts(False, SECOND, pace=1)}
    leaders = [
        max((shares := Shares(facts, WIDE_OPEN._replace(work_limit=limit)).of), key=shares.get)
        for limit in (math.inf, 1000 * SECOND, 5 * SECOND)
    ]
    assert leaders == ["proof", "proof", "bound"]


def test_the_heuristics_count_as_one_method_however_many_they_are():
    def together(count):
        facts = {n: stalled_heuristic(SECOND) for n in range(count)} | {"exact": exact(8 * SECOND)(SECOND)}
        return 1 - Shares(facts, WIDE_OPEN._replace(coloring_work_left=7 * SECOND, freshness=0.2)).of["exact"]

    assert 0.25 < together(1) <= together(5) < together(1) + 0.02


amounts = st.floats(0, 1e12)
parts = st.floats(0, 1)
left = amounts | st.just(math.inf)


@given(
    st.lists(st.builds(Facts, st.booleans(), amounts, amounts, amounts, left, parts), min_size=1, max_size=9),
    st.builds(Situation, amounts, parts, parts, left, left),
)
def test_any_facts_give_each_method_a_share_and_a_ready_one_the_turn(listed, situation):
    shares = Shares(dict(enumerate(listed)), situation)
    assert math.isclose(sum(shares.of.values()), 1) and min(shares.of.values()) > PARAMETERS.least_share / 4
    choice = shares.choose([len(listed) - 1])
    assert choice.method == len(listed) - 1
    assert PARAMETERS.shortest_turn <= choice.budget <= PARAMETERS.longest_turn
    assert shares.choose([]) is None
