package dev.medallion.engine.step;

import dev.medallion.engine.scope.Scope;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What a step works with.
 *
 * @param inputName the table that the rows came from, by which a join condition may name them
 * @param screen takes judged rows and returns those that pass
 * @param rehearsal whether only the plan is wanted, so that nothing should be computed
 */
public record StepContext(Scope scope, String inputName, UnaryOperator<Dataset<Row>> screen, boolean rehearsal) {}
