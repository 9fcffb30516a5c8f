"""Runs a module of the user's, in the driver and in workers."""

import linecache
from typing import Any

from pyspark import SparkContext
from pyspark.sql.udf import UserDefinedFunction

# Defining a UDF parses its type in the JVM. A worker has none, and could not import a module that defines a UDF.
if SparkContext._active_spark_context is None:
    UserDefinedFunction.returnType = property(lambda udf: udf._returnType)  # type: ignore[assignment]


def run(text: str, names: dict[str, Any]) -> None:
    file = names["__file__"]
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    exec(compile(text, file, "exec"), names)
