"""Opens a Medallion pipeline's tables by name, as Spark or pandas DataFrames."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
import uuid
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from pyspark.sql import DataFrame, SparkSession

__all__ = ["MedallionError", "Pipeline"]


class MedallionError(Exception):
    """The command's one-line error."""


class Pipeline:
    """A pipeline file and its lake. Each read is a copy, made by the medallion command, and changes no table."""

    def __init__(
        self,
        file: str | os.PathLike[str],
        *,
        lake: str | os.PathLike[str] | None = None,
        parameters: Mapping[str, str] | None = None,
        overlays: Sequence[str | os.PathLike[str]] = (),
        command: str | os.PathLike[str] = "medallion",
    ) -> None:
        self._command = [
            os.fspath(command),
            "query",
            os.path.abspath(file),
            *([] if lake is None else [f"--lake={os.fspath(lake)}"]),
            *(f"--param={name}={value}" for name, value in (parameters or {}).items()),
            *(f"--overlay={os.path.abspath(overlay)}" for overlay in overlays),
        ]
        self._copies = Path(tempfile.mkdtemp(prefix="medallion-notebook-"))
        # A Spark DataFrame reads its copy lazily, and may outlive this object.
        weakref.finalize(Pipeline, shutil.rmtree, self._copies, ignore_errors=True)

    def pandas(self, table_or_query: str) -> pd.DataFrame:
        """A table such as silver.orders, or the result of a query."""
        from pyarrow import parquet

        frame: pd.DataFrame = parquet.read_table(self._copy(table_or_query)).to_pandas(integer_object_nulls=True)
        return frame

    def spark(self, table_or_query: str) -> DataFrame:
        """The same as a Spark DataFrame, in this process's session."""
        return _session().read.parquet(f"file:{self._copy(table_or_query)}")

    def session(self) -> SparkSession:
        """A session to pass to a table's function: its table method knows the pipeline's tables."""
        from pyspark.sql import SparkSession

        read = self.spark

        class PipelineSession(SparkSession):
            def table(self, tableName: str) -> DataFrame:
                return read(tableName) if "." in tableName else super().table(tableName)

        own = _session()
        return PipelineSession(own.sparkContext, own._jsparkSession)

    def _copy(self, table_or_query: str) -> Path:
        sql = f"TABLE {table_or_query}" if re.fullmatch(r"[\w.]+", table_or_query) else table_or_query
        folder = self._copies / uuid.uuid4().hex
        try:
            done = subprocess.run([*self._command, f"--parquet={folder}", "--", sql], capture_output=True, text=True)
        except FileNotFoundError:
            raise MedallionError(f"there is no command {self._command[0]}; give its path as command=") from None
        if done.returncode != 0:
            errors = [line.removeprefix("error: ") for line in done.stderr.splitlines() if line.startswith("error: ")]
            raise MedallionError("\n".join(errors) or done.stderr)
        return folder


def _session() -> SparkSession:
    from pyspark.sql import SparkSession

    # As in the engine.
    builder = SparkSession.builder.config("spark.sql.session.timeZone", "UTC")
    return SparkSession.getActiveSession() or builder.getOrCreate()
