package dev.medallion.engine.refresh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.TestLake;
import dev.medallion.engine.TestSpark;
import dev.medallion.engine.storage.state.TableState;
import java.nio.file.Path;
import org.apache.iceberg.hadoop.HadoopTables;
import org.apache.iceberg.spark.SparkSchemaUtil;
import org.apache.iceberg.types.Types;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class ExternalTablesTest {
    @TempDir
    Path folder;

    private TestLake reader(String path) {
        return new TestLake(folder).pipeline("""
external: [{name: orders, format: %s, path: %s}]
silver:
  - {name: large, sql: "SELECT id, amount FROM external.orders WHERE amount > 1"}
gold:
  - {name: by_id, sql: "SELECT id, max(amount) AS most FROM external.orders GROUP BY id", refresh: incremental}
""".formatted(TestLake.FORMAT, path));
    }

    @Test
    void anotherPipelinesTableIsReadInPlaceAndItsReadersStayIncremental() {
        String pipeline =
                "bronze: [{name: orders, source: {format: csv, path: in, schema: 'id int, amount int', onChange: replace}}]";
        TestLake reader = reader("theirs/bronze/orders");
        assertThat(reader.newRun().fails(Reason.INVALID_INPUT).message())
                .contains("external.orders: there is no " + TestLake.FORMAT + " table at", "spec.external[0]");
        TestLake owner =
                new TestLake(folder).at("theirs").pipeline(pipeline).file("in/1.csv", "id,amount", "1,1", "2,5");
        owner.run();
        reader.run();
        int starts = reader.sparkStarts();
        reader.run();
        assertThat(reader.sparkStarts()).isEqualTo(starts);

        owner.file("in/2.csv", "id,amount", "2,7", "3,9").run();
        TestLake.Ran grown = reader.run();
        assertThat(grown.report().tables())
                .extracting(TableStatus::strategy)
                .containsOnly(TableStatus.Strategy.INCREMENTAL);
        assertThat(grown.table("silver.large").rowsRead()).isEqualTo(2);

        owner.stored("bronze/orders").compact();
        assertThat(reader.run().report().tables())
                .extracting(TableStatus::state)
                .containsOnly(TableStatus.State.SKIPPED);
        assertThat(TableState.of(reader.stored("silver/large")).orElseThrow().inputs())
                .containsEntry("external.orders", owner.stored("bronze/orders").tableVersion());

        owner.file("in/2.csv", "id,amount", "3,4").run();
        assertThat(reader.run().strategy("gold.by_id")).isEqualTo(TableStatus.Strategy.INCREMENTAL);
        assertThat(reader.rows("TABLE gold.by_id")).containsExactly("1|1", "2|5", "3|4");
        assertThat(reader.rows("TABLE silver.large")).containsExactly("2|5", "3|4");
        assertThat(reader.rows("SELECT count(*) FROM external.orders")).containsExactly("3");
        assertThat(new TestLake(folder)
                        .at("other")
                        .pipeline(
                                "external: [{name: o, format: %s, path: theirs/bronze/orders}]\ngold: [{name: t, sql: TABLE external.o}]"
                                        .formatted(TestLake.FORMAT.equals("delta") ? "iceberg" : "delta"))
                        .newRun()
                        .fails(Reason.INVALID_INPUT)
                        .message())
                .contains("so set format: " + TestLake.FORMAT);
        assertThat(reader("lake/silver/large")
                        .newRun()
                        .fails(Reason.INVALID_DEFINITION)
                        .message())
                .contains("this pipeline's own silver.large");
    }

    @Test
    void aColumnThatIsDroppedAndAddedAgainLosesItsOldValues() {
        String path = folder.resolve("theirs").toString();
        Dataset<Row> rows = TestSpark.session().sql("SELECT 1 AS id, 5 AS amount");
        var iceberg = new HadoopTables(TestSpark.session().sparkContext().hadoopConfiguration());
        boolean isDelta = TestLake.FORMAT.equals("delta");
        if (!isDelta) {
            iceberg.create(SparkSchemaUtil.convert(rows.schema().asNullable()), path);
        }
        rows.write()
                .format(TestLake.FORMAT)
                .option("delta.columnMapping.mode", "name")
                .mode("append")
                .save(path);
        TestLake reader = reader("theirs");
        reader.run();
        assertThat(reader.rows("TABLE gold.by_id")).containsExactly("1|5");

        if (isDelta) {
            TestSpark.session().sql("ALTER TABLE delta.`" + path + "` DROP COLUMN amount");
            TestSpark.session().sql("ALTER TABLE delta.`" + path + "` ADD COLUMN amount int");
        } else {
            iceberg.load(path).updateSchema().deleteColumn("amount").commit();
            iceberg.load(path)
                    .updateSchema()
                    .addColumn("amount", Types.IntegerType.get())
                    .commit();
        }
        reader.run();

        assertThat(reader.rows("TABLE gold.by_id")).containsExactly("1|null");
        assertThat(reader.rows("TABLE silver.large")).isEmpty();
        assertThat(reader.newRun().only("gold.by_id").succeeds().strategy("gold.by_id"))
                .isEqualTo(TableStatus.Strategy.UNCHANGED);
    }

    @Test
    @Tag("heavy")
    void aCatalogTakesItsDriverFromTheJars() {
        String pipeline = """
jars: ['maven:org.xerial:sqlite-jdbc:3.46.1.3']
lake: {format: iceberg, catalog: {type: jdbc, driver: %s, uri: 'jdbc:sqlite:%s'}}
gold: [{name: t, sql: SELECT 1 AS n}]
""";
        var lake = new TestLake(folder);

        assertThat(lake.pipeline(pipeline.formatted("org.Wrong", folder.resolve("c.db")))
                        .newRun()
                        .fails(Reason.INVALID_DEFINITION)
                        .message())
                .contains("there is no JDBC driver org.Wrong");
        lake.pipeline(pipeline.formatted("org.sqlite.JDBC", folder.resolve("c.db")))
                .run();
        assertThat(lake.rows("TABLE gold.t")).containsExactly("1");
    }
}
