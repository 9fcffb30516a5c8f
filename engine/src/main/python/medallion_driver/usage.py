"""Notes the parameters and files that a call reads, since its table has to be rebuilt when one changes."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from stat import S_ISDIR
from typing import Any

BUILT_IN = ("run_id", "run_time", "run_date")
LIBRARY_FOLDERS = (sys.prefix, sys.base_prefix, "/proc", "/sys", "/dev", "/etc", "/usr", "/lib")


class Parameters(Mapping[str, str]):
    def __init__(self, values: dict[str, str], code: str) -> None:
        self._values = values
        # Code that takes all at once does not mean the run's own unless it names them.
        self._listed = [name for name in values if name not in BUILT_IN or name in code]
        self.used: set[str] = set()
        self.was_listed = False

    def __getitem__(self, name: str) -> str:
        self.used.add(name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        self.was_listed = True
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Files:
    """An audit hook. It sees what Python opens or lists, and not what native code does by itself."""

    def __init__(self) -> None:
        self._read: set[str] = set()
        self._written: set[str] = set()
        self._base = os.getcwd()
        sys.addaudithook(self._hear)
        self._watch_stat()

    def _watch_stat(self) -> None:
        """Asking whether a file exists, or how large it is, raises no audit event."""
        stat = os.stat

        def noted(path: Any, **named: Any) -> os.stat_result:
            if isinstance(path, str | os.PathLike) and not named:
                with contextlib.suppress(OSError):
                    if S_ISDIR(stat(path).st_mode):
                        return stat(path)
                self._read.add(os.path.abspath(path))
            return stat(path, **named)

        for supported in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
            supported.add(noted)
        os.stat = noted

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("open", "os.listdir", "os.scandir", "sqlite3.connect") and isinstance(
            arguments[0], str | bytes | os.PathLike
        ):
            writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (self._written if writes else self._read).add(os.path.abspath(os.fsdecode(arguments[0])))
        elif event == "tempfile.mkdtemp":
            self._written.add(os.fsdecode(arguments[0]))

    def add(self, path: str) -> str:
        """Notes a path that Spark reads, and returns it as Spark needs it, whose working folder is another."""
        whole = path if "://" in path else os.path.abspath(path)
        self._read.add(whole)
        return whole

    def take(self) -> list[str]:
        read, written, self._read, self._written = self._read, self._written, set(), set()
        ignored = [folder for folder in (*LIBRARY_FOLDERS, *sys.path) if not is_within(self._base, folder)]
        found = [path for path in read if not any(is_within(path, other) for other in (*ignored, *written))]
        return sorted(
            os.path.relpath(path, self._base) if is_within(path, self._base) else path
            for path in found
            if not path.endswith((".py", ".pyc")) and path != tempfile.gettempdir()
        )


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip("/") + "/")
