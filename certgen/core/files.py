"""Writing a file whole or not at all."""

import os
import secrets
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from certgen.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def open_output(
    path: PathLike | None, may_replace: Callable[[], bool] = lambda: True
) -> Iterator[BinaryIO]:
    """Open a file that appears only if the block ends without an error.

    Parameters
    ----------
    path : path or None
        None and "-" mean standard output.
    may_replace : callable
        Asked at the last moment. If it returns False, what was written is dropped.

    Raises
    ------
    InputError
        If the file cannot be written, or is read-only.
    """
    if path is None or path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must not be replaced; a folder fails here with its reason.
            with open(path, "wb") as stream:
                yield stream
        else:
            require_not_read_only(path)
            with _replacing(Path(os.path.realpath(path)), may_replace) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from error


@contextmanager
def _replacing(target: Path, may_replace: Callable[[], bool]) -> Iterator[BinaryIO]:
    partial = target.with_name(f".certgen-{secrets.token_hex(6)}.partial")
    try:
        with open(partial, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        if may_replace():
            os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def require_writable(path: PathLike | None) -> bool:
    """Raise InputError now if the output cannot be written; return whether it is a regular file."""
    if path is None or path == "-":
        sys.stdout.buffer.write(b"")  # fails if standard output is closed
        return False
    if os.path.isdir(path):
        raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
    if os.path.exists(path) and not os.path.isfile(path):
        return False
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK | os.X_OK):
        raise InputError(f"cannot write {os.fspath(path)}: its folder is missing or read-only")
    require_not_read_only(path)
    return True


def require_not_read_only(path: PathLike) -> None:
    """Refuse to replace what the user has protected, although its folder would allow that."""
    if os.path.exists(path):
        has_write_bit = os.stat(path).st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
        if not (has_write_bit and os.access(path, os.W_OK)):
            raise InputError(f"cannot write {os.fspath(path)}: it is read-only")


def require_apart(output: str | None, inputs: Iterable[str | None]) -> None:
    """Refuse an output that is one of the input files."""
    if output and os.path.isfile(output):
        for path in inputs:
            if path and os.path.isfile(path) and os.path.samefile(path, output):
                raise InputError(f"-o would overwrite the input {path}; choose another file")


def write_text(path: PathLike | None, text: str) -> None:
    """Write UTF-8 text through `open_output`."""
    with open_output(path) as stream:
        stream.write(text.encode())


def write_lines(path: PathLike | None, lines: Iterable[str]) -> None:
    """Write lines of UTF-8 text through `open_output`, each with a line end."""
    with open_output(path) as stream:
        stream.writelines(f"{line}\n".encode() for line in lines)
