"""Stops what would go past the engine: data that it cannot watch, writes, and changes to the session that all share."""

import functools
import sys
from collections.abc import Callable
from typing import Any

from pyspark import RDD, SparkContext
from pyspark.sql import DataFrameReader, DataFrameWriter, DataFrameWriterV2, SparkSession
from pyspark.sql.classic.dataframe import DataFrame
from pyspark.sql.conf import RuntimeConfig

from medallion_driver.sources import UserError
from medallion_driver.usage import Files

UNDECLARED = "reads data that is not declared; make it a table with a source, and read that with spark.table"
WRITES = "writes by itself, and would do so again on a retry; return the DataFrame, and use export for a copy"
REFUSED: list[tuple[type, str, str]] = [
    (DataFrameReader, "load csv json parquet orc text xml jdbc", UNDECLARED),
    (SparkContext, "textFile wholeTextFiles binaryFiles pickleFile sequenceFile", UNDECLARED),
    (DataFrameWriter, "save saveAsTable insertInto csv json parquet orc text xml jdbc", WRITES),
    (DataFrameWriterV2, "create replace createOrReplace append overwrite overwritePartitions", WRITES),
    (RuntimeConfig, "set unset", "would change other tables too; put the setting in spec.sparkConf"),
    (SparkSession, "stop", "would stop the session of all tables; remove it"),
    (SparkContext, "stop", "would stop the session of all tables; remove it"),
]


def wrap(owner: type, name: str, around: Callable[..., Any]) -> None:
    """Has the method call around(method, self, ...) instead."""
    method = getattr(owner, name)

    @functools.wraps(method)
    def wrapper(*arguments: Any, **named: Any) -> Any:
        return around(method, *arguments, **named)

    setattr(owner, name, wrapper)


def install(engine: Any, views: list[str]) -> None:
    """Adds the name of each temporary view to views."""

    def refuse(why: str, method: Any, *arguments: Any, **named: Any) -> Any:
        is_pysparks_own = sys._getframe(2).f_globals.get("__name__", "").startswith("pyspark.")
        if is_pysparks_own or any(isinstance(each, RDD) for each in arguments):
            return method(*arguments, **named)
        raise UserError(f"{method.__qualname__} {why}")

    def unwatched(method: Any, frame: DataFrame, *arguments: Any, **named: Any) -> Any:
        engine.watch(False)
        try:
            return method(frame, *arguments, **named)
        finally:
            engine.watch(True)
            if method.__name__ != "explain":
                engine.addCached(frame._jdf)

    def temporary_view(method: Any, frame: DataFrame, name: str) -> Any:
        views.append(name)
        return method(frame, name)

    for owner, names, why in REFUSED:
        for name in names.split():
            wrap(owner, name, functools.partial(refuse, why))
    for name in ("cache", "persist", "explain"):
        wrap(DataFrame, name, unwatched)
    for name in ("createTempView", "createOrReplaceTempView"):
        wrap(DataFrame, name, temporary_view)


def watch_models(files: Files) -> None:
    """MLlib reads a saved model in the JVM, where no audit hook sees it."""
    from pyspark.ml.pipeline import PipelineModelReader, PipelineReader
    from pyspark.ml.util import DefaultParamsReader, JavaMLReader

    def noted(method: Any, reader: Any, path: str) -> Any:
        # Each save gives the file in this folder another name.
        files.add(f"{path}/metadata")
        return method(reader, path if "://" in path else files.add(path))

    for reader in (JavaMLReader, DefaultParamsReader, PipelineReader, PipelineModelReader):
        wrap(reader, "load", noted)
