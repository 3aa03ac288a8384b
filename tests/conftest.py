import os
from dataclasses import dataclass

import pytest

from pinlug._commands import main

if "PYTEST_XDIST_WORKER" in os.environ:
    # Each core has a worker already, and BLAS threads that wait for a busy core spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run `pinlug ...` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
