"""The installs that solvers run in: this checkout, and the releases that it is compared with."""

from __future__ import annotations

import functools
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from mkcs_exact.cli.terminal import note
from mkcs_exact.support.errors import InputError
from scripts.benchmarks.solvers import OURS, RELEASES, release_of

CHECKOUT = Path(__file__).resolve().parents[2]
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


def install_for(solver: str, releases: Path) -> Install:
    if release := release_of(solver):
        return _installed(release, releases / f"release-{release}")
    if solver.startswith(OURS):
        _fill_cache()
    return THIS_CHECKOUT


@functools.cache
def _fill_cache() -> None:
    """A run that lacks a kernel goes on without its method, and shares the cores with the compiler."""
    command = [THIS_CHECKOUT.python, "-P", "-m", "mkcs_exact", "compile"]
    if subprocess.run(command, env=THIS_CHECKOUT.environment(), stdout=subprocess.DEVNULL).returncode:
        raise InputError("`mkcs compile` failed")


def _installed(release: str, folder: Path) -> Install:
    """The release in the virtual environment `folder`. It is installed from git, once."""
    install = Install(str(folder.absolute() / "bin" / "python"))
    if _holds(install, release):
        return install
    if folder.exists():
        raise InputError(f"{folder} is not a virtual environment with release {release}")
    note(f"Installing release {release} in {folder}; this takes a minute or two")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            # Older versions of pip refuse a git URL that has no host.
            archive = Path(scratch) / "release.tar.gz"
            subprocess.run(["git", "-C", CHECKOUT, "archive", "-o", archive, RELEASES[release]], check=True)
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            command = [install.python, "-m", "pip", "install", "--quiet", f"{archive}[cluster]"]
            subprocess.run(command, check=True, env=install.environment(), stdout=sys.stderr)
            # Release 1.0.0 has no such command, and compiles in its warm-up.
            subprocess.run([install.python, "-P", "-m", "mkcs_exact", "compile"], capture_output=True)
    except subprocess.CalledProcessError:
        shutil.rmtree(folder, ignore_errors=True)
        raise InputError(f"cannot install commit {RELEASES[release]} in {folder}") from None
    return install


def _holds(install: Install, release: str) -> bool:
    command = [install.python, "-P", "-m", "mkcs_exact", "--version"]
    try:
        ended = subprocess.run(command, env=install.environment(), capture_output=True, text=True)
    except OSError:
        return False
    return release in ended.stdout.split()
