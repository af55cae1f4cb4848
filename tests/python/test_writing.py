"""How reports, grades and handouts are written."""

import os
import stat
import sys

import pytest

from cotejo_report.files import write_atomically
from cotejo_report.language import ReportError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs links, pipes and modes")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_link_stays_a_link_and_its_file_keeps_its_mode(tmp_path, mode):
    link, file = tmp_path / "link", tmp_path / "folder" / "grades.csv"
    link.symlink_to(file)
    write_atomically(link, b"old")
    file.chmod(mode)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (file.read_bytes(), stat.S_IMODE(file.stat().st_mode)) == (b"new", mode)
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("name", ["kept", "absent/../kept"])
def test_a_read_only_file_is_refused(tmp_path, name):
    file = tmp_path / "kept"
    file.write_bytes(b"old")
    file.chmod(0o444)
    with pytest.raises(ReportError) as refusal:
        write_atomically(tmp_path / name, b"new")
    assert "read-only" in refusal.value.say("en")
    assert file.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [file]


def test_a_pipe_is_written_through(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"rows")
    assert pipe.is_fifo()
    assert os.read(reader, 10) == b"rows"
    os.close(reader)
