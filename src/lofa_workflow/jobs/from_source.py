"""Import modules from their source. Cached bytecode misses an edit of equal size and time."""

from collections.abc import Callable
from functools import cache, partial
from importlib.machinery import SourceFileLoader
from types import CodeType


@cache
def compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


def import_from_source(is_chosen: Callable[[str], bool]) -> Callable[[], None]:
    """Compile anew each file whose path is chosen. Return a function that ends this."""
    usual = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if is_chosen(loader.path):
            return compiled(loader.get_data(loader.path), loader.path)
        return usual(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
    return partial(setattr, SourceFileLoader, "get_code", usual)
