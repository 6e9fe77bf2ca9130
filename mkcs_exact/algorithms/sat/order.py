"""Which variable to decide next: the one that was most active in recent conflicts, from a heap."""

from __future__ import annotations

from mkcs_exact.algorithms.sat.state import HEAP_SIZE, STEPS, State
from mkcs_exact.support.jit import inlined

_DECAY, _MOST_ACTIVITY = 0.95, 1e100
_STEPS_PER_REMOVAL = 12


@inlined
def _rise(state: State, variable: int, place: int) -> None:
    heap, activities = state.heap, state.activities
    while place > 1 and activities[heap[place >> 1]] < activities[variable]:
        heap[place] = heap[place >> 1]
        state.heap_places[heap[place]] = place
        place >>= 1
    heap[place], state.heap_places[variable] = variable, place


@inlined
def enlist(state: State, variable: int) -> None:
    if not state.heap_places[variable]:
        state.counters[HEAP_SIZE] += 1
        _rise(state, variable, state.counters[HEAP_SIZE])


@inlined
def bump(state: State, variable: int) -> None:
    state.activities[variable] += state.activities[0]
    if state.heap_places[variable]:
        _rise(state, variable, state.heap_places[variable])


@inlined
def decay(state: State) -> None:
    """Older conflicts count less since newer ones count more."""
    activities = state.activities
    activities[0] /= _DECAY
    if activities[0] > _MOST_ACTIVITY:
        for variable in range(len(activities)):
            activities[variable] /= _MOST_ACTIVITY


@inlined
def most_active(state: State) -> int:
    """A variable without a value, or 0."""
    heap, activities, counters = state.heap, state.activities, state.counters
    while counters[HEAP_SIZE]:
        size, first = counters[HEAP_SIZE] - 1, heap[1]
        last, place = heap[size + 1], 1
        while 2 * place <= size:
            child = 2 * place
            child += child < size and activities[heap[child + 1]] > activities[heap[child]]
            if activities[heap[child]] <= activities[last]:
                break
            heap[place], state.heap_places[heap[child]] = heap[child], place
            place = child
        heap[place], state.heap_places[last] = last, place
        counters[HEAP_SIZE], state.heap_places[first] = size, 0
        counters[STEPS] += _STEPS_PER_REMOVAL
        if not (state.is_true[2 * first] or state.is_true[2 * first + 1]):
            return first
    return 0
