"""Objects on S3, through boto3. `s3_client` finds the store, and words what goes wrong."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from mec_experiments.storage import s3_client
from mec_experiments.storage.atomic import StorageError, atomic

CHUNK_BYTES = 2**24
LARGEST_COPY = 5 * 10**9
OUTAGE_SECONDS = 120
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
        """The objects below this prefix, at any depth, without the markers of folders."""
        bucket, _, prefix = f"{self.key}/".partition("/")
        with self._client("list") as client:
            pages = client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
            keys = [found["Key"] for page in pages for found in page.get("Contents", ())]
        return sorted(key.removeprefix(prefix) for key in keys if not key.endswith("/"))

    def read(self) -> bytes | None:
        """The content, or None if there is no such object."""
        try:
            with self._client("read") as client:
                return bytes(client.get_object(**self._address)["Body"].read())
        except MissingObjectError:
            return None

    def modified(self) -> float | None:
        """When it was written, in seconds, or None if there is no such object."""
        try:
            with self._client("read") as client:
                found = client.get_object(**self._address)
        except MissingObjectError:
            return None
        found["Body"].close()
        return float(found["LastModified"].timestamp())

    def write(self, content: bytes) -> None:
        with self._client("write") as client:
            client.put_object(Body=content, **self._address)

    def download(self, path: Path) -> bool:
        """Returns whether there is such an object."""
        try:
            with self._client("read") as client:
                body = client.get_object(**self._address)["Body"]
        except MissingObjectError:
            return False
        with closing(body), atomic(path) as temporary, temporary.open("wb") as file:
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
