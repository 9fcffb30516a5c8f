"""The baseline: script.py ROWS FOLDER, on the session that the tuned launcher has started."""

import sys
from pathlib import Path

from pyspark import SparkConf, SparkContext
from pyspark.sql import SparkSession
from scoring import scored

SparkContext._ensure_initialized()
jvm = SparkContext._jvm
session = jvm.org.apache.spark.sql.classic.SparkSession.getDefaultSession().get()
java_context = jvm.JavaSparkContext(session.sparkContext())
context = SparkContext(gateway=SparkContext._gateway, jsc=java_context, conf=SparkConf(_jconf=java_context.getConf()))
context.addPyFile(str(Path(__file__).with_name("scoring.py")))
scored(SparkSession(context, session), int(sys.argv[1])).write.format("delta").save(sys.argv[2])
