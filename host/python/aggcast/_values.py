"""Python values as the text that the command line takes. Each function gets the option's name."""

import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._dates import date_label, is_date
from ._doubles import is_instance
from ._errors import InputError, warn
from ._frames import library_of


def wrong_type(name: str, wanted: str, value: object, remedy: str = "") -> TypeError:
    is_short = isinstance(value, str | numbers.Number | None)
    given = repr(value) if is_short else kind_of(value)
    return TypeError(f"{name} must be {wanted}, not {given}.\n{remedy}".rstrip())


def kind_of(value: object) -> str:
    module = type(value).__module__.partition(".")[0]
    return ("" if module == "builtins" else f"{module}.") + type(value).__name__


def empty(name: str) -> InputError:
    return InputError(f"--{name.strip('_').replace('_', '-')}: the value is empty.")


def _is_table(value: object) -> bool:
    return library_of(value) is not None and len(getattr(value, "shape", "??")) == 2


def items(name: str, value: Any) -> list[Any]:
    """A lone value is a list of one."""
    if isinstance(value, set | frozenset):
        raise wrong_type(name, "in an order, such as a list", value)
    if (
        _is_table(value)
        or isinstance(value, str | bytes | Mapping)
        or not isinstance(value, Iterable)
    ):
        return [value]
    return list(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "text", value)
    if not value:
        raise empty(name)
    if re.search("[\0\ud800-\udfff]", value):
        raise InputError(f"{name}: {value!r} holds a null, or bytes that are not UTF-8.")
    return str(value)


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path", value)
    return os.path.expanduser(text(name, os.fspath(value)))  # noqa: PTH111 (Path drops "./")


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool) and getattr(value, "dtype", None) != "bool":
        raise wrong_type(name, "True or False", value)
    return bool(value)


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    return float(value)


def word(name: str, value: object) -> str:
    """Text, or a number as it would be typed."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise wrong_type(name, "text or a number", value)
    return text(name, value if isinstance(value, str) else str(value).removesuffix(".0"))


def date(name: str, value: object) -> str:
    if isinstance(value, bool) or not (is_date(value) or isinstance(value, str | numbers.Integral)):
        raise wrong_type(name, 'a date, such as "2020-03"', value)
    return text(name, date_label(value, name) if is_date(value) else str(value))


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _list_item(name: str, value: object) -> str:
    item = word(name, value)
    if "," not in item and '"' not in item:
        return item
    sign = item[0] if item[0] in "!-" else ""
    return sign + quoted(item[len(sign) :])


def listed(name: str, value: object) -> str:
    """Text is a LIST as typed. In a Python list, each item is one name, whatever it holds."""
    if isinstance(value, str):
        return text(name, value)
    return text(name, ",".join(_list_item(name, item) for item in items(name, value)))


def names(name: str, value: Any) -> str:
    """A LIST of series, in place of which other packages take the series themselves."""
    if _is_table(value) or "float" in str(getattr(value, "dtype", "")).lower():
        raise wrong_type(name, "names", value, "Put the series in the data, and name them here.")
    return listed(name, value)


def pairs(value: Any) -> list[tuple[Any, Any]] | None:
    """Of a dict, or of a pandas Series, whose keys may repeat. None for anything else."""
    is_keyed = isinstance(value, Mapping) or is_instance(value, "pandas", "Series")
    return list(value.items()) if is_keyed else None


def rules(convert: Callable[[str, Any], str]) -> Callable[[str, Any], list[str]]:
    """For a repeatable `[KEY=]VALUE`: one, a list of them, or a dict."""

    def convert_all(name: str, value: Any) -> list[str]:
        if (keyed := pairs(value)) is not None:
            return [f"{listed(name, key)}={convert(name, each)}" for key, each in keyed]
        return [convert(name, each) for each in items(name, value)]

    return convert_all


def _is_pair(value: object) -> bool:
    return isinstance(value, tuple) and not any(
        isinstance(end, tuple) or ":" in (end if isinstance(end, str) else "") for end in value
    )


def _span(name: str, value: Any) -> str:
    if not isinstance(value, tuple | list):
        return date(name, value)
    if len(value) != 2:
        raise TypeError(f"{name}: a span is (FROM, TO), but {value!r} is not a pair.")
    return ":".join("" if end is None else date(name, end) for end in value)


def spans(name: str, value: object) -> list[str]:
    """Each is `FROM:TO`, or a tuple of the two in which None leaves an end open."""
    typed = [_span(name, each) for each in ([value] if _is_pair(value) else items(name, value))]
    if not isinstance(value, tuple) and len(typed) == 2 and ":" not in "".join(typed):
        first, last = typed
        if not (first.isdecimal() and last == str(int(first) + 1)):  # the same either way
            warn(
                [
                    f"{name}: a list of two dates means {first} and {last}, and none between.\n"
                    f'For the span, write "{first}:{last}". For just those two, write '
                    f'["{first}:{first}", "{last}"].'
                ]
            )
    return typed


def labelled(label: object, spec: str) -> str:
    label = word("model", label)
    mark = "" if re.fullmatch(r"[\w .-]+", label) else '"' if "'" in label else "'"
    return f"{mark}{label}{mark}: {spec}"
