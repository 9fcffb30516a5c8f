package dev.medallion.engine.spark.sql;

import com.google.common.primitives.Longs;
import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.catalyst.Plans;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.NamedParameter;
import org.apache.spark.sql.catalyst.analysis.RelationTimeTravel;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;

/** The analyser rule that gives table names and {@code :parameters} their meaning in the current {@link SqlScope}. Python gives {@code spark.sql} arguments of its own. */
public final class BindNames extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
        return SqlScope.current()
                .map(scope -> plan.resolveExpressions(Plans.<Expression, NamedParameter>forEach(
                                NamedParameter.class,
                                marker -> GatewayScope.current().isPresent() ? marker : value(scope, marker)))
                        .resolveOperatorsUp(Plans.<LogicalPlan, UnresolvedRelation>forEach(
                                UnresolvedRelation.class, relation -> table(scope, relation)))
                        .resolveOperatorsUp(Plans.<LogicalPlan, RelationTimeTravel>forEach(
                                RelationTimeTravel.class, travel -> earlier(scope, travel))))
                .orElse(plan);
    }

    private static Expression value(SqlScope scope, NamedParameter marker) {
        scope.dependencies().parameter(marker.name());
        return scope.values().literal(marker.name());
    }

    private static LogicalPlan table(SqlScope scope, UnresolvedRelation relation) {
        List<String> parts = Plans.list(relation.multipartIdentifier());
        String name = String.join(".", parts).toLowerCase(Locale.ROOT);
        Dataset<Row> rows = scope.lookUp(name).orElse(null);
        if (rows == null && GatewayScope.current().isPresent()) {
            if (parts.size() == 1
                    && scope.spark()
                            .sessionState()
                            .catalog()
                            .getRawTempView(name)
                            .isDefined()) {
                return relation;
            }
            throw TableFailure.definition("the code reads " + name + ", which is not declared; "
                    + (parts.size() == 1 ? "name a table as <layer>.<name>" : "add it to the table's reads"));
        }
        if (rows == null) {
            throw TableFailure.definition(unknownTable(name, scope.tables().keySet()));
        }
        return Plans.named(parts, Plans.of(rows));
    }

    static String unknownTable(String name, Collection<String> known) {
        return "unknown table '" + name + "'; "
                + DidYouMean.to(name, known)
                        .map(nearest -> "did you mean '" + nearest + "'?")
                        .orElse("name a table of this pipeline as <layer>.<name>");
    }

    private static LogicalPlan earlier(SqlScope scope, RelationTimeTravel travel) {
        if (!(travel.relation() instanceof UnresolvedRelation relation)) {
            return travel;
        }
        List<String> parts = Plans.list(relation.multipartIdentifier());
        String name = String.join(".", parts).toLowerCase(Locale.ROOT);
        // No input's changes tell when that version goes, or which one a time stands for.
        scope.dependencies().unrepeatable("time travel");
        if (travel.version().isDefined()) {
            Long version = Longs.tryParse(travel.version().get());
            if (version == null) {
                throw TableFailure.definition("VERSION AS OF takes a number; for a run, use query --as-of");
            }
            return Plans.named(parts, Plans.of(scope.earlier().version(name, version)));
        }
        Row time = scope.spark()
                .range(1)
                .select(functions.unix_micros(
                        ExpressionUtils.column(travel.timestamp().get()).cast("timestamp")))
                .first();
        return Plans.named(
                parts,
                Plans.of(scope.earlier()
                        .timestamp(
                                name, Instant.EPOCH.plus(time.isNullAt(0) ? 0 : time.getLong(0), ChronoUnit.MICROS))));
    }
}
