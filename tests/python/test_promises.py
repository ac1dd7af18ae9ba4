"""Every name that users' programs may rely on is listed in promises.txt, and is still there.

After adding a name on purpose, run this with AGGCAST_PROMISE=1, which never takes one away.
"""

import inspect
import itertools
import os
import re
import subprocess
import typing
from pathlib import Path

import aggcast
from aggcast import _arrays, estimators
from program import ROOT

PROMISES = Path(__file__).with_name("promises.txt")


def listed(text):
    return re.findall(r"^  ([a-z][\w-]*)", text, re.MULTILINE)


def of_command_line(program):
    commands = listed(program("--help").out)
    yield "commands", commands
    for command in commands:
        text = program(command, "--help").out
        yield f"command {command}", re.findall(r"^  (?:-\w,)?(--[\w-]+)", text, re.MULTILINE)
    models, _, presets = program("models").out.partition("Presets")
    yield "presets", listed(presets)
    yield "models", listed(models)
    for name in listed(models):
        yield f"model {name}", listed(program("models", name).out)


def of_tables(program):
    data = ROOT / "examples/data/us-payrolls.csv"
    common = {"components": "rest", "from_": 2010, "transform": "logdiff", "horizons": 1}
    models = ["ar", "bottom_up(ar)", "boost(steps=5)", "grouped(ar(lags=1))"]
    fitted = {"model": models, "keep": "components,fits", "seasonality": "adjust", **common}
    backtest = program.backtest(data, to=2016, intervals=80, **fitted)
    earlier = program.forecast(data, to="2019-01", **fitted)
    runs = {
        "backtest": backtest,
        "forecast": program.forecast(data, to="2019-02", since=earlier.folder, **fitted),
        "compare": program.saved("compare", backtest.folder, "--summary", resamples=99),
        "select": program.saved("select", data, from_=2010, transform="logdiff"),
        "aggregate": program.saved("aggregate", data, from_=2010),
        "replicate": program.saved("replicate", "boosting", runs=2),
    }
    for command, run in runs.items():
        for file in run.folder.glob("*.csv"):
            header = file.read_text(encoding="utf-8").partition("\n")[0]
            yield f"table {command} {file.name}", header.split(",")
    found = aggcast.inspect(data)
    yield "table inspect series", found.series.columns
    yield "table inspect values", found.values.columns


def arguments_of(function):
    """One that may be given by position is promised in its place."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind == each.VAR_KEYWORD:
            hint = inspect.get_annotations(function, eval_str=True).get(each.name)
            for options in typing.get_args(hint):
                yield from options.__annotations__
        elif each.name != "self":
            yield f"{place}={each.name}" if each.kind == each.POSITIONAL_OR_KEYWORD else each.name


def of_python():
    yield "python select() on arrays", arguments_of(_arrays.select)
    yield "python Sample()", arguments_of(aggcast.Sample)
    for module in (aggcast, estimators):
        yield f"python {module.__name__}", module.__all__
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value):
                yield f"python {name}()", arguments_of(value)
            elif not issubclass(value, BaseException):
                yield from of_class(name, value)


def of_class(name, value):
    ours = [each for each in value.__mro__ if each.__module__.startswith("aggcast")]
    members = {key: member for each in ours for key, member in vars(each).items()}
    fields = [key for each in ours for key in inspect.get_annotations(each)]
    yield f"python {name}", [key for key in (*members, *fields) if is_public(key)]
    documented = (value.__doc__ or "").partition("Attributes:")[2]
    yield f"python {name}", re.findall(r"^ {8}(\w+):", documented, re.MULTILINE)
    for key in members:
        if is_public(key) and inspect.isroutine(method := getattr(value, key)):
            yield f"python {name}.{key}()", arguments_of(method)


def is_public(name):
    # scikit-learn adds the set_*_request methods to each estimator.
    return not name.startswith("_") and not name.endswith("_request")


def of_library(program):
    command = ["nm", "-D", "--defined-only", "-C", program.path.with_name("libaggcast.so")]
    symbols = subprocess.check_output(command, text=True)
    names = re.findall(r"^\w+ [TW] ([^(]*)", re.sub(r"\[abi:\w+\]|aggcast::", "", symbols), re.M)
    for owner, _, name in (each.rpartition("::") for each in names):
        if name != owner.partition("<")[0]:  # some constructors are the library's own
            yield f"c++ {owner or 'aggcast'}", [name]


def of_headers():
    """The members of structs and enums, which have no symbols."""
    text = "".join(file.read_text("utf-8") for file in (ROOT / "include/aggcast").glob("*.hpp"))
    text = re.sub(r" *//.*| = [^,;]*|<.*>", "", text)
    for name, body in re.findall(r"enum class (\w+)[^{]*\{([^}]*)", text):
        yield f"c++ {name}", re.findall(r"\w+", body)
    for indent, name, body in re.findall(r"^( *)struct (\w+) \{(.*?)^\1\};", text, re.M | re.S):
        lines = "\n".join(re.findall(rf"^{indent}  \S[^(\n]*\(?", body, re.M))
        yield f"c++ {name}", re.findall(r"(\w+)[,;(]", lines)


def read_promises():
    lines = [line.partition(": ") for line in PROMISES.read_text(encoding="utf-8").splitlines()]
    return {(group, name) for group, _, names in lines for name in names.split()}


def write_promises(pairs):
    groups = itertools.groupby(sorted(pairs), key=lambda pair: pair[0])
    lines = [f"{group}: {' '.join(name for _, name in names)}\n" for group, names in groups]
    PROMISES.write_text("".join(lines), encoding="utf-8")


def test_the_promised_names_are_there_and_no_others(program):
    groups = [*of_command_line(program), *of_tables(program), *of_python()]
    groups += [*of_library(program), *of_headers()]
    found = {(group, name) for group, names in groups for name in names}
    if os.environ.get("AGGCAST_PROMISE"):
        write_promises(read_promises() | found)
    assert sorted(read_promises() - found) == [], "a released name must stay"
    assert sorted(found - read_promises()) == [], "a new name is a promise for good"
