import signal
import sys
import threading

import numpy as np
import scs

from mkcs_exact.algorithms.sdp.blocks import solve_blocks
from mkcs_exact.algorithms.sdp.interrupts import silenced
from tests.oracle import brute_force, small_graph


def test_a_ctrl_c_that_scs_took_reaches_the_main_thread(monkeypatch, capsys):
    def interrupted(self, warm_start, **guess):
        print("Failure:interrupted")
        return {name: part * np.nan for name, part in guess.items()} | {
            "info": {"iter": -1, "status_val": -5}
        }

    monkeypatch.setattr(scs.SCS, "solve", interrupted)
    graph, seen, results = small_graph(0), threading.Event(), []
    problem = graph.matrix(), graph.weights, [(np.arange(graph.n), 2)]
    usual = signal.signal(signal.SIGINT, lambda *_: seen.set())
    try:
        worker = threading.Thread(
            target=lambda: results.append(solve_blocks(*problem, solver="scs", max_iterations=1, stop=bool))
        )
        worker.start()
        worker.join()
    finally:
        signal.signal(signal.SIGINT, usual)
    assert seen.is_set() and results[0].bound >= brute_force(graph, 2)
    assert capsys.readouterr().out == ""


def test_other_threads_still_print(capsys):
    stream = sys.stdout
    with silenced():
        other = threading.Thread(target=print, args=["the answer"], kwargs={"flush": True})
        other.start()
        other.join()
    assert sys.stdout is stream and capsys.readouterr().out == "the answer\n"
