"""The one exception that bad input raises, and the pieces that its messages are made of."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Writes an option, with its value unless that is None, as the user of one interface types it.
Spelling = Callable[[str, object], str]

LARGEST = 10**18
GRAPH_KEYS = ("format", "encoding", "header", "columns", "member")  # a config has them in `graph`


class LofaError(ValueError):
    """Bad input. The message names the file, line or key at fault, and the fix.

    It is a `ValueError`, and its one argument is that message.

    Examples
    --------
    >>> import lofa
    >>> try:
    ...     lofa.maximize(len, ["tea", "tea"], k=1, horizon=10)
    ... except lofa.LofaError as error:
    ...     print(error)
    items lists 'tea' twice. Keep one.
    """


@contextmanager
def within(place: object) -> Iterator[None]:
    """Begin the message of an error from this block with the file or key that it is about."""
    try:
        yield
    except LofaError as error:
        raise LofaError(f"{place}: {error}") from None


def as_argument(name: str, value: object) -> str:
    """The library's spelling. The command line has its own."""
    return f"`{name}`" if value is None else f"{name}={value!r}"


def as_key(name: str, value: object) -> str:
    """The spelling of a study's config."""
    key = f"graph.{name}" if name in GRAPH_KEYS else name
    if value is None:
        return f"`{key}`"
    written = value if isinstance(value, str) else json.dumps(value)
    return f"`{key}: {written}`"


# How the interface in use spells an option, and the options that it lacks
_spell: ContextVar[Spelling] = ContextVar("spell", default=as_argument)
_lacking: ContextVar[Collection[str]] = ContextVar("lacking", default=())


@contextmanager
def spelling(spell: Spelling, lacking: Collection[str] = ()) -> Iterator[None]:
    """Within this block, messages spell options with `spell`, and none advises those `lacking`."""
    spell_token = _spell.set(spell)
    lacking_token = _lacking.set(lacking)
    try:
        yield
    finally:
        _spell.reset(spell_token)
        _lacking.reset(lacking_token)


def option(name: str, value: object = None) -> str:
    """Name an option in a message: --no-header, header=False or `graph.header: false`."""
    spell = _spell.get()
    return spell(name, value)


def offers(name: str) -> bool:
    """Tell whether the user can set this option. A NetworkX graph has no `columns`, for one."""
    return name not in _lacking.get()


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Return " Did you mean ...?" if a known name is close to `typed`, else nothing."""
    import difflib  # only errors pay for this import

    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(typed.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""


def refuse_unknown(name: str | None, known: Collection[str], key: str) -> None:
    if name is not None and name not in known:
        raise LofaError(f"unknown {key} {name!r}.{suggestion(name, known)} Use {', '.join(known)}.")


def whole_number(value: object, name: str, least: int = 1, most: int = LARGEST) -> int:
    """Return `value` as an int, whether it is written 100000, 100_000 or 1e5."""
    from decimal import Decimal, InvalidOperation

    try:
        number = Decimal(str(value))
        if least <= number <= most and number == int(number):
            return int(number)
    except InvalidOperation:
        pass
    limit = f"{Decimal(most):.0e}".replace("+", "")  # such as 1e9
    raise LofaError(
        f"{name} is {value!r}, but must be a whole number from {least} to {limit}, "
        "written like 100000, 100_000 or 1e5."
    )
