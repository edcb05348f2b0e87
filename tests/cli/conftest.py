import subprocess
import sys
from types import SimpleNamespace

import pytest

from qscscan.cli import qscscan
from qscscan.cli.exits import run_to_exit


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Run a command in this process, in a folder of its own."""
    monkeypatch.chdir(tmp_path)

    def cli(*arguments):
        monkeypatch.setattr(sys, "argv", ["qscscan", *arguments])
        status = run_to_exit(qscscan)
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return cli


@pytest.fixture
def spawn(tmp_path):
    """Start `python -m MODULE` in the same folder, and kill what is still running at the end."""
    started = []

    def spawn(*arguments, module="qscscan", **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL, **options}
        started.append(subprocess.Popen([sys.executable, "-m", module, *arguments], cwd=tmp_path, text=True, **options))
        return started[-1]

    yield spawn
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def log_until():
    """Read a run's log up to the line that has some text."""

    def log_until(process, text):
        for line in process.stderr:
            if text in line:
                return line
        raise AssertionError(f"the log ended without {text!r}")

    return log_until
