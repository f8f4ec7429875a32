"""Requests to an OSRM server, with time-outs and a bounded number of retries."""

from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from lmd_core.errors import InputError, RoadError
from lmd_core.messages import Message, _, sentences

RETRIES = 2
CONNECT_SECONDS, READ_SECONDS = 5, 30
NOT_OSRM = _("Check that the address is an OSRM server's, or plan with the estimate.")
_UPGRADE = _("Upgrade it to OSRM 5.18 or later, or plan with the estimate.")
_COVER = _("Check the shops' positions and that its map covers them, or plan with the estimate.")
# For each code of OSRM's HTTP API. The server's own message gives the cause.
REMEDIES = {
    **dict.fromkeys(("InvalidVersion", "InvalidQuery", "InvalidOptions", "NotImplemented"), _UPGRADE),
    **dict.fromkeys(("InvalidValue", "NoSegment", "NoTable"), _COVER),
    "InvalidUrl": _("Give only its root, such as http://127.0.0.1:5000, or plan with the estimate."),
    "InvalidService": _("Give the address of an osrm-routed, or plan with the estimate."),
    "TooBig": _("Start it with a larger --max-table-size, or plan with the estimate."),
    "DisabledDataset": _("Start it without --disable-feature-dataset, or plan with the estimate."),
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
            raise InputError(
                _("The road server's address is not a web address. Give one such as http://127.0.0.1:5000.")
            )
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
            cause = _("The road server at {host} did not answer in {attempts} attempts.")
            raise self.failure(
                cause, _("Check that it is running, or plan with the estimate."), attempts=RETRIES + 1
            ) from error
        if response.status_code == 414:
            raise TooBigError(_("The road server at {host} refuses even short requests.", host=self.host))
        try:
            answer: dict[str, Any] = response.json()
            code = str(answer["code"])
        except (ValueError, KeyError, TypeError):
            raise self._not_osrm(response.status_code) from None
        if code in ("Ok", "NoRoute"):
            return answer
        said = " ".join(f"{code}: {answer.get('message') or '-'}".split())[:200]
        cause = _("The road server at {host} refused the request ({said}).", host=self.host, said=said)
        refusal = sentences(cause, REMEDIES.get(code, _("Look at its log, or plan with the estimate.")))
        is_about_option = code in ("InvalidValue", "InvalidQuery", "InvalidOptions") and "oordinate" not in said
        if is_about_option and "exclude=" in query:
            raise CannotExcludeError(refusal)
        raise TooBigError(refusal) if code == "TooBig" else RoadError(refusal)

    def _not_osrm(self, status: int) -> RoadError:
        if status in (401, 403):
            cause = _("The road server at {host} refused access (HTTP {status}).")
            remedy = _("Check the name and password in its address, or plan with the estimate.")
        elif status == 429 or status >= 500:
            cause = _("The road server at {host} is busy or failing (HTTP {status}).")
            remedy = _("Try again later, or plan with the estimate.")
        else:
            cause, remedy = _("The road server at {host} answered with HTTP {status}, and not as OSRM does."), NOT_OSRM
        return self.failure(cause, remedy, status=status)

    def failure(self, cause: Message, remedy: str = NOT_OSRM, **values: object) -> RoadError:
        """Fills in the cause's {host}."""
        return RoadError(sentences(cause.format(host=self.host, **values), remedy))
