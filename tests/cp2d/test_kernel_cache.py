"""The cache of compiled kernels, on a copy of the package that has one small kernel."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.servers import ROOT

KERNEL = """from whowrote._native.kernel import kernel

@kernel
def answer():
    return {}
"""
# Root may write anywhere, so a read-only folder is played by the two calls that would find it so.
PROGRAM = """
import os, sys
locked, access, mkdir = tuple(sys.argv[1:]), os.access, os.mkdir
def refuse(path, *rest):
    if str(path).startswith(locked):
        raise PermissionError
    mkdir(path, *rest)
os.mkdir = refuse
os.access = lambda path, mode: not str(path).startswith(locked) and access(path, mode)
from whowrote.small import answer
value = answer()
print(value, "loaded" if answer.stats.cache_hits else "compiled", "numba.np.linalg" in sys.modules)
"""


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "site" / "whowrote"
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "whowrote/_native", package / "_native", ignore=skipped)
    (package / "__init__.py").touch()
    (package / "small.py").write_text(KERNEL.format(1))
    return package


def run(package, *locked):
    """The kernel's answer, how it was got, and whether numba's compiler was imported."""
    home = str(package.parents[1] / "home")
    environment = os.environ | {"PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}
    environment |= {"HOME": home, "XDG_CACHE_HOME": home}
    command = [sys.executable, "-B", "-c", PROGRAM, *map(str, locked)]
    done = subprocess.run(
        command, cwd=package.parent, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_kernels_are_kept_until_their_source_changes(package):
    assert run(package) == "1 compiled True"
    assert run(package) == "1 loaded False"
    (package / "small.py").write_text(KERNEL.format(2))
    assert run(package) == "2 compiled True"
    assert len(list(package.glob("__pycache__/kernels/*"))) == 1


def test_a_read_only_cache_is_used_and_an_emptied_one_done_without(package, tmp_path):
    run(package)
    assert run(package, package, tmp_path / "home") == "1 loaded False"
    shutil.rmtree(package / "__pycache__")
    assert run(package, package) == "1 compiled True"
    assert run(package, package) == "1 loaded False"


def test_a_start_imports_neither_the_compiler_nor_scipys_algebra():
    """A kernel that calls one of numba's array functions, such as argmax, brings both along."""
    program = "import sys; from whowrote.warmup import *; warm_up_plain(); print(*sys.modules)"
    command = [sys.executable, "-c", program]
    subprocess.run(command, cwd=ROOT, capture_output=True)  # fills the cache, if need be
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    loaded = set(done.stdout.split())
    assert "numba" in loaded, done.stderr
    assert not loaded & {"numba.np.linalg", "scipy.linalg"}


@pytest.mark.parametrize(("ending", "kept"), [("nbi", 0), ("nbc", 99)])
def test_a_damaged_file_is_compiled_again(package, ending, kept):
    run(package)
    (file,) = package.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [run(package), run(package)] == ["1 compiled True", "1 loaded False"]
