"""The two installs that solvers run in: this checkout, and the release that it is compared with."""

from __future__ import annotations

import functools
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from mkcs_exact.cli.terminal import note
from mkcs_exact.support.errors import InputError
from scripts.benchmarks.solvers import BASELINE, OURS

CHECKOUT = Path(__file__).resolve().parents[2]
BASELINE_COMMIT = "73faa92"
BASELINE_FOLDER = CHECKOUT / "build" / f"release-{BASELINE}"
_NOT_PASSED_ON = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "MKCS_WAIT_FOR_KERNELS")


@dataclass(frozen=True)
class Install:
    python: str
    source: Path | None = None

    def environment(self) -> dict[str, str]:
        """Every solver may use every core and starts as for a user, whatever the shell has set."""
        kept = {
            name: text
            for name, text in os.environ.items()
            if not name.endswith("_NUM_THREADS") and name not in _NOT_PASSED_ON
        }
        return kept | ({"PYTHONPATH": str(self.source)} if self.source else {})


THIS_CHECKOUT = Install(sys.executable, CHECKOUT)


def install_for(solver: str, baseline_folder: Path | None) -> Install:
    if solver.startswith(BASELINE):
        return baseline(baseline_folder)
    if solver.startswith(OURS):
        _fill_cache()
    return THIS_CHECKOUT


@functools.cache
def _fill_cache() -> None:
    """A run that lacks a kernel goes on without its method, and shares the cores with the compiler."""
    command = [THIS_CHECKOUT.python, "-P", "-m", "mkcs_exact", "compile"]
    if subprocess.run(command, env=THIS_CHECKOUT.environment(), stdout=subprocess.DEVNULL).returncode:
        raise InputError("`mkcs compile` failed")


def baseline(folder: Path | None) -> Install:
    """The release in the virtual environment `folder`. With none, it is installed from git, once."""
    install = Install(str((folder or BASELINE_FOLDER).absolute() / "bin" / "python"))
    if _has_baseline(install):
        return install
    if folder is not None:
        raise InputError(f"{folder} is not a virtual environment with release {BASELINE}")
    note(f"Installing release {BASELINE} in {BASELINE_FOLDER}; this takes a minute or two")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            # Older versions of pip refuse a git URL that has no host.
            archive = Path(scratch) / "release.tar.gz"
            subprocess.run(["git", "-C", CHECKOUT, "archive", "-o", archive, BASELINE_COMMIT], check=True)
            subprocess.run([sys.executable, "-m", "venv", BASELINE_FOLDER], check=True)
            command = [install.python, "-m", "pip", "install", "--quiet", f"{archive}[cluster]"]
            subprocess.run(command, check=True, env=install.environment(), stdout=sys.stderr)
    except subprocess.CalledProcessError:
        raise InputError(
            f"cannot install commit {BASELINE_COMMIT}: name an install with --baseline"
        ) from None
    return install


def _has_baseline(install: Install) -> bool:
    command = [install.python, "-P", "-m", "mkcs_exact", "--version"]
    try:
        ended = subprocess.run(command, env=install.environment(), capture_output=True, text=True)
    except OSError:
        return False
    return BASELINE in ended.stdout.split()
