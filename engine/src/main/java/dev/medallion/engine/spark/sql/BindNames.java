package dev.medallion.engine.spark.sql;

import dev.medallion.api.validation.DidYouMean;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.catalyst.Plans;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.NamedParameter;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import scala.PartialFunction;
import scala.runtime.AbstractPartialFunction;

/** The analyser rule that gives table names and {@code :parameters} their meaning in the current {@link SqlScope}. Python gives {@code spark.sql} arguments of its own. */
public final class BindNames extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
        return SqlScope.current()
                .map(scope -> plan.resolveExpressions(BindNames.<Expression, NamedParameter>forEach(
                                NamedParameter.class,
                                marker -> GatewayScope.current().isPresent() ? marker : value(scope, marker)))
                        .resolveOperatorsUp(BindNames.<LogicalPlan, UnresolvedRelation>forEach(
                                UnresolvedRelation.class, relation -> table(scope, relation))))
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
            throw TableFailure.definition("unknown table '" + name + "'; "
                    + DidYouMean.to(name, scope.tables().keySet())
                            .map(nearest -> "did you mean '" + nearest + "'?")
                            .orElse("name a table of this pipeline as <layer>.<name>"));
        }
        return Plans.named(parts, Plans.of(rows));
    }

    private static <T, K extends T> PartialFunction<T, T> forEach(Class<K> kind, Function<K, T> replacement) {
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
