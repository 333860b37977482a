"""Reads the YAML files that users write, with an error that names the file and the key."""

from pathlib import Path
from typing import Any

import yaml

from sbc.errors import InputError, quoted, suggestion

_KINDS = {
    str: "text (put it in quotes)",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a mapping",
}


class Section:
    """A mapping whose values are checked as they are taken. YAML reads `no` as false."""

    def __init__(self, data: Any, where: str, keys: str | None = None) -> None:
        if not isinstance(data, dict):
            raise InputError(f"{where} must be a mapping of keys to values.")
        self.data: dict[Any, Any] = data
        self.where = where
        for key in data:
            if not isinstance(key, str):
                raise self.error(f"the key {key!r} must be text. Put it in quotes.")
            if keys and key not in keys.split():
                hint = suggestion(key, keys.split()) or f" The keys are: {keys}."
                raise self.error(f"there is no key {quoted(key)}.{hint}")

    def error(self, complaint: str) -> InputError:
        return InputError(f"{self.where}: {complaint}")

    def get(self, key: str, *kinds: type, default: Any = None) -> Any:
        value = self.data.get(key)
        if value is None:
            return default
        if type(value) not in kinds and not (type(value) is int and float in kinds):
            wanted = " or ".join(_KINDS[kind] for kind in kinds)
            raise self.error(f"{key} must be {wanted}, not {quoted(value)}.")
        return value

    def need(self, key: str, *kinds: type) -> Any:
        if self.data.get(key) is None:
            raise self.error(f"the key {key} is missing. Add it.")
        return self.get(key, *kinds)

    def texts(self, key: str) -> list[str]:
        values = self.get(key, list, str, default=[])
        values = [values] if isinstance(values, str) else values
        return [Section({key: value}, self.where).need(key, str) for value in values]

    def section(self, key: str, keys: str | None = None) -> "Section":
        return Section(self.get(key, dict, default={}), f"{self.where}, {key}", keys)


def parse_yaml(path: Path) -> Any:
    try:
        return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except yaml.reader.ReaderError:
        raise InputError(f"{path} is not plain UTF-8 text. Save it as that.") from None
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        raise InputError(f"{path} is not valid YAML{place}: {problem}. Mend it.") from None


def read_settings(path: Path, keys: str) -> Section:
    settings = Section(parse_yaml(path), str(path), f"version {keys}")
    if settings.get("version", int, default=1) != 1:
        raise settings.error("this sbc reads version 1 only. Upgrade sbc.")
    return settings
