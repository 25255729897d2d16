"""Standard output and error, when they lead to a pipe or a file."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

# What a write gives once the reader has gone. Windows says "Invalid argument".
_READER_GONE = (errno.EPIPE, errno.EINVAL)


@contextmanager
def safe_streams() -> Iterator[None]:
    """Any text can be printed, and a reader that has seen enough, as `head` does, does not stop the work."""
    original = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = map(_made_safe, original)
    try:
        yield
    finally:
        with suppress(OSError):  # a full disk has been reported already
            sys.stdout.flush()
        sys.stdout, sys.stderr = original


def _made_safe(stream: TextIO) -> Any:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # On Windows, redirected output would be in a code page that lacks most letters.
    stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    return stream if stream.isatty() else _Redirected(stream)


class _Redirected:
    """A stream that discards what is written once nobody reads it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._discard_the_rest(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._discard_the_rest(error)

    def _discard_the_rest(self, error: OSError) -> None:
        if error.errno not in _READER_GONE:
            raise error
        # Python would complain again when it flushes at exit.
        with suppress(io.UnsupportedOperation), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())
