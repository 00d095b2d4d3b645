"""Keep the compiled kernel in step with its C source and the compiler's flags.

`setup.py` runs this file too, so it imports only the standard library.
"""

import hashlib
import sys
from contextlib import ExitStack, suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

HERE = Path(__file__).resolve().parent
# The file's name depends on the Python that built it. An import takes the first that exists.
BINARIES = [HERE / f"_kernel{suffix}" for suffix in EXTENSION_SUFFIXES]
SOURCES = sorted((HERE / "kernel").glob("*.[ch]"))
# It has the compiler's flags. An installed lofa has none, and cannot be rebuilt.
SETUP = HERE.parents[2] / "setup.py"
IN_CHECKOUT = HERE.parents[1].name == "src" and SETUP.exists()


def source_digest() -> str:
    """Return what a current kernel holds: a digest of its C files, and then one of setup.py."""
    parts = [b"".join(path.read_bytes() for path in SOURCES)]
    if IN_CHECKOUT:
        parts.append(SETUP.read_bytes())
    return "_".join(hashlib.sha256(part).hexdigest() for part in parts)


def ensure_current() -> None:
    """Rebuild the kernel if it is missing or was built from other source.

    An extension module cannot be imported twice. So this looks for the digest in the file, and
    does nothing once the kernel is in use.
    """
    if "lofa.environments._kernel" not in sys.modules and not _is_current():
        _rebuild()


def _is_current() -> bool:
    binary = next(filter(Path.exists, BINARIES), None)
    return binary is not None and source_digest().encode() in binary.read_bytes()


def _rebuild() -> None:
    import fcntl
    import subprocess
    import tempfile

    from lofa.errors import LofaError
    from lofa.files import write_bytes

    if not IN_CHECKOUT:
        raise LofaError(f"the kernel in {HERE} does not match its source. Install lofa again.")
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        # Of several jobs that start at once, one builds. NFS locks only a file open for writing.
        # Without a lock each builds, which is safe too, because the result is written atomically.
        with suppress(OSError):
            fcntl.flock(stack.enter_context(SETUP.open("r+b")), fcntl.LOCK_EX)
        if _is_current():
            return
        print("lofa: building the kernel", file=sys.stderr)
        command = [sys.executable, SETUP.name, "-q", "build_ext", "-b", scratch, "-t", scratch]
        build = subprocess.run(command, cwd=SETUP.parent, capture_output=True)
        if build.returncode:
            raise LofaError(
                f"the kernel in {HERE / 'kernel'} did not build. It needs a C compiler, Python's "
                f"headers and setuptools. The build said:\n{build.stderr.decode(errors='replace')}"
            )
        new = next(Path(scratch).rglob("_kernel*.so"))
        write_bytes(next(filter(Path.exists, BINARIES), HERE / new.name), new.read_bytes())
