"""A lock for file systems without `flock`, which a killed run does not leave closed.

Each run announces itself by a file, and then looks for those of others. So of two that start at
once, both may give way, but never neither. On this computer a run is alive while its process is.
On another, it is alive while it keeps touching its file.
"""

import errno
import hashlib
import os
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from uuid import uuid4

from spinward.errors import InputError

# An owner's file is named by this, its computer, its process, that one's start, and a token.
_PREFIX = "lock-"
_TOUCH_SECONDS = 5.0
_SILENT_SECONDS = 120
_NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL}


def has_system_locks(folder: Path) -> bool:
    """Whether the system can lock a file in this folder. Many of a cluster's mounts cannot."""
    if sys.platform == "win32":
        return True
    import fcntl

    with TemporaryFile(dir=folder) as file:
        try:
            fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in _NO_FLOCK:
                return False
            raise
    return True


@contextmanager
def owner_lock(place: Path, folder: Path) -> Iterator[None]:
    """Hold a results `folder` by a file in `place`, or raise an `InputError` if it is in use."""
    process = os.getpid()
    own = place.absolute() / f"{_PREFIX}{_computer()}-{process}-{_start(process)}-{uuid4().hex}"
    own.touch()
    is_released = threading.Event()
    try:
        _refuse_live_owners(own, folder)
        threading.Thread(target=_keep_touching, args=(own, is_released), daemon=True).start()
        yield
    finally:
        is_released.set()
        own.unlink(missing_ok=True)


def _refuse_live_owners(own: Path, folder: Path) -> None:
    # By the file system's clock, since those of two computers may differ.
    now = own.stat().st_mtime
    for other in set(own.parent.glob(f"{_PREFIX}*-*-*-*")) - {own}:
        computer, process, start = other.name.removeprefix(_PREFIX).split("-")[:3]
        with suppress(FileNotFoundError):
            if computer == _computer() and _is_running(int(process), start):
                raise InputError(
                    f"{folder}: is in use by another run, process {process}. Wait, or choose "
                    "another."
                )
            if computer != _computer() and now - other.stat().st_mtime < _SILENT_SECONDS:
                raise InputError(
                    f"{folder}: is in use by another run, on another computer. If that was killed, "
                    f"the folder is free {_SILENT_SECONDS} s later. Wait, or choose another."
                )
            other.unlink()


def _keep_touching(own: Path, is_released: threading.Event) -> None:
    while not is_released.wait(_TOUCH_SECONDS):
        with suppress(OSError):
            os.utime(own)


def _computer() -> str:
    """The same wherever the numbers of processes mean the same, which a container's do not."""
    name = socket.gethostname()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def _start(process: int) -> str:
    """When a process began, where Linux tells: a later one may have the same number."""
    try:
        fields = Path(f"/proc/{process}/stat").read_bytes().rpartition(b")")[2].split()
    except OSError:
        return "unknown"
    return "ended" if fields[0] == b"Z" else fields[19].decode()


def _is_running(process: int, start: str) -> bool:
    try:
        os.kill(process, 0)  # This sends no signal.
    except ProcessLookupError:
        return False
    except PermissionError:
        pass  # It is another user's.
    return _start(process) in (start, "unknown")
