"""Requests to an OSRM server, with time-outs and a bounded number of retries."""

from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from lmd_core.errors import InputError, RoadError

RETRIES = 2
CONNECT_SECONDS, READ_SECONDS = 5, 30
ESTIMATE = "or plan with the estimate"
_OLD = f"Upgrade it to OSRM 5.18 or later, {ESTIMATE}"
# The codes of OSRM's HTTP API, each with its cause and its remedy.
REFUSALS = {
    "InvalidUrl": ("did not understand the address", f"Give only its root, such as http://127.0.0.1:5000, {ESTIMATE}"),
    "InvalidService": ("does not offer tables and routes", f"Give the address of an osrm-routed, {ESTIMATE}"),
    "InvalidVersion": ("speaks another version of the API", _OLD),
    "InvalidQuery": ("did not understand an option", _OLD),
    "InvalidOptions": ("did not accept an option", _OLD),
    "InvalidValue": ("did not accept a value", f"Check the shops' positions, {ESTIMATE}"),
    "NoSegment": ("found no road near a shop", f"Check the positions and that its map covers them, {ESTIMATE}"),
    "NoTable": ("found no way between the shops", f"Check that its map covers them, {ESTIMATE}"),
    "TooBig": ("refuses even the smallest request", f"Start it with a larger --max-table-size, {ESTIMATE}"),
    "NotImplemented": ("cannot give distances in a table", _OLD),
    "DisabledDataset": (
        "was started without data that is needed",
        f"Start it without --disable-feature-dataset, {ESTIMATE}",
    ),
}


class CannotExcludeError(RoadError):
    """The server's profile has no way to leave ferries out."""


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
        self._session.trust_env = parts.hostname != "127.0.0.1"  # a proxy cannot reach this machine's own server
        self._session.mount(f"{parts.scheme}://", HTTPAdapter(max_retries=retry))

    def ask(self, service: str, positions: list[str], query: str) -> dict[str, Any]:
        """The server's answer. Positions are "lon,lat"."""
        url = f"{self.url}/{service}/v1/driving/{';'.join(positions)}?generate_hints=false&{query}"
        try:
            response = self._session.get(url, timeout=(CONNECT_SECONDS, READ_SECONDS), allow_redirects=False)
        except requests.RequestException as error:
            raise self.failure(
                f"did not answer in {RETRIES + 1} attempts", f"Check that it is running, {ESTIMATE}"
            ) from error
        if response.status_code == 414:
            raise TooBigError(f"The road server at {self.host} refuses even short requests.")
        try:
            answer: dict[str, Any] = response.json()
            code = answer["code"]
        except (ValueError, KeyError, TypeError):
            raise self._not_osrm(response.status_code) from None
        if code in ("Ok", "NoRoute"):
            return answer
        said = " ".join(f"{code}: {answer.get('message') or 'no message'}".split())[:200]
        if (
            "exclude=" in query
            and code in ("InvalidValue", "InvalidQuery", "InvalidOptions")
            and "oordinate" not in said
        ):
            raise CannotExcludeError(f"The road server at {self.host} cannot leave ferries out ({said}).")
        cause, remedy = REFUSALS.get(str(code), ("refused the request", f"Look at its log, {ESTIMATE}"))
        refusal = self.failure(f"{cause} ({said})", remedy)
        raise TooBigError(str(refusal)) if code == "TooBig" else refusal

    def _not_osrm(self, status: int) -> RoadError:
        if status in (401, 403):
            return self.failure(
                f"refused access (HTTP {status})", f"Check the name and password in its address, {ESTIMATE}"
            )
        if status == 429 or status >= 500:
            return self.failure(f"is busy or failing (HTTP {status})", f"Try again later, {ESTIMATE}")
        return self.failure(f"answered with HTTP {status}, and not as OSRM does")

    def failure(self, what: str, remedy: str = f"Check that the address is an OSRM server's, {ESTIMATE}") -> RoadError:
        return RoadError(f"The road server at {self.host} {what}. {remedy}.")
