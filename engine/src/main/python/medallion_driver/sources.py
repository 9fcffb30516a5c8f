"""The user's tables and modules."""

import hashlib
import importlib
import json
import linecache
import sys
import zipfile
from pathlib import Path
from types import ModuleType
from typing import Any


class UserError(Exception):
    """A fault whose message says what to do."""

    def __init__(self, message: str, frame: str = "") -> None:
        super().__init__(message)
        self.frame = frame


class Sources:
    def __init__(self, modules: dict[str, str], tables: dict[str, str]) -> None:
        self.modules = modules
        self.tables = tables
        self.packages = {name.rsplit(".", up)[0] for name in modules for up in range(1, name.count(".") + 1)}
        self.top_level = {name.split(".")[0] for name in modules}
        self.digest = hashlib.sha256(json.dumps(modules, sort_keys=True).encode()).hexdigest()[:16]
        # The engine finds the user's lines in a traceback by this name.
        self.archive = f"medallion-modules-{self.digest}.zip"

    def write_archive(self, folder: Path) -> Path:
        if not (folder / self.archive).exists():
            with zipfile.ZipFile(folder / self.archive, "w") as archive:
                archive.writestr("_medallion_loader.py", Path(__file__).with_name("loader.py").read_text())
                for name in self.packages | set(self.modules):
                    text = self.modules.get(name, "")
                    archive.writestr(self.path(name), f"__import__('_medallion_loader').run({text!r}, globals())")
        return folder / self.archive

    def path(self, module: str) -> str:
        return module.replace(".", "/") + ("/__init__.py" if module in self.packages else ".py")

    def forget_modules(self) -> None:
        """Each call imports anew, so that none depends on what an earlier one left or read."""
        for name in [name for name in sys.modules if name.split(".")[0] in self.top_level]:
            del sys.modules[name]

    def table_function(self, table: str) -> Any:
        """Its module cannot be imported, so a UDF that it defines is sent whole, like one of a script."""
        file, text = f"<{table}>", self.tables[table]
        linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
        module = ModuleType("_medallion_table")
        # A dataclass looks its module up while it is being defined.
        sys.modules[module.__name__] = module
        try:
            exec(compile(text, file, "exec"), module.__dict__)
        finally:
            del sys.modules[module.__name__]
        if not callable(getattr(module, "table", None)):
            raise UserError("it defines no function table; write def table(spark, parameters)")
        return module.table

    def function(self, qualified: str) -> Any:
        module, name = qualified.rsplit(".", 1)
        found = getattr(importlib.import_module(module), name, None)
        if not callable(found):
            raise UserError(f"the module {module} has no function {name}; define it, or correct the name")
        return found
