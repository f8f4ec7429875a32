"""Requests to an OSRM server, with time-outs and a bounded number of retries."""

from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from lmd_core.errors import InputError, RoadError

RETRIES = 2
CONNECT_SECONDS, READ_SECONDS = 5, 30


class TooBigError(RoadError):
    """The request was over the server's limit."""


class OsrmClient:
    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            well_formed = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.query
        except ValueError:
            well_formed = False
        if not well_formed:
            raise InputError("The road server's address is not a web address. Give one such as http://127.0.0.1:5000.")
        self.url, self.host = url.rstrip("/"), parts.netloc.rpartition("@")[2]  # messages never show a password
        retry = Retry(
            RETRIES, backoff_factor=0.3, status_forcelist=(429, 500, 502, 503, 504),
            respect_retry_after_header=False, raise_on_status=False,
        )  # fmt: skip
        self._session = requests.Session()
        self._session.mount(f"{parts.scheme}://", HTTPAdapter(max_retries=retry))

    def ask(self, service: str, positions: list[str], query: str) -> dict[str, Any]:
        """The server's answer. Positions are "lon,lat"."""
        url = f"{self.url}/{service}/v1/driving/{';'.join(positions)}?generate_hints=false&{query}"
        try:
            response = self._session.get(url, timeout=(CONNECT_SECONDS, READ_SECONDS), allow_redirects=False)
        except requests.RequestException as error:
            raise self.failure(f"did not answer in {RETRIES + 1} attempts") from error
        if response.status_code == 414:
            raise TooBigError(f"The road server at {self.host} refuses even short requests.")
        try:
            answer: dict[str, Any] = response.json()
            code = answer["code"]
        except (ValueError, KeyError, TypeError):
            raise self.failure(f"answered with HTTP {response.status_code}, and not as OSRM does") from None
        if code == "TooBig":
            raise TooBigError(f"The road server at {self.host} refuses even the smallest table. Raise its limit.")
        if code not in ("Ok", "NoRoute"):
            raise self.failure(f"refused the request ({str(code)[:40]})")
        return answer

    def failure(self, what: str) -> RoadError:
        return RoadError(f"The road server at {self.host} {what}. Check that it is running, or plan with the estimate.")
