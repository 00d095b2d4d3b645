"""Get a file from the web, trying again after a fault that may pass."""

import re
import time
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple

from lofa.errors import LofaError

HEADERS = {"Accept-Encoding": "identity"}
MAX_BYTES = 2**30
TIMEOUT = (3, 10)  # seconds to connect, which double with each try, and of silence once connected
WAITS = (1.0, 2.0, 4.0)  # seconds before the second, third and fourth try
MOST_TRIES = len(WAITS) + 1
LONGEST_WAIT = 60  # seconds that a server's Retry-After may ask for
TRIES_IF_SLOW = 3  # fewer, since a firewall that drops every packet looks the same
TRIES_IF_SILENT = 2
BUSY = (408, 425, 429, 500, 502, 503, 504)
NEEDS_SIGN_IN = (401, 403, 407)
PAUSE = 0.25  # seconds between two reports of progress

# If set, it is given each short status text, which otherwise only a terminal shows.
REPORT: ContextVar[Callable[[str], None] | None] = ContextVar("report", default=None)


class Fault(NamedTuple):
    cause: str
    fix: str
    tries: int = 1  # how many are worth making in all
    wait: float = 0  # seconds that the server asks for before the next


def get(url: str) -> bytes:
    """Return the whole file at `url`, byte for byte as the server sent it.

    Many servers label a .gz file "Content-Encoding: gzip". To undo that would change the file's
    checksum, so we ask for no encoding and undo none.
    """
    from tqdm import tqdm
    from urllib3.exceptions import HTTPError

    hidden = True if REPORT.get() else None  # with None, tqdm shows itself only on a terminal
    with tqdm(bar_format="{desc}", leave=False, disable=hidden) as line:
        report = REPORT.get() or line.set_description_str
        for tries in range(1, MOST_TRIES + 1):
            try:
                return _try_once(url, tries, report)
            except (OSError, ValueError, OverflowError, HTTPError) as error:
                fault = _fault_of(error)
            if tries >= fault.tries:
                break
            wait = max(fault.wait, WAITS[tries - 1])
            report(f"trying the download again in {wait:.0f} s, since {fault.cause}")
            time.sleep(wait)
    when = f" on the last of {tries} tries" if tries > 1 else ""
    raise LofaError(f"cannot download {url}: {fault.cause}{when}. {fault.fix}.")


def _try_once(url: str, attempt: int, report: Callable[[str], object]) -> bytes:
    import requests

    address = url.partition("?")[0]
    status = f"downloading {address.rpartition('/')[2]}"
    report(status)
    to_connect, of_silence = TIMEOUT
    timeout = (to_connect * 2 ** (attempt - 1), of_silence)
    with requests.get(url, headers=HEADERS, stream=True, timeout=timeout) as response:
        if response.status_code != 200:  # even a 202 or a 206 is not the file
            raise requests.HTTPError(response=response)
        response.raw.enforce_content_length = True  # urllib3 1.26 would accept a cut body
        total = response.raw.length_remaining or 0
        body = bytearray()
        next_report = 0.0
        for chunk in response.raw.stream(2**14, decode_content=False):
            body += chunk
            if max(total, len(body)) > MAX_BYTES:
                raise OverflowError
            if time.monotonic() >= next_report:
                done = f"{len(body) / total:.0%}" if total else f"{len(body) / 1e6:.1f} MB"
                report(f"{status}: {done}")
                next_report = time.monotonic() + PAUSE
    return bytes(body)


def _fault_of(error: Exception) -> Fault:
    from urllib3.exceptions import MaxRetryError, ProtocolError, ReadTimeoutError, SSLError

    response = getattr(error, "response", None)
    if response is not None and not response.is_redirect:
        return _fault_of_answer(response)
    if _caused_by(error, OverflowError):
        return Fault(f"it is over the limit of {MAX_BYTES:,} bytes", "Use a smaller graph")
    if _caused_by(error, ReadTimeoutError):
        return Fault("the server went silent", "Run again later", TRIES_IF_SILENT)
    if _caused_by(error, TimeoutError):
        return Fault("connecting took too long", "Check the network and any proxy", TRIES_IF_SLOW)
    if _caused_by(error, ProtocolError):
        return Fault("the connection broke off", "Check the network, and run again", MOST_TRIES)
    if _caused_by(error, SSLError):
        return Fault("the secure connection failed", "Check the address and the certificates")
    if _caused_by(error, MaxRetryError):  # as with no network, where waiting would not help
        return Fault("the connection failed", "Check the network and the address")
    return Fault(f"the address leads to no file ({type(error).__name__})", "Check it")


def _caused_by(error: BaseException | None, kind: type[BaseException]) -> bool:
    """`requests` wraps the errors of urllib3, which wraps those of the socket."""
    while error is not None:
        if isinstance(error, kind):
            return True
        error = error.__cause__ or error.__context__
    return False


def _fault_of_answer(response: Any) -> Fault:
    cause = f"the server answered {response.status_code}"
    if response.ok:
        return Fault(f"{cause}, and not with the whole file", "Get the file with a browser")
    if response.status_code in NEEDS_SIGN_IN:
        return Fault(cause, "It wants a sign-in, so get the file with a browser")
    if response.status_code not in BUSY:
        return Fault(cause, "Check the address")
    wait = _seconds(response.headers.get("Retry-After", ""))
    if wait > LONGEST_WAIT:
        return Fault(f"{cause} and asks for a wait of {wait:,.0f} s", "Run again after that")
    return Fault(cause, "It is busy or failing, so run again later", MOST_TRIES, wait)


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if re.fullmatch(r"[0-9]{1,18}(\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    if date.tzinfo is None:
        date = date.replace(tzinfo=UTC)
    return (date - datetime.now(UTC)).total_seconds()
