package dev.medallion.engine.step;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.step.Aggregate;
import dev.medallion.api.step.Dedupe;
import dev.medallion.api.step.Pivot;
import dev.medallion.engine.frame.Frames;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.RelationalGroupedDataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.MapType;

/** Steps that make one row of several. */
final class GroupSteps {
    private GroupSteps() {}

    static Dataset<Row> distinct(Dataset<Row> rows) {
        List<String> content = Names.content(rows);
        if (rows.isStreaming()) {
            return firstWithinWatermark(rows, content);
        }
        if (content.size() == rows.columns().length
                && content.stream().noneMatch(name -> rows.schema().apply(name).dataType() instanceof MapType)) {
            return rows.distinct();
        }
        return Frames.firstOfEach(rows, content, Frames.byValues(rows));
    }

    static Dataset<Row> dedupe(Dataset<Row> rows, Dedupe step, Scope scope) {
        if (rows.isStreaming()) {
            return firstWithinWatermark(rows, Names.find(rows, step.keys()));
        }
        boolean byArrival = step.orderBy().isEmpty();
        var order = new ArrayList<Column>();
        if (byArrival) {
            order.add(Origin.ARRIVAL.column().asc());
        }
        step.orderBy().forEach(key -> order.add(scope.sortKey(rows, key)));
        order.addAll(Frames.byValues(rows));
        return Origin.hide(Frames.firstOfEach(
                byArrival ? Origin.ARRIVAL.reveal(rows) : rows, Names.find(rows, step.keys()), order));
    }

    private static Dataset<Row> firstWithinWatermark(Dataset<Row> rows, List<String> keys) {
        return rows.dropDuplicatesWithinWatermark(keys.toArray(String[]::new));
    }

    static Dataset<Row> aggregate(Dataset<Row> rows, Aggregate step, Scope scope) {
        return compute(rows.groupBy(scope.namesOrExpressions(rows, step.by())), step.compute(), scope);
    }

    static Dataset<Row> pivot(Dataset<Row> rows, Pivot step, Scope scope) {
        RelationalGroupedDataset groups = rows.groupBy(scope.namesOrExpressions(rows, step.by()));
        Column column = Names.column(Names.find(rows, step.column()));
        // Spark casts each value to the column's type.
        return compute(
                step.values().isEmpty()
                        ? groups.pivot(column)
                        : groups.pivot(
                                column,
                                List.copyOf(step.values().stream()
                                        .map(JsonNode::asText)
                                        .toList())),
                step.compute(),
                scope);
    }

    private static Dataset<Row> compute(RelationalGroupedDataset groups, List<String> aggregates, Scope scope) {
        return groups.agg(
                scope.expression(aggregates.get(0)),
                aggregates.stream().skip(1).map(scope::expression).toArray(Column[]::new));
    }
}
