"""Writing into a folder that may also hold a user's files, and ours with their edits.

A hidden record in the folder has a hash of each file that we wrote. Only a file that still has that
content is ever replaced or deleted. Any other stays, and ours goes beside it as NAME.new.SUFFIX.
"""

import json
import logging
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from hashlib import file_digest
from pathlib import Path, PurePosixPath, PureWindowsPath

from mec_experiments.errors import examples
from mec_experiments.storage.atomic import StorageError, atomic, check_replaceable, temporary_in
from mec_experiments.storage.places import Place, Staged, content_of, readable
from mec_experiments.storage.s3 import S3Path, patiently, publish

# By file, the hashes that it may have: one, or the old and the new while it is being replaced.
Record = dict[str, list[str]]
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class OwnFiles:
    """Files that are written together, such as a sweep's figures, and the name of their `record`.

    Where there is no record, `recognise` names the files that an earlier release left. On S3, those
    that are read `together` are replaced as one.
    """

    folder: Staged
    record: str
    recognise: Callable[[Place], Iterable[str]]
    together: Collection[str] = ()

    def check(self, names: Collection[str]) -> list[str]:
        """Make sure that these files and ours can be written. Returns those that are a user's."""
        place = self.folder.place
        ours = self._untouched(place)
        users = [name for name in names if name not in ours and _digest(place / name) is not None]
        if isinstance(place, Path):
            for name in sorted({*ours, *names} - {*users}):
                check_replaceable(place / name)
        return users

    def paths(self) -> list[Path]:
        """Those that are on this machine, as we wrote them."""
        local = self.folder.local
        return [local / name for name in self._untouched(local)]

    @contextmanager
    def replaced(self) -> Iterator[Path]:
        """Yield an empty folder, whose files take the place of ours if the block succeeds."""
        local, scratch = self.folder.local, temporary_in(self.folder.local)
        try:
            yield scratch
            files = sorted(path for path in scratch.rglob("*") if path.is_file())
            self._replace(local, {path.relative_to(scratch).as_posix(): path for path in files})
        except StorageError as error:
            raise StorageError(str(error).replace(str(scratch), str(local))) from None
        finally:
            shutil.rmtree(scratch, ignore_errors=True)

    def upload(self) -> None:
        """Do on S3 what `replaced` did in the local folder."""
        local = self.folder.local
        if remote := self.folder.remote:
            files = {path.relative_to(local).as_posix(): path for path in self.paths()}
            patiently(partial(self._replace, remote, files))

    def remove(self) -> None:
        """Delete ours, and leave the others."""
        if self._untouched(self.folder.place):
            self._replace(self.folder.place, {})

    def renew_record(self) -> None:
        """Put down the hashes of the files that count as ours now."""
        self._write_record(self.folder.place, self._untouched(self.folder.place))

    def _replace(self, place: Place, files: dict[str, Path]) -> None:
        """Whenever this is cut short, the record still covers all of ours that are there."""
        before, after, sources = self._untouched(place), Record(), {}
        for name in sorted(before.keys() - files.keys()):
            if not _deleted(place / name):
                after[name] = before[name]
        for wanted, source in files.items():
            name, digest = wanted, str(_digest(source))
            while name not in before and _digest(place / name) not in (None, digest):
                name = _beside(name)
            after[name], sources[name] = [digest], source
        if kept := [name for name in files if name not in sources]:
            beside = [name for name in sources if name not in files]
            message = "In %s, we left %s, which you may have edited, and wrote %s."
            log.warning(message, place, examples(kept, 3), examples(beside, 3))
        self._write_record(place, {name: after[name] + before.get(name, []) for name in after})
        if isinstance(place, S3Path):
            if together := [name for name in self.together if name in sources]:
                publish(self.folder.local, together, place)
            for name in sorted(sources.keys() - together):
                (place / name).upload(sources[name])
        else:
            with ExitStack() as stack:  # none appears until all can
                for name, source in sources.items():
                    shutil.move(source, stack.enter_context(atomic(place / name)))
        self._write_record(place, after)

    def _untouched(self, place: Place) -> Record:
        record = read_record(place / self.record)
        if not isinstance(record, dict):
            return {name: [str(_digest(place / name))] for name in self.recognise(place)}
        return {
            name: [digest]
            for name, digests in record.items()
            if is_inside(name) and (digest := _digest(place / name)) and digest in str(digests)
        }

    def _write_record(self, place: Place, record: Record) -> None:
        file, content = place / self.record, json.dumps(record, indent=1).encode()
        if isinstance(file, S3Path):
            file.write(content)
        else:
            with atomic(file) as temporary:
                temporary.write_bytes(content)


def read_record(file: Place) -> object:
    """None if it is missing or damaged."""
    try:
        return json.loads(content_of(file))
    except ValueError:
        return None


def is_inside(name: object) -> bool:
    """Whether a record's entry is a path that stays in its folder, on any system."""
    if not isinstance(name, str):
        return False
    path = PureWindowsPath(name)
    return not path.anchor and ".." not in path.parts


def _digest(file: Place) -> str | None:
    """None if nothing is there, and empty for what cannot be read as a file."""
    with readable(file) as path:
        if not path.is_file():
            return "" if path.exists() else None
        try:
            with path.open("rb") as content:
                return file_digest(content, "sha256").hexdigest()
        except PermissionError:
            return ""


def _beside(name: str) -> str:
    path = PurePosixPath(name)
    return str(path.with_suffix(f".new{path.suffix}"))


def _deleted(file: Place) -> bool:
    """A symlink is a user's work, so it stays, with the file that it leads to."""
    if isinstance(file, S3Path):
        file.delete()
    elif file.is_symlink():
        return False
    else:
        file.unlink(missing_ok=True)
    return True
