"""Includes follow the table of folders in docs/architecture.md, and libraries stay in theirs."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FRONT_ENDS = ("host/cli", "host/python", "host/mpi")
# Each library's headers, and the folders that may include them.
LIBRARIES = {
    r"Eigen/|unsupported/": ("kernels/cpu",),
    r"cuda|cublas|cusolver|thrust/|cub/": ("kernels/cuda",),
    r"mpi\.h": ("host/mpi",),
    r"nanobind/|Python\.h": ("host/python",),
    r"CLI/": ("host/cli",),
    r"zip\.h|pugixml": ("host/io/read/xlsx",),
    r"boost/": ("host/comparison",),
}


def heights():
    """Each folder's row in the table, counted from the top."""
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("\n## ")[1]
    rows = re.findall(r"^\| (`.*?`) \|", table, re.MULTILINE)
    return {folder: row for row, cell in enumerate(rows) for folder in re.findall("`(.*?)`", cell)}


HEIGHTS = heights()


def folder_of(path):
    return max((each for each in HEIGHTS if path.startswith(each + "/")), key=len, default=None)


def fault(source, header):
    """Why `source` may not include `header`, which keeps its quotes or brackets; or None."""
    name, own = header[1:-1], folder_of(source)
    if own is None:
        return "its folder is not in the table"
    for pattern, folders in LIBRARIES.items():
        if re.match(pattern, name) and not source.startswith(folders):
            return f"that library belongs in {folders[0]}"
    if own == "include/aggcast":
        is_allowed = re.fullmatch(r"<(aggcast/\w+\.hpp|\w+)>", header)
        return None if is_allowed else "public headers need only the standard library"
    if name.startswith("aggcast/"):
        return "kernels never see the host" if own.startswith("kernels") else None
    other = folder_of(name)
    if other in (None, own):
        return None
    if own in FRONT_ENDS:
        return None if other == "host/mpi" else "front ends use the public headers alone"
    if other in ("kernels/cpu", "kernels/cuda"):
        return "a back end is reached through kernels/api"
    return None if HEIGHTS[other] > HEIGHTS[own] else f"{other} is not below {own}"


def test_every_include_points_down():
    includes = [
        (file.relative_to(ROOT).as_posix(), header)
        for top in ("include", "host", "kernels")
        for file in (ROOT / top).rglob("*")
        if file.suffix in (".cpp", ".hpp", ".cu", ".cuh")
        for header in re.findall(r"^#include (\S+)", file.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    assert {folder_of(source) for source, _ in includes} >= set(HEIGHTS)
    assert [(*each, fault(*each)) for each in includes if fault(*each)] == []


@pytest.mark.parametrize(
    ("source", "header"),
    [
        ("host/models/a.cpp", '"host/plan/planner.hpp"'),
        ("host/io/read/a.cpp", '"host/io/staging.hpp"'),
        ("host/cli/a.cpp", '"host/core/text.hpp"'),
        ("host/models/a.cpp", '"kernels/cpu/lanes.hpp"'),
        ("host/models/a.cpp", "<Eigen/Core>"),
        ("host/new/a.cpp", "<vector>"),
        ("kernels/cpu/a.cpp", '"host/core/text.hpp"'),
        ("kernels/cpu/a.cpp", "<aggcast/error.hpp>"),
        ("include/aggcast/a.hpp", "<fmt/format.h>"),
    ],
)
def test_a_stray_include_is_seen(source, header):
    assert fault(source, header)


def types_in(text):
    """Those with external linkage, by their namespaces. The linker takes two of a name for one."""
    scopes = []
    for line in text.splitlines():
        if opened := re.fullmatch(r"namespace ?([\w:]*) \{", line):
            scopes.append(opened[1])
        elif line.startswith("}  // namespace"):
            scopes.pop()
        elif (found := re.match(r"(?:struct|class|enum class) (\w+) [^;]*\{", line)) and all(
            scopes
        ):
            yield "::".join([*scopes, found[1]])


def test_no_two_types_share_a_name():
    assert [*types_in("namespace a {\nclass B : C {\nnamespace {\nstruct D {")] == ["a::B"]
    owners = {}
    for top in ("host", "kernels"):
        for file in (ROOT / top).rglob("*.[ch]pp"):
            for name in set(types_in(file.read_text(encoding="utf-8"))):
                owners.setdefault(name, []).append(file.name)
    assert {name: files for name, files in owners.items() if len(files) > 1} == {}
