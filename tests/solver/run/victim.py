"""A run that gets `kill -9` after a given turn: at once, or at a given point of the next write."""

import os
import signal
import sys
from unittest import mock

from mkcs_exact.api.solving import solve
from mkcs_exact.solver.run.checkpoint import archive as checkpoint
from mkcs_exact.solver.run.checkpoint.resume import Saver
from tests.runs import K, random_instance, short_turns

WRITE_STEPS = {"midway": (checkpoint, "_chunks"), "before the rename": (os, "replace")}


def die(*arguments):
    os.kill(os.getpid(), signal.SIGKILL)


def main(folder, workers, last_turn, moment):
    def after_turn(number):
        if number == int(last_turn):
            if moment == "between writes":
                die()
            # As a generator, the first step dies once the state is written and the arrays are due.
            dying = (lambda arrays: map(die, arrays)) if moment == "midway" else die
            mock.patch.object(*WRITE_STEPS[moment], dying).start()

    save_if_due = Saver.save_if_due

    def save_and_wait(self, take_state):
        """What is on disk at the end must not depend on the disk's speed."""
        save_if_due(self, take_state)
        self.close()

    files = {"checkpoint": f"{folder}/run.ckpt", "certificate": f"{folder}/proof.gz"}
    with short_turns(after_turn), mock.patch.object(Saver, "save_if_due", save_and_wait):
        solve(random_instance(), K, workers=int(workers), checkpoint_every=0, **files)


if __name__ == "__main__":
    main(*sys.argv[1:])
