import json
from dataclasses import dataclass

import pytest

from fastlingam.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def error(self):
        """The one line that a mistake must end in."""
        assert self.status != 0
        assert not self.out
        *notices, line = self.err.splitlines()
        assert all(notice.startswith("fastlingam: note: ") for notice in notices)
        assert line.startswith("fastlingam: error: ")
        return line


@pytest.fixture
def command(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run
