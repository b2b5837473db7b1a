import errno
import os
import stat
import subprocess
import sys

import pytest

from fastlingam._support.files import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def test_text_is_utf8_with_its_own_line_endings(tmp_path):
    path = tmp_path / ("long" * 60)
    write_atomically(path, b"older and longer content")
    write_atomically(path, "温度\n")
    assert path.read_bytes() == b"\xe6\xb8\xa9\xe5\xba\xa6\n"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    path = tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@posix_only
@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("absent/out.csv", FileNotFoundError),
        ("absent/", FileNotFoundError),
        (".", IsADirectoryError),
    ],
)
def test_an_error_names_the_path_as_given(tmp_path, monkeypatch, name, kind):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(kind) as caught:
        write_atomically(name, "text")
    assert str(caught.value).endswith(f": {name!r}")
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(tmp_path):
    path = tmp_path / "out"
    before = os.umask(0o027)
    try:
        write_atomically(path, "first")
    finally:
        os.umask(before)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    path.chmod(0o600)
    write_atomically(path, "second")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_read_only_file_is_refused(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    path.chmod(0o444)
    if os.access(path, os.W_OK):
        pytest.skip("the superuser may write to any file")
    with pytest.raises(PermissionError):
        write_atomically(path, "new")
    assert path.read_text() == "old"


@posix_only
def test_a_link_stays_a_link(tmp_path):
    link, target = tmp_path / "link", tmp_path / "target"
    link.symlink_to("target")
    for text in ("made through a dangling link", "replaced"):
        write_atomically(link, text)
        assert link.is_symlink()
        assert target.read_text() == text


@posix_only
def test_a_named_pipe_is_written_to(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(path, "through")
        assert reader.read() == b"through"


@posix_only
def test_standard_output_keeps_what_is_printed_around_the_file(tmp_path):
    code = (
        "from fastlingam._support.files import write_atomically\n"
        "print('a'); write_atomically('/dev/stdout', 'b\\n'); print('c')"
    )
    command = [sys.executable, "-c", code]
    assert subprocess.check_output(command) == b"a\nb\nc\n"
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as appended:
        subprocess.run(command, stdout=appended, check=True)
    assert log.read_text() == "earlier\na\nb\nc\n"


@posix_only
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_file_keeps_its_owner_and_group(tmp_path, monkeypatch, may_give_away):
    def refuse(*_):
        raise PermissionError

    if os.geteuid() != 0:
        pytest.skip("only root can make a file for another user")
    path = tmp_path / "out.csv"
    path.write_text("older and longer")
    os.chown(path, 1234, 5678)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    write_atomically(path, "new")
    assert (path.read_text(), path.stat().st_uid, path.stat().st_gid) == ("new", 1234, 5678)
    assert list(tmp_path.iterdir()) == [path]
