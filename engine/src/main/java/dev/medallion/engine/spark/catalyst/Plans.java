package dev.medallion.engine.spark.catalyst;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.AliasIdentifier;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeMap$;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.execution.ExplainMode;
import org.apache.spark.sql.execution.LogicalRDD;
import scala.Option;
import scala.PartialFunction;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.math.BigInt;
import scala.runtime.AbstractPartialFunction;

/** The way between data frames and Catalyst's plans. */
public final class Plans {
    private Plans() {}

    public static LogicalPlan of(Dataset<Row> rows) {
        return rows.queryExecution().analyzed();
    }

    public static Dataset<Row> frame(SparkSession spark, LogicalPlan plan) {
        return org.apache.spark.sql.classic.Dataset.ofRows((org.apache.spark.sql.classic.SparkSession) spark, plan);
    }

    /** The plan under a name of one or more parts, by which its columns can be qualified. */
    public static LogicalPlan named(List<String> parts, LogicalPlan plan) {
        return new SubqueryAlias(
                new AliasIdentifier(parts.get(parts.size() - 1), seq(parts.subList(0, parts.size() - 1))), plan);
    }

    /** Rows that the planner takes to have this size. */
    public static LogicalPlan leaf(
            org.apache.spark.sql.classic.SparkSession spark,
            Seq<Attribute> columns,
            RDD<InternalRow> rows,
            long bytes) {
        return new LogicalRDD(
                columns,
                rows,
                new UnknownPartitioning(0),
                seq(List.of()),
                false,
                Option.empty(),
                spark,
                Option.apply(new Statistics(BigInt.apply(bytes), Option.empty(), AttributeMap$.MODULE$.empty(), false)),
                Option.empty());
    }

    /** The rows under a name such as {@code silver.orders}. */
    public static Dataset<Row> aliased(Dataset<Row> rows, String name) {
        return frame(rows.sparkSession(), named(List.of(name.split("\\.")), of(rows)));
    }

    /** How many different table names qualify the rows' columns. */
    public static long qualifierCount(Dataset<Row> rows) {
        return list(of(rows).output()).stream()
                .map(column -> list(column.qualifier()))
                .filter(qualifier -> !qualifier.isEmpty())
                .distinct()
                .count();
    }

    /** The columns that the rows' last operator reads. */
    public static List<String> referencedColumns(Dataset<Row> rows) {
        return list(of(rows).references().toSeq()).stream().map(Attribute::name).toList();
    }

    /** The planner's estimate of the rows' size, which for checkpointed rows is their true one. */
    public static double estimatedBytes(Dataset<Row> rows) {
        return rows.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
    }

    /** Spark's physical plan, as text. */
    public static String explain(Dataset<Row> rows) {
        return rows.queryExecution()
                .explainString(ExplainMode.fromString("simple"))
                .strip();
    }

    static LogicalPlan withFirstChild(LogicalPlan plan, LogicalPlan child) {
        var children = new ArrayList<>(list(plan.children()));
        children.set(0, child);
        return plan.withNewChildren(seq(children));
    }

    public static <T> Seq<T> seq(List<T> items) {
        return CollectionConverters.asScala(items).toList();
    }

    public static <T> List<T> list(scala.collection.Seq<T> items) {
        return CollectionConverters.asJava(items);
    }

    /** What a rule hands to Catalyst to replace each node of a kind. */
    public static <T, K extends T> PartialFunction<T, T> forEach(Class<K> kind, Function<K, T> replacement) {
        return new AbstractPartialFunction<T, T>() {
            @Override
            public boolean isDefinedAt(T node) {
                return kind.isInstance(node);
            }

            @Override
            public T apply(T node) {
                return replacement.apply(kind.cast(node));
            }
        };
    }
}
