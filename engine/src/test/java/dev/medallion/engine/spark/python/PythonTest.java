package dev.medallion.engine.spark.python;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.refresh.Verdict;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PythonTest {
    private static final String ORDERS = """
bronze:
  - {name: orders, source: {format: csv, path: orders, schema: "id int, shop string, amount double"}}
""";

    @TempDir
    Path folder;

    private TestLake lake() {
        return new TestLake(folder).file("orders/1.csv", "id,shop,amount", "1,a,1", "2,a,3", "3,b,8");
    }

    /** A table whose function has this body. The body starts on line 4. */
    private static String table(String name, String body, String... fields) {
        return "  - name: %s\n%s    python: |\n      from pyspark.sql import functions as F\n      def table(spark, parameters):\n          orders = spark.table('bronze.orders')\n%s"
                .formatted(
                        name,
                        Stream.of(fields).map(field -> field.indent(4)).collect(Collectors.joining()),
                        body.indent(10));
    }

    private static String everyKindOfCode() {
        return ORDERS + """
parameters: {factor: "2", other: x}
python:
  functions: [udfs.shout]
  modules:
    udfs: |
      import pandas as pd
      from pyspark.sql.functions import pandas_udf
      def upper(text): return text.str.upper()
      @pandas_udf("string")
      def shout(text: pd.Series) -> pd.Series: return upper(text)
    shop.limits: "LEAST = 2"
    shop.steps: |
      from . import limits
      def large(frame, options): return frame.where(frame[options["column"]] > limits.LEAST)
      def share(frame, options): return frame.selectExpr("id", f"amount / {frame.groupBy().sum('amount').first()[0]} AS share")
silver:
  - {name: latest, from: bronze.orders, write: {mode: merge, keys: [id]}}
  - {name: large, from: bronze.orders, steps: [{python: {function: shop.steps.large, options: {column: amount}}}]}
  - {name: loud, sql: "SELECT id, shout(shop) AS shop FROM bronze.orders"}
  - {name: share, source: {format: csv, path: orders, schema: "id int, shop string, amount double"}, steps: [{python: {function: shop.steps.share}}]}
gold:
""" + table("plain", """
print("hello")
times = F.udf(lambda x: x * int(parameters["factor"]), "double")
return orders.cache().select("id", times("amount").alias("amount"))""", "expect: [{name: small, check: amount < 10}]")
                + table(
                        "totals",
                        "return spark.table('silver.latest').groupBy('shop').agg(F.max('amount'))",
                        "refresh: incremental")
                + table("counted", "return orders.select('id', F.lit(orders.count()).alias('n'))")
                + table(
                        "by_rdd",
                        "return spark.createDataFrame(orders.rdd.map(lambda row: (row.shop, 1)).reduceByKey(lambda a, b: a + b), 'shop string, n int')")
                + table("threaded", """
from concurrent.futures import ThreadPoolExecutor
return orders.select('id', F.lit(len(ThreadPoolExecutor().submit(orders.toPandas).result())).alias('n'))""")
                + table(
                        "view",
                        "orders.createOrReplaceTempView('o')\nreturn spark.sql('SELECT id FROM o')",
                        "write: {mode: view}")
                + table(
                        "bound",
                        "return spark.sql('SELECT id, :factor AS f FROM bronze.orders WHERE id = :n', args={'factor': 'own', 'n': 2})")
                + table("optional", "import os\nreturn orders.select(F.lit(os.path.exists('later.txt')).alias('x'))")
                + table(
                        "listing",
                        "return orders.select(F.udf(lambda x: parameters.get('added', '-'))('id').alias('x'))")
                + table("of_view", "return spark.table('gold.' + 'view')", "reads: [gold.view]")
                + table("kinds", """
import pyarrow.compute as pc
names = spark.sparkContext.broadcast({"a": open("name.txt").read().strip()})
named = orders.select(F.udf(lambda shop: names.value.get(shop, shop))("shop").alias("shop"), F.arrow_udf(lambda x: pc.negate(x), "double")("amount").alias("amount"))
return named.mapInPandas(lambda parts: parts, named.schema).groupBy("shop").applyInPandas(lambda rows: rows.groupby("shop", as_index=False).sum(), named.schema)""")
                + table("fitted", """
from pyspark.ml.feature import MinMaxScaler, VectorAssembler
from pyspark.ml.functions import vector_to_array
vectors = VectorAssembler(inputCols=["amount"], outputCol="v").transform(orders)
return MinMaxScaler(inputCol="v", outputCol="s").fit(vectors).transform(vectors).select("id", F.round(vector_to_array("s")[0], 2).alias("s"))""");
    }

    @Test
    void plansAreIncrementalWhereSqlIsAndCodeThatReadsRowsSeesThemAll() {
        String pipeline = everyKindOfCode();
        TestLake lake = lake().file("name.txt", "north").pipeline(pipeline);
        assertThat(lake.plan().get("gold.fitted").columns().fieldNames()).containsExactly("id", "s");
        lake.run();

        TestLake.Ran second =
                lake.file("orders/2.csv", "id,shop,amount", "3,b,4", "4,a,11").run();

        assertThat(second.report().tables().stream()
                        .filter(table -> table.strategy() == TableStatus.Strategy.INCREMENTAL)
                        .map(TableStatus::name))
                .contains("silver.large", "silver.loud", "gold.plain", "gold.totals");
        assertThat(lake.rows("TABLE gold.plain")).containsExactly("1|2.0", "2|6.0", "3|8.0");
        assertThat(lake.rows("SELECT count(*) FROM quarantine.gold_plain")).containsExactly("2");
        assertThat(lake.rows("TABLE gold.totals")).containsExactly("a|11.0", "b|4.0");
        assertThat(lake.rows("SELECT DISTINCT n FROM gold.counted UNION SELECT n FROM gold.threaded"))
                .containsExactly("5");
        assertThat(lake.rows("SELECT round(sum(share), 6) FROM silver.share")).containsExactly("1.0");
        assertThat(lake.rows("SELECT shout(shop), n FROM gold.by_rdd")).containsExactly("A|3", "B|2");
        assertThat(lake.rows("TABLE gold.kinds")).containsExactly("b|-12.0", "north|-15.0");
        assertThat(lake.rows("TABLE gold.fitted")).contains("2|0.2", "4|1.0");
        assertThat(lake.rows("TABLE gold.of_view")).hasSize(5);
        assertThat(lake.verify().values())
                .noneMatch(verdict -> verdict instanceof Verdict.Differs || verdict instanceof Verdict.Failed);

        TestLake.Ran edited = lake.file("name.txt", "south")
                .file("later.txt", "")
                .pipeline(pipeline.replace("LEAST = 2", "LEAST = 9").replace("other: x", "other: x, added: z"))
                .newRun()
                .with("factor", "1")
                .succeeds();
        assertThat(edited.report().tables().stream()
                        .filter(table -> table.state() == TableStatus.State.SUCCEEDED)
                        .map(TableStatus::name))
                .containsExactlyInAnyOrder(
                        "silver.large", "silver.share", "gold.plain", "gold.kinds", "gold.optional", "gold.listing");
        assertThat(lake.rows("TABLE gold.bound")).containsExactly("2|own");
        assertThat(edited.table("gold.kinds").message()).isEqualTo("the file name.txt changed");
        assertThat(lake.rows("SELECT id FROM silver.large")).containsExactly("4");
        assertThat(ProcessHandle.current().children().flatMap(child -> child.info().commandLine().stream()))
                .noneMatch(line -> line.contains("medallion_driver"));
    }

    @Test
    void eachFailureIsOneLineWithTheUsersLine() {
        TestLake lake = lake().pipeline(ORDERS + """
python: {modules: {helpers: "def check(x):\\n    raise ValueError(f'bad {x > 0}')"}}
silver:
  - {name: appended, source: {format: csv, path: orders}, steps: [{python: {function: helpers.missing}}]}
gold:
""" + table("raises", "return {}['key']")
                + table("in_udf", "import helpers\nreturn orders.select(F.udf(helpers.check)('id').alias('x'))")
                + table("column", "return orders.select('amont')")
                + table("computed", "return spark.table('silver.' + 'appended')")
                + table("files", "return spark.read.csv('orders')") + table("nothing", "orders.select('id')")
                + table("syntax", "return (")
                + table(
                        "killed",
                        "import os\nreturn orders.select(F.udf(lambda x: os.kill(os.getpid(), 9))('id').alias('x'))")
                + table("exits", "import os\nos._exit(7)") + table("settings", "spark.conf.set('a', 'b')")
                + table("fine", "return orders"));

        TestLake.Ran ran = lake.newRun().fails(Reason.INVALID_DEFINITION);

        Map.of(
                        "raises",
                        "python: KeyError: 'key' (Python table gold.raises, line 4)",
                        "in_udf",
                        "ValueError: bad True (Python module helpers, line 2)",
                        "column",
                        "did you mean 'amount'? (Python table gold.column, line 4)",
                        "computed",
                        "silver.appended, which is not declared; add it to the table's reads",
                        "files",
                        "make it a table with a source",
                        "nothing",
                        "table returned None",
                        "syntax",
                        "never closed (Python table gold.syntax, line 4)",
                        "killed",
                        "a Python worker ran out of memory",
                        "exits",
                        "exit code 7",
                        "settings",
                        "spec.sparkConf")
                .forEach((name, message) -> assertThat(ran.table("gold." + name).message())
                        .contains(message)
                        .hasLineCount(1));
        assertThat(ran.table("silver.appended").message()).contains("helpers has no function missing");
        assertThat(lake.rows("SELECT id FROM gold.fine")).hasSize(3);
        lake.newRun().only("gold.in_udf").fails(Reason.INVALID_INPUT);
    }

    @Test
    void whatIsMissingIsNamedBeforeAnyTableIsWritten() {
        TestLake lake = lake().pipeline(ORDERS + "gold:\n" + table("t", "import no_such_package\nreturn orders"));

        assertThat(lake.newRun().fails(Reason.INVALID_DEFINITION).message())
                .contains("no Python module no_such_package", "spec.python.requirements", "line 4");
        assertThat(lake.environment("PYSPARK_PYTHON", "/no/python")
                        .newRun()
                        .fails(Reason.INVALID_DEFINITION)
                        .message())
                .contains("/no/python cannot be started");
        assertThat(lake.path("lake")).doesNotExist();
        lake.newRun().only("bronze.orders").succeeds();
    }

    @Test
    void aContinuousRunCallsTheCodeForEachBatch() {
        TestLake lake = lake().pipeline(ORDERS + "mode: Continuous\nbatchInterval: 0s\ngold:\n"
                + table("t", "return orders.cache().select(F.udf(lambda x: x + 1, 'int')('id').alias('id'))"));

        TestLake.Ran ran = lake.newRun().start((progress, stop) -> {
            if (progress.lastBatch().number() == 1) {
                lake.file("orders/2.csv", "id,shop,amount", "9,c,1");
            } else {
                stop.ask();
            }
        });

        assertThat(ran.report().failure()).isNull();
        assertThat(lake.rows("TABLE gold.t")).containsExactly("10", "2", "3", "4");
    }
}
