import subprocess
import sys

# As in CVXPY 1.6, the log goes to standard output, and a solver that is installed fails to import.
PROGRAM = """
import logging, sys
logging.getLogger("__cvxpy__").addHandler(logging.StreamHandler(sys.stdout))
class Broken:
    def find_spec(name, *_):
        if name.startswith("cvxpy.reductions.solvers"):
            logging.getLogger("__cvxpy__").warning("Encountered unexpected exception importing solver")
sys.meta_path.insert(0, Broken)
from mkcs_exact.cli.main import run
run("bound petersen -k 2 --sdp-solver cvxpy:CLARABEL --json".split())
"""


def test_what_cvxpy_logs_stays_out_of_the_answer():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True)
    assert done.stdout.startswith("{") and len(done.stdout.splitlines()) == 1
