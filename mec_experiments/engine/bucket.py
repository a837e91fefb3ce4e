"""A cache on S3: a temporary folder that fetches its networks' packs, and sends its own.

A thread uploads each entry as soon as it can, by writing the group's newest pack again until that
is full. A large entry has a pack of its own, named by its key, which is fetched only when needed.
"""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from mec_experiments.engine.cache import STAGES, Cache, Entry, Group
from mec_experiments.engine.packs import SUFFIX
from mec_experiments.engine.records import Record
from mec_experiments.storage.places import Staged, check_writable
from mec_experiments.storage.s3 import S3Path, patiently

PACK_BYTES = 2**21
_SMALL_ENTRIES = re.compile(rf"\d+-\w+\{SUFFIX}")


class BucketCache(Cache):
    def __init__(self, staged: Staged) -> None:
        super().__init__(staged.local)
        assert staged.remote is not None
        self._staged, self._remote = staged, staged.remote / STAGES
        self._has_answered = False
        self._unsent: dict[Path, None] = {}  # an ordered set
        self._changed, self._closing = threading.Condition(), False
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._keep_sending, daemon=True)
        self._thread.start()

    def check_writable(self) -> None:
        check_writable(self._staged.place)

    def append(self, pack: int, key: str, record: Record) -> Entry:
        if self._error:
            raise self._error
        entry = super().append(pack, key, record)
        with self._changed:
            self._unsent[self.path(pack)] = None
            self._changed.notify()
        return entry

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()
        super().close()
        if self._error:
            raise self._error

    def _open_group(self, name: str) -> Group:
        remote = self._remote / name
        # A store that has never answered is a mistake to report at once.
        names = patiently(remote.names) if self._has_answered else remote.names()
        self._has_answered = True
        return _BucketGroup(self, self.folder / name, remote, names)

    def _keep_sending(self) -> None:
        while not self._error:
            with self._changed:
                self._changed.wait_for(lambda: self._unsent or self._closing)
                if not self._unsent:
                    return
                del self._unsent[path := next(iter(self._unsent))]
            target = self._remote / path.parent.name / path.name
            try:
                if _SMALL_ENTRIES.fullmatch(path.name):  # it may grow while it is sent
                    patiently(partial(target.write, path.read_bytes()))
                else:
                    patiently(partial(target.upload, path))
            except Exception as error:
                self._error = error


class _BucketGroup(Group):
    def __init__(self, cache: Cache, folder: Path, remote: S3Path, names: list[str]) -> None:
        self._folder, self._remote = folder, remote
        self._unfetched = {name for name in names if not (folder / name).exists()}
        with ThreadPoolExecutor(8) as threads:
            list(threads.map(self._fetch, [*filter(_SMALL_ENTRIES.fullmatch, self._unfetched)]))
        super().__init__(cache, folder)

    def peek(self, key: str) -> Entry | None:
        if (name := key + SUFFIX) in self._unfetched and self._fetch(name):
            self._take_in(self._folder / name)
        return super().peek(key)

    def _fetch(self, name: str) -> bool:
        self._unfetched.remove(name)
        return patiently(partial((self._remote / name).download, self._folder / name))

    def _pack_for(self, key: str, record: Record) -> int:
        if len(record.content) > PACK_BYTES:
            path = self._folder / (key + SUFFIX)
            if self.peek(key) is None:
                path.unlink(missing_ok=True)  # it was damaged
            return self._cache.number(path, new=True)
        if self._own is not None and self._cache.path(self._own).stat().st_size > PACK_BYTES:
            self._own = None
        return super()._pack_for(key, record)


def open_cache(address: str) -> Cache:
    staged = Staged(address)
    return BucketCache(staged) if staged.remote else Cache(staged.local)
