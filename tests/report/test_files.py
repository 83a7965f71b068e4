import os
import stat

import pytest

from symlink import InputError
from symlink.report.files import check_writable, replacing


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
def test_a_failure_keeps_the_old_file_and_leaves_no_other(tmp_path, failure):
    (path := tmp_path / "out.txt").write_text("old")
    with pytest.raises(failure), replacing(path) as stream:
        stream.write(b"half")
        raise failure
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    (target := tmp_path / "target").write_text("old")
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to(target)
    with replacing(link) as stream:
        stream.write(b"new")
    assert link.is_symlink() and target.read_text() == "new" and stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_named_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with replacing(pipe) as stream:
            stream.write(b"through")
        assert reader.read() == b"through" and pipe.is_fifo()


def test_standard_output_is_appended_to(capfd):
    os.write(1, b"first ")
    with replacing("/dev/stdout") as stream:
        stream.write(b"second")
    assert capfd.readouterr().out == "first second"


@pytest.mark.parametrize("name", [".", "new/", "missing/out.txt", "file/out.txt", "loop", "x" * 300, "a\0b"])
def test_an_impossible_path_is_refused_beforehand(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError):
        check_writable(name)
