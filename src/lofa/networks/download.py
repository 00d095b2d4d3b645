"""Get a file from the web, trying again after a fault that may pass."""

import re
import time
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from lofa.errors import LofaError

HEADERS = {"Accept-Encoding": "identity"}
MAX_BYTES = 2**30
TIMEOUT = (3, 10)  # seconds to connect, and of silence once connected
WAITS = (1.0, 2.0, 4.0)  # seconds before the second, third and fourth try
LONGEST_WAIT = 60  # seconds that a server's Retry-After may ask for
BUSY = (408, 425, 429, 500, 502, 503, 504)
PAUSE = 0.25  # seconds between two reports of progress

# If set, it is given each short status text, which otherwise only a terminal shows.
REPORT: ContextVar[Callable[[str], None] | None] = ContextVar("report", default=None)


def get(url: str) -> bytes:
    """Return the whole file at `url`, byte for byte as the server sent it.

    Many servers label a .gz file "Content-Encoding: gzip". To undo that would change the file's
    checksum, so we ask for no encoding and undo none.
    """
    from tqdm import tqdm
    from urllib3.exceptions import HTTPError

    with tqdm(bar_format="{desc}", leave=False, disable=bool(REPORT.get()) or None) as line:
        report = REPORT.get() or line.set_description_str
        for tries, least in enumerate([*WAITS, None], 1):
            try:
                return _try_once(url, report)
            except (OSError, ValueError, OverflowError, HTTPError) as error:
                cause, fix, wait = _judge(error, tries)
            if wait is None or least is None:
                break
            report(f"trying the download again in {max(wait, least):.0f} s, since {cause}")
            time.sleep(max(wait, least))
    again = f" on the last of {tries} tries" * (tries > 1)
    raise LofaError(f"cannot download {url}: {cause}{again}. {fix}.")


def _try_once(url: str, report: Callable[[str], object]) -> bytes:
    import requests

    report(doing := f"downloading {url.partition('?')[0].rpartition('/')[2]}")
    with requests.get(url, headers=HEADERS, stream=True, timeout=TIMEOUT) as response:
        if response.status_code != 200:  # even a 202 or a 206 is not the file
            raise requests.HTTPError(response=response)
        response.raw.enforce_content_length = True  # urllib3 1.26 would accept a cut body
        total, body, due = response.raw.length_remaining or 0, bytearray(), 0.0
        for chunk in response.raw.stream(2**14, decode_content=False):
            body += chunk
            if max(total, len(body)) > MAX_BYTES:
                raise OverflowError
            if time.monotonic() >= due:
                done = f"{len(body) / total:.0%}" if total else f"{len(body) / 1e6:.1f} MB"
                report(f"{doing}: {done}")
                due = time.monotonic() + PAUSE
    return bytes(body)


def _judge(error: Exception, tries: int) -> tuple[str, str, float | None]:
    """Return a fault's cause, its fix, and the least wait before another try, if one may help."""
    if (response := getattr(error, "response", None)) is not None and not response.is_redirect:
        cause = f"the server answered {response.status_code}"
        if response.ok:
            return f"{cause}, and not with the whole file", "Get the file with a browser", None
        if response.status_code in (401, 403, 407):
            return cause, "It wants a sign-in, so get the file with a browser", None
        if response.status_code not in BUSY:
            return cause, "Check the address", None
        if (wait := _seconds(response.headers.get("Retry-After", ""))) > LONGEST_WAIT:
            return f"{cause} and asks for a wait of {wait:,.0f} s", "Run again after that", None
        return cause, "It is busy or failing, so run again later", wait
    kinds = {type(each).__name__ for each in (error, *error.args)}
    if "OverflowError" in kinds:
        return f"it is over the limit of {MAX_BYTES:,} bytes", "Use a smaller graph", None
    if "ReadTimeoutError" in kinds:
        return "the server went silent", "Run again later", 0 if tries == 1 else None
    if "ProtocolError" in kinds:
        return "the connection broke off", "Check the network, and run again", 0
    if "SSLError" in kinds:
        return "the secure connection failed", "Check the address and the certificates", None
    if "MaxRetryError" in kinds:  # as with no network, where waiting would only delay the message
        return "the connection failed", "Check the network and the address", None
    return f"the address leads to no file ({type(error).__name__})", "Check it", None


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if re.fullmatch(r"[0-9]{1,18}(\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return (date.replace(tzinfo=date.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
