"""Finds what the interpreter lacks, before any table is written. It runs none of the user's code."""

import ast
import importlib
import re
import sys
from collections.abc import Iterator
from importlib import metadata
from importlib.util import find_spec
from typing import Any

from medallion_driver.sources import Sources, UserError


def require_packages(request: dict[str, Any], sources: Sources) -> None:
    is_own = request["isOwnEnvironment"]
    elsewhere = f"install it for {sys.executable}; for a cluster, give it to ./build-images --python"
    for requirement in [request["pyspark"], *request["python"].get("requirements", [])]:
        fault = unmet(requirement)
        if fault:
            raise UserError(f"Python needs {requirement}, and has {fault}; {elsewhere}")
    for name in sorted(sources.top_level):
        if name in sys.stdlib_module_names or find_spec(name):
            raise UserError(f"the module {name} would hide Python's own or an installed one; rename it")

    files = {f"<{name}>": sources.tables[name] for name in request.get("checkedTables", []) if name in sources.tables}
    files |= {f"{sources.archive}/{sources.path(name)}": sources.modules[name] for name in request["checkedModules"]}
    for file, text in files.items():
        try:
            tree = ast.parse(text)
        except (SyntaxError, ValueError):
            # That fails only the tables which use it.
            continue
        for name, line in imports(tree):
            if name not in sources.top_level and not find_spec(name):
                fix = "add its package to spec.python.requirements" if is_own else elsewhere
                own = f" (its own are {', '.join(sorted(sources.top_level))})" if sources.top_level else ""
                message = f"there is no Python module {name}; {fix}, or include its file in the pipeline{own}"
                raise UserError(message, f'File "{file}", line {line}')


def unmet(requirement: str) -> str:
    """What is there instead; empty if the requirement is met."""
    parsed = parse(requirement)
    if parsed and parsed.marker and not parsed.marker.evaluate():
        return ""
    try:
        version = metadata.version(re.split(r"[^\w.-]", requirement)[0])
    except metadata.PackageNotFoundError:
        return "no such package"
    return "" if not parsed or parsed.specifier.contains(version, prereleases=True) else f"version {version}"


def parse(requirement: str) -> Any:
    for module in ("packaging.requirements", "pip._vendor.packaging.requirements"):
        try:
            return importlib.import_module(module).Requirement(requirement)
        except ImportError:
            continue
    return None


def imports(node: ast.AST) -> Iterator[tuple[str, int]]:
    """One under try or if may be optional, and is passed over."""
    if isinstance(node, ast.Import):
        yield from ((alias.name.split(".")[0], node.lineno) for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
        yield node.module.split(".")[0], node.lineno
    elif not isinstance(node, ast.Try | ast.If):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)
