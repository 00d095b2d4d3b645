"""Read a study's YAML file, fill in what it extends, and check it against the schema."""

import re
import sys
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from lofa.errors import LofaError, suggestion
from lofa.networks.build import DIFFUSION
from lofa_workflow.studies.search_paths import located, workflow_root

KINDS = {
    "array": "a list, such as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "empty",
    "number": "a number",
    "object": "a mapping of keys to values",
    "string": "text",
}


class _Loader(yaml.SafeLoader):  # type: ignore[misc]
    """Refuses a repeated key, reads 1e-2 as a number, and keeps 007 and 1:30 as text."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
        return super().construct_mapping(node, deep)

    def construct_integer(self, node: Any) -> Any:
        plain = re.fullmatch(r"[-+]?(0|[1-9][0-9_]{0,30})", node.value)
        return self.construct_yaml_int(node) if plain else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_integer)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_scalar)
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"-?\d+(\.\d*)?[eE][-+]?\d{1,2}$"), list("-0123456789")
)


@cache
def schema() -> dict[str, Any]:
    return dict(yaml.safe_load(Path(__file__).with_name("schema.yaml").read_bytes()))


@cache
def _validator() -> Any:
    # Where Jupyter has installed it, jsonschema loads this grammar of URLs, which takes a second.
    slow = "rfc3987_syntax"
    sys.modules.setdefault(slow, None)  # type: ignore[arg-type]
    try:
        from jsonschema import Draft202012Validator
    finally:
        if sys.modules[slow] is None:
            del sys.modules[slow]
    return Draft202012Validator(schema())


def read_config(path: Path, configs: Path) -> dict[str, Any]:
    config = _read_extended(path, configs, [])
    errors = _validator().iter_errors(config)
    # A mistyped key is also a missing one, and the first is the better report.
    if error := min(errors, key=lambda error: error.validator == "required", default=None):
        raise LofaError(f"{path}: {_explain(error)}")
    return config


def _read_extended(path: Path, configs: Path, children: list[Path]) -> dict[str, Any]:
    try:
        config = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        files = [*configs.glob("*.yaml"), *(workflow_root() / configs).glob("*.yaml")]
        hint = suggestion(path.stem, (file.stem for file in files))
        wanted = f", which {children[-1]} extends" if children else ""
        raise LofaError(f"cannot read {path}{wanted}: {error.strerror}.{hint}") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1
        odd = re.search(rb"\t|\xc2\xa0", path.read_bytes())
        fix = "Use plain spaces, not tabs or no-break spaces." if odd else "Correct the YAML."
        raise LofaError(f"{path}, line {line}: {error.problem}. {fix}") from None
    except yaml.YAMLError:
        raise LofaError(f"{path} is not plain UTF-8 text. Save it as that.") from None
    if not isinstance(config, dict):
        raise LofaError(f"{path} must hold lines of `key: value`, as config/demo.yaml does.")
    if "extends" not in config:
        return config
    name = configs / f"{config.pop('extends')}.yaml"
    # A working folder's study may extend the shipped study of the same name.
    parent = (
        workflow_root() / name
        if name == path and (workflow_root() / name).exists()
        else located(name)
    )
    if parent.resolve() in [each.resolve() for each in (*children, path)]:
        raise LofaError(f"{path}: extends leads in a circle, back to {parent}. Remove one.")
    inherited = _read_extended(parent, configs, [*children, path])
    inherited.pop("description", None)
    return overridden(inherited, config)


def overridden(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Replace whole keys. A new graph or task drops what belonged to the old one."""
    dropped = ["community", "task", "inferred"] if "graph" in changes else []
    if "task" in changes:
        dropped += ["graph", "community", "inferred", *DIFFUSION]
    return {key: value for key, value in base.items() if key not in dropped} | changes


def _explain(error: Any) -> str:
    key = ".".join(part for part in error.absolute_path if isinstance(part, str))
    inside = f" in {key}" if key else ""
    if error.validator == "additionalProperties":
        known = [*error.schema["properties"], *([] if key else ["extends"])]
        unknown = next(str(name) for name in error.instance if name not in known)
        hint = suggestion(unknown, known)
        return f"unknown key {unknown!r}{inside}.{hint} Known: {', '.join(known)}."
    if error.validator == "required":
        missing = next(name for name in error.validator_value if name not in error.instance)
        return f"the key {missing!r} is missing{inside}. Add it."
    if wanted := error.schema.get("description"):
        return f"{key} has {error.instance!r}, but needs {wanted}."
    if error.validator == "type":
        kinds = error.validator_value
        wanted = " or ".join(KINDS[kind] for kind in ([kinds] if isinstance(kinds, str) else kinds))
        return f"{key} has {error.instance!r}, but needs {wanted}."
    return f"{key}: {error.message}."
