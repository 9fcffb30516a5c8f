package dev.medallion.engine.convergence;

import dev.medallion.extension.CustomStep;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Steps that each leave the columns that they found, so that any can follow any other. */
enum DrawnStep {
    FILTER(true, "{filter: seq <> 2}"),
    DERIVE(true, "{derive: ['try_cast(value AS double) + 1 AS value']}"),
    DROP_AND_RENAME(true, "{derive: ['upper(label) AS upper']}, {drop: [label]}, {rename: {upper: label}}"),
    EXPLODE(true, "{derive: ['array(seq, seq + 1) AS seq']}, {explode: {column: seq}}"),
    PARSE_AND_FLATTEN(
            true,
            "{derive: ['to_json(struct(seq + 1 AS next)) AS body']}, {parseJson: {column: body, schema: next bigint}}, {flatten: [body]}, {derive: [body_next AS seq]}"),
    REPARTITION(true, "{repartition: {count: 2, by: [key]}}"),
    SORT(false, "{sort: [seq DESC]}"),
    CUSTOM(false, "{custom: {class: '" + OddSequences.class.getName() + "'}}"),
    PYTHON(true, "{python: {function: steps.shifted}}"),
    PYTHON_READING_ROWS(false, "{python: {function: steps.above_least}}"),
    DISTINCT(false, "{distinct: true}"),
    DEDUPE(false, "{dedupe: {keys: [key, label], orderBy: [seq, id]}}"),
    AGGREGATE(
            false,
            "{aggregate: {by: [key, deletes, label], compute: [max(id) AS id, max(seq) AS seq, count(value) AS value, \"map('n', count(attrs)) AS attrs\"]}}"),
    WINDOW(false, "{window: {partitionBy: [key], compute: [max(value) AS value]}}"),
    PIVOT(
            false,
            "{pivot: {by: [id, key, seq, label], column: deletes, values: ['true', 'false'], compute: [max(value)]}}, {derive: ['`false` AS value', '`true` IS NOT NULL AS deletes', \"map('id', id) AS attrs\"]}"),
    INNER_JOIN(false, "{join: {with: bronze.keys, condition: string(key) = wanted}}"),
    ANTI_JOIN(false, "{join: {with: bronze.keys, condition: string(key) = wanted, type: anti}}"),
    SALTED_JOIN(
            false,
            "{derive: [string(key) AS wanted]}, {join: {with: bronze.keys, using: [wanted], type: right, strategy: salted}}"),
    SUBQUERY(false, "{filter: string(key) IN (SELECT wanted FROM bronze.keys)}"),
    SCALAR_SUBQUERY(false, "{filter: 'seq >= (SELECT avg(seq) FROM bronze.events)'}"),
    SELF_JOIN(
            false,
            "{sql: 'WITH i AS (TABLE input) SELECT a.* FROM i a JOIN i b ON a.key = b.key AND a.seq = b.seq + 1'}"),
    LIMIT(false, "{sql: 'SELECT * FROM input WHERE id IN (SELECT id FROM input ORDER BY id DESC LIMIT 4)'}"),
    UNION(false, "{union: bronze.events}"),
    INTERSECT(false, "{intersect: bronze.events}"),
    EXCEPT(false, "{except: bronze.events}");

    static final String PYTHON_MODULE = """
python:
  modules:
    steps: |
      from pyspark.sql import functions as F
      def shifted(frame, options):
          return frame.withColumn("seq", F.udf(lambda seq: seq and seq + 1, "bigint")("seq"))
      def above_least(frame, options):
          return frame.where(F.col("id") > (frame.agg(F.min("id")).first()[0] or 0))
""";

    final boolean rowByRow;
    final String yaml;

    DrawnStep(boolean rowByRow, String yaml) {
        this.rowByRow = rowByRow;
        this.yaml = yaml;
    }

    /** A user's step. */
    public static final class OddSequences implements CustomStep {
        @Override
        public boolean isRepeatable() {
            return true;
        }

        @Override
        public Dataset<Row> apply(Dataset<Row> input, Map<String, String> options) {
            return input.filter("seq % 2 = 1");
        }
    }
}
