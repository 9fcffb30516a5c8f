package dev.medallion.engine.spark.catalyst;

import dev.medallion.engine.base.types.Columns;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.RowNumber;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.plans.logical.WindowGroupLimit;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import scala.collection.immutable.Seq;

/**
 * Plans the first row of each key without a window. Spark already keeps only that row below the window, which then
 * buffers each one to give it the number 1.
 */
public final class FirstOfEach extends SparkStrategy {
    public static final String RANK = Columns.INTERNAL + "rank";

    @Override
    public Seq<SparkPlan> apply(LogicalPlan plan) {
        if (!(plan instanceof Window window
                && window.windowExpressions().size() == 1
                && window.windowExpressions().head() instanceof Alias rank
                && rank.name().equals(RANK)
                && window.child() instanceof WindowGroupLimit limit
                && keepsOneRowOfEachKey(limit, window))) {
            return Plans.seq(List.of());
        }
        var columns = new ArrayList<NamedExpression>(Plans.list(limit.output()));
        columns.add((NamedExpression) rank.withNewChildren(Plans.seq(List.of(new Literal(1, DataTypes.IntegerType)))));
        return Plans.seq(List.of(new ProjectExec(Plans.seq(columns), planLater(limit))));
    }

    private static boolean keepsOneRowOfEachKey(WindowGroupLimit limit, Window window) {
        return limit.limit() == 1
                && limit.rankLikeFunction() instanceof RowNumber
                && limit.partitionSpec().equals(window.partitionSpec())
                && Plans.list(limit.partitionSpec()).stream().allMatch(key -> hasOneForm(key.dataType()));
    }

    // The limit compares keys by their bytes.
    private static boolean hasOneForm(DataType type) {
        return !type.existsRecursively(part -> part.equals(DataTypes.FloatType)
                || part.equals(DataTypes.DoubleType)
                || (part instanceof StringType text && !text.supportsBinaryEquality()));
    }
}
