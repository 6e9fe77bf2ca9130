import json
import subprocess
import sys
from pathlib import Path


def test_the_warm_ups_reach_every_kernel_with_the_types_that_commands_use():
    root = Path(__file__).parents[3]
    done = subprocess.run(
        [sys.executable, "-m", "tests.support.jit.census"], cwd=root, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    # Call what is listed here from a method's `warm_up`, or from mkcs_exact/rehearsal.py.
    assert json.loads(done.stdout) == {"idle": [], "late": []}
