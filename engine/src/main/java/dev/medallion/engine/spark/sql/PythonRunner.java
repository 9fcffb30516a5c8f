package dev.medallion.engine.spark.sql;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.TableName;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Runs a pipeline's Python. The code sees the tables of the scope that it is given, and notes there what it depends on. */
public interface PythonRunner {
    Dataset<Row> table(SqlScope scope, TableName name);

    /** @param function as {@code module.name} */
    Dataset<Row> step(SqlScope scope, String function, Dataset<Row> rows, Map<String, String> options);

    /** Makes the UDFs that the table calls known to SQL, and notes what no plan shows of its code. */
    void prepare(TableNode table, Dependencies dependencies);
}
