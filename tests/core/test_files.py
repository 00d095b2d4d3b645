"""What an atomic write keeps of the file that it replaces, and how it reaches the disk."""

import errno
import fcntl
import os

import pytest

from lofa.files import atomic_write, write_bytes


def test_a_private_file_is_private_while_it_is_written(tmp_path):
    write_bytes(tmp_path / "x", b"old").chmod(0o600)
    with atomic_write(tmp_path / "x") as file:
        assert os.fstat(file.fileno()).st_mode & 0o777 == 0o600


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    assert write_bytes(tmp_path / "x", b"").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.geteuid() != 0, reason="only root may give a file away")
def test_root_leaves_a_file_to_its_owner(tmp_path):
    os.chown(write_bytes(tmp_path / "x", b"old"), 1234, 5678)
    status = write_bytes(tmp_path / "x", b"new").stat()
    assert (status.st_uid, status.st_gid) == (1234, 5678)


@pytest.mark.parametrize("supported", [True, False])
def test_the_full_sync_of_macos_comes_before_the_new_name(tmp_path, monkeypatch, supported):
    calls = []

    def control(descriptor, command):
        calls.append((command, os.fstat(descriptor).st_size, (tmp_path / "x").exists()))
        if not supported:
            raise OSError(errno.ENOTSUP, "not on this file system")

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    assert write_bytes(tmp_path / "x", b"new").read_bytes() == b"new"
    assert calls == [(51, 3, False)]
