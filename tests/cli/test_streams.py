"""Output to pipes, as Windows has them too."""

import errno
import io
import os
import subprocess
import sys

import pytest

from relxl.cli import main

RELXL = [sys.executable, "-m", "relxl"]


def test_a_pipe_gets_utf8_whatever_the_code_page(tmp_path):
    western = os.environ | {"PYTHONIOENCODING": "cp1252"}
    ran = subprocess.run([*RELXL, "new", "Plzeň.xlsx"], cwd=tmp_path, env=western, capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert ran.stdout.decode().startswith("Wrote Plzeň.xlsx.")


def test_a_reader_may_leave_early(tmp_path):
    rows = "".join(f"Type {number},40,2e-6,3,8760\n" for number in range(2000))
    (source := tmp_path / "types.csv").write_text("Type,Installed,Failure rate,Stock,Repair time [h]\n" + rows)
    with subprocess.Popen([*RELXL, "show", source], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"Type")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


class Refusing(io.RawIOBase):
    def __init__(self, code):
        self.code = code

    def writable(self):
        return True

    def write(self, data):
        if self.code:
            raise OSError(self.code, os.strerror(self.code))
        return len(data)


@pytest.mark.parametrize(("code", "status"), [(errno.EPIPE, 0), (errno.EINVAL, 0), (errno.ENOSPC, 1)])
def test_the_work_goes_on_without_a_reader_but_a_full_disk_is_an_error(relxl, types_csv, monkeypatch, code, status):
    relxl("build", types_csv, "-o", "a.xlsx")
    pipe = Refusing(code)
    with monkeypatch.context() as redirected:
        redirected.setattr(sys, "stdout", io.TextIOWrapper(pipe, write_through=True))
        assert main(["refresh", "a.xlsx", "--summary", "all.xlsx"]) == status
        pipe.code = 0
    assert types_csv.with_name("all.xlsx").exists() == (status == 0)
