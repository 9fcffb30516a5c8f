"""Calls the user's functions on the engine's Spark session."""

import contextlib
import importlib
import os
import sys
from pathlib import Path
from typing import Any

from py4j.java_gateway import JavaObject
from py4j.protocol import Py4JJavaError
from pyspark import SparkConf, SparkContext
from pyspark.java_gateway import launch_gateway
from pyspark.sql import DataFrame, SparkSession

from medallion_driver import guards
from medallion_driver.sources import Sources, UserError
from medallion_driver.usage import Files, Parameters


class Calls:
    spark: SparkSession
    engine: Any

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.code = "\n".join([*sources.tables.values(), *sources.modules.values()])
        self.files = Files()
        self.views: list[str] = []
        if "pyspark.ml" in self.code:
            guards.watch_models(self.files)

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        if request["kind"] == "connect":
            self.connect(request["port"], request["secret"])
            return {}
        self.sources.forget_modules()
        self.files.take()
        own_code = "\n".join([self.sources.tables.get(request["name"], ""), *self.sources.modules.values()])
        parameters = Parameters(request.get("parameters", {}), own_code)
        try:
            self.call(request, parameters)
        except Exception as error:
            # The engine tells better than a traceback what Spark's exception means, and whether to retry.
            thrown = error.java_exception if isinstance(error, Py4JJavaError) else getattr(error, "_origin", None)
            if thrown is not None:
                self.engine.setThrown(thrown)
            raise
        finally:
            while self.views:
                self.spark._jsparkSession.sessionState().catalog().dropTempView(self.views.pop())
        # One that only a UDF imports may read a file as it loads, which no worker would tell of.
        for module in request.get("modules", []):
            with contextlib.suppress(Exception):
                importlib.import_module(module)
        return {
            "parameters": sorted(parameters.used),
            "listsParameters": parameters.was_listed,
            "files": self.files.take(),
        }

    def connect(self, port: int, secret: str) -> None:
        os.environ.update(PYSPARK_GATEWAY_PORT=str(port), PYSPARK_GATEWAY_SECRET=secret, PYSPARK_PYTHON=sys.executable)
        gateway = launch_gateway()
        del os.environ["PYSPARK_GATEWAY_SECRET"]
        self.engine = JavaObject("medallion", gateway._gateway_client)
        context = self.engine.context()
        conf = SparkConf(_jvm=gateway.jvm, _jconf=context.getConf())
        python_context = SparkContext(gateway=gateway, jsc=context, conf=conf)
        # Spark reuses a worker that has the same variables, and with it the modules that it has imported.
        python_context.environment["MEDALLION_MODULES"] = self.sources.digest
        python_context.environment["PYTHONDONTWRITEBYTECODE"] = "1"
        if self.sources.modules:
            # In Spark's own folder, since an executor may fetch it after this process has ended.
            python_context.addPyFile(str(self.sources.write_archive(Path(python_context._temp_dir).parent)))
        self.spark = SparkSession(python_context, self.engine.session())
        guards.install(self.engine, self.views)

    def call(self, request: dict[str, Any], parameters: Parameters) -> None:
        name = request["name"]
        if request["kind"] == "function":
            function = self.sources.function(name)
            if not hasattr(function, "evalType"):
                raise UserError(f"{name} is no UDF; decorate it with @udf or @pandas_udf, and give its type")
            self.spark.udf.register(name.rsplit(".", 1)[1], function)
            return
        if request["kind"] == "table":
            name, result = "table", self.sources.table_function(name)(self.spark, parameters)
        else:
            result = self.sources.function(name)(DataFrame(self.engine.rows(), self.spark), request["options"])
        if not isinstance(result, DataFrame):
            kind = "None" if result is None else f"a {type(result).__module__.split('.')[0]} {type(result).__name__}"
            raise UserError(f"{name} returned {kind}; return a Spark DataFrame, as spark.createDataFrame makes")
        if result.isStreaming:
            raise UserError(f"{name} returned a stream; read with spark.table, and the engine finds the new rows")
        self.engine.setRows(result._jdf)
