"""Objects on S3, through boto3. `s3_client` finds the store, and words what goes wrong."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

from mec_experiments.storage import s3_client
from mec_experiments.storage.atomic import StorageError, atomic

CHUNK_BYTES = 2**24
LARGEST_COPY = 5 * 10**9
OUTAGE_SECONDS = 120
INCOMING, POINTER = ".incoming", ".incoming.txt"
Value = TypeVar("Value")
log = logging.getLogger(__name__)


class MissingObjectError(StorageError):
    """The bucket has no object of that name."""


class OutageError(StorageError):
    """The store does not answer, or is overloaded."""


def patiently(action: Callable[[], Value]) -> Value:
    """Sit out an outage, for work that would otherwise be lost."""
    deadline = None
    while True:
        try:
            return action()
        except OutageError as error:
            if deadline is None:
                deadline = time.monotonic() + OUTAGE_SECONDS
                log.warning("%s Trying again for %d s.", error, OUTAGE_SECONDS)
            if time.monotonic() > deadline:
                advice = "The same command goes on from the stages that are in the cache."
                raise StorageError(f"{error} {advice}") from None
            time.sleep(2)


@dataclass(frozen=True)
class S3Path:
    """An object, or a prefix of objects. `key` begins with the bucket."""

    key: str

    def __str__(self) -> str:
        return f"s3://{self.key}"

    def __truediv__(self, name: str) -> "S3Path":
        return S3Path(f"{self.key}/{name}")

    def names(self) -> list[str]:
        return sorted(self.listing())

    def listing(self) -> dict[str, tuple[int, float]]:
        """The bytes and time of each object below this prefix, without the markers of folders."""
        bucket, _, prefix = f"{self.key}/".partition("/")
        with self._client("list") as client:
            pages = client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
            objects = [found for page in pages for found in page.get("Contents", ())]
        return {
            found["Key"].removeprefix(prefix): (found["Size"], found["LastModified"].timestamp())
            for found in objects
            if not found["Key"].endswith("/")
        }

    def read(self) -> bytes | None:
        """The content, or None if there is no such object."""
        if (found := self._get()) is None:
            return None
        with self._client("read"):
            return bytes(found["Body"].read())

    def modified(self) -> float | None:
        """When it was written, in seconds, or None if there is no such object."""
        if (found := self._get()) is None:
            return None
        found["Body"].close()
        return float(found["LastModified"].timestamp())

    def write(self, content: bytes) -> None:
        with self._client("write") as client:
            client.put_object(Body=content, **self._address)

    def download(self, path: Path) -> bool:
        """Returns whether there is such an object."""
        if (found := self._get()) is None:
            return False
        with (
            closing(found["Body"]) as body,
            atomic(path) as temporary,
            temporary.open("wb") as file,
        ):
            while chunk := self._next(body):
                file.write(chunk)
        return True

    def upload(self, path: Path, same: "S3Path | None" = None) -> None:
        """The store copies an object that holds the `same` bytes, which saves sending them."""
        with self._client("write") as client:
            if same and path.stat().st_size < LARGEST_COPY:
                client.copy_object(CopySource=same._address, **self._address)
                return
            with path.open("rb") as file:
                client.upload_fileobj(file, **self._address)

    def delete(self) -> None:
        with suppress(MissingObjectError), self._client("delete") as client:
            client.delete_object(**self._address)

    @property
    def _address(self) -> dict[str, str]:
        bucket, _, key = self.key.partition("/")
        return {"Bucket": bucket, "Key": key}

    def _get(self) -> Any:
        """The store's answer, whose body is still to be read. None if there is no such object."""
        with suppress(MissingObjectError), self._client("read") as client:
            return client.get_object(**self._address)
        return None

    def _next(self, body: Any) -> bytes:
        with self._client("read"):  # or `atomic` would take the error for the disk's
            return bytes(body.read(CHUNK_BYTES))

    @contextmanager
    def _client(self, action: str) -> Iterator[Any]:
        """Yield boto3's client, and turn its errors into ours."""
        from botocore.exceptions import BotoCoreError, ClientError

        try:
            yield s3_client.connect()
        except (BotoCoreError, ClientError, OSError, ValueError) as error:
            message = f"Cannot {action} {self}: {s3_client.cause_of(error)}."
            if s3_client.code_of(error) == "NoSuchKey":
                raise MissingObjectError(message) from None
            if s3_client.is_outage(error):
                raise OutageError(message) from None
            raise StorageError(message) from None


def publish(folder: Path, names: Sequence[str], remote: S3Path) -> None:
    """Put these files of a folder under a prefix as one, though S3 replaces only one at a time.

    They first go to a prefix of their own. One small object then points readers there, while they
    are copied into place. A writer that dies at any step leaves the old files or the new ones.
    """
    batch = f"{uuid4().hex}-"
    for name in names:
        (remote / INCOMING / f"{batch}{name}").upload(folder / name)
    (remote / POINTER).write(batch.encode())
    for name in names:
        (remote / name).upload(folder / name, same=remote / INCOMING / f"{batch}{name}")
    (remote / POINTER).delete()
    for name in (remote / INCOMING).names():
        (remote / INCOMING / name).delete()


def fetch(remote: S3Path, names: Sequence[str], folder: Path) -> None:
    """Download those that exist. A writer may get in between, so the caller checks them."""
    pointer = (remote / POINTER).read()
    prefix = f"{INCOMING}/{pointer.decode()}" if pointer else ""
    for name in names:
        if not (remote / f"{prefix}{name}").download(folder / name):
            (folder / name).unlink(missing_ok=True)
