"""Get a file from the web, trying again after a fault that may pass."""

import re
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any

from lofa.errors import LofaError

MAX_BYTES = 2**30
TIMEOUT = (3, 10)  # seconds to connect, and of silence once connected
WAITS = (1.0, 2.0, 4.0)  # seconds before the second, third and fourth try
LONGEST_WAIT = 60  # seconds that a server's Retry-After may ask for
BUSY = (408, 425, 429, 500, 502, 503, 504)


def get(url: str) -> bytes:
    try:
        import requests
    except ImportError:
        raise LofaError(f"downloading {url} needs requests: pip install requests") from None
    from tqdm import tqdm

    waits, tries = list(WAITS), 0
    look = {"unit": "B", "unit_scale": True, "leave": False, "disable": None}  # only on a terminal
    with tqdm(desc="Downloading", **look) as bar:
        while True:
            tries += 1
            try:
                with requests.get(url, stream=True, timeout=TIMEOUT) as response:
                    response.raise_for_status()
                    return _content(response, url, bar)
            except LofaError:
                raise
            except (OSError, ValueError) as error:  # every error of requests is one of these
                cause, fix, wait = _judge(error, tries)
            if wait is None or not waits:
                again = f" on the last of {tries} tries" * (tries > 1)
                raise LofaError(f"cannot download {url}: {cause}{again}. {fix}.")
            wait = max(wait, waits.pop(0))
            bar.set_description_str(f"Trying again in {wait:.0f} s, since {cause}")
            time.sleep(wait)
            bar.set_description_str("Downloading")


def _content(response: Any, url: str, bar: Any) -> bytes:
    length = response.headers.get("Content-Length", "")
    total = int(length) if re.fullmatch("[0-9]{1,30}", length) else 0
    bar.reset(total)
    content = bytearray()
    for chunk in response.iter_content(2**16):
        if max(total, len(content) + len(chunk)) > MAX_BYTES:
            raise LofaError(f"{url} is over the limit of {MAX_BYTES:,} bytes. Use a smaller graph.")
        content += chunk
        bar.update(len(chunk))
    return bytes(content)


def _judge(error: Exception, tries: int) -> tuple[str, str, float | None]:
    """Return a fault's cause, its fix, and the least wait before another try, if one may help."""
    if (response := getattr(error, "response", None)) is not None and not response.ok:
        cause = f"the server answered {response.status_code}"
        if response.status_code in (401, 403, 407):
            return cause, "It wants a sign-in, so get the file with a browser", None
        if response.status_code not in BUSY:
            return cause, "Check the address", None
        if (wait := _seconds(response.headers.get("Retry-After", ""))) > LONGEST_WAIT:
            return f"{cause} and asks for a wait of {wait:,.0f} s", "Run again after that", None
        return cause, "It is busy or failing, so run again later", wait
    kinds = {type(each).__name__ for each in (error, *error.args)}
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
