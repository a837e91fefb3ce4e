"""Fetch one file over HTTP, with a time-out and bounded retries."""

from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry

from mec_experiments.errors import InputError
from mec_experiments.reading.unpacking import within_limit
from mec_experiments.storage.redaction import redact

PASSING_FAULTS = (408, 429, 500, 502, 503, 504)


def download(url: str, timeout: float, retries: int) -> bytes | None:
    """None if the server has no such file."""
    retry = Retry(
        retries,
        backoff_factor=0.5,
        status_forcelist=PASSING_FAULTS,
        raise_on_status=False,
        respect_retry_after_header=False,
    )
    try:
        with requests.Session() as session:
            for scheme in ("http://", "https://"):
                session.mount(scheme, HTTPAdapter(max_retries=retry))
            response = session.get(url, timeout=timeout, stream=True, hooks={"response": _stay})
            if response.status_code in (404, 410):
                return None
            if response.status_code == 200:
                return within_limit(response.iter_content(2**16), redact(url))
            cause = f"HTTP status {response.status_code}"
    except requests.RequestException as error:
        cause = f"the connection failed, was cut off, or gave no answer for {timeout:g} s"
        if isinstance(error, ValueError):
            cause = "that is not a valid URL"
    raise InputError(f"Cannot download {redact(url)}: {cause}.")


def _stay(response: requests.Response, **_: Any) -> None:
    """Refuse a redirect to a host other than the one that the user named."""
    url, moved = response.url, urljoin(response.url, response.headers.get("location", ""))
    if response.is_redirect and urlsplit(moved).hostname != urlsplit(url).hostname:
        raise InputError(redact(f"{url} has moved to {moved}. Set the mirror to trust it."))
