package dev.medallion.engine.spark.catalyst;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.expressions.StringTrim;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.Expand;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.Window;

/** Follows columns from a plan's marked inputs to its result. */
public final class ColumnLineage {
    // The names of the UDFs by which a table's columns are trimmed and typed.
    private static final Pattern CONVERSION =
            Pattern.compile("tidy|read_(byte|short|integer|long|float|double|decimal|boolean|date|timestamp(_ntz)?)");

    private ColumnLineage() {}

    /** For each column of the rows, the input columns that its values are computed from, as {@code <input>.<column>}. */
    public static Map<String, Set<String>> origins(Dataset<Row> rows) {
        Map<ExprId, Set<String>> known = origins(Plans.of(rows));
        var origins = new LinkedHashMap<String, Set<String>>();
        output(Plans.of(rows))
                .forEach(column -> origins.put(column.name(), known.getOrDefault(column.exprId(), Set.of())));
        return origins;
    }

    private static Map<ExprId, Set<String>> origins(LogicalPlan plan) {
        var known = new HashMap<ExprId, Set<String>>();
        Optional<String> input = IncrementalAnalysis.inputName(plan);
        if (input.isPresent()) {
            output(plan).forEach(column -> known.put(column.exprId(), Set.of(input.get() + "." + column.name())));
            return known;
        }
        Stream.concat(Plans.list(plan.children()).stream(), Plans.list(plan.subqueries()).stream())
                .forEach(below -> known.putAll(origins(below)));
        definitions(plan)
                .forEach((column, values) -> known.put(
                        column,
                        values.stream()
                                .flatMap(ColumnLineage::read)
                                .flatMap(each -> known.getOrDefault(each.exprId(), Set.of()).stream())
                                .collect(Collectors.toCollection(TreeSet::new))));
        return known;
    }

    private static Stream<Attribute> read(Expression value) {
        if (value instanceof Attribute column) {
            return Stream.of(column);
        }
        return value instanceof SubqueryExpression subquery
                ? output(subquery.plan()).stream()
                : Plans.list(value.children()).stream().flatMap(ColumnLineage::read);
    }

    /** The columns of the rows that hold, in every row, the value of one of these input columns. */
    public static Set<String> copiesOf(Dataset<Row> rows, Set<String> columns) {
        Set<ExprId> copies = copies(Plans.of(rows), columns);
        return output(Plans.of(rows)).stream()
                .filter(column -> copies.contains(column.exprId()))
                .map(Attribute::name)
                .collect(Collectors.toSet());
    }

    private static Set<ExprId> copies(LogicalPlan plan, Set<String> columns) {
        Optional<String> input = IncrementalAnalysis.inputName(plan);
        if (input.isPresent()) {
            return output(plan).stream()
                    .filter(column -> columns.contains(input.get() + "." + column.name()))
                    .map(Attribute::exprId)
                    .collect(Collectors.toSet());
        }
        var copies = new HashSet<ExprId>();
        Plans.list(plan.children()).forEach(child -> copies.addAll(copies(child, columns)));
        if (plan instanceof Join join && join.condition().isDefined()) {
            addEqual(join.condition().get(), copies);
        }
        definitions(plan).forEach((column, values) -> {
            boolean isCopy = !(plan instanceof Generate)
                    && !values.isEmpty()
                    && values.stream().allMatch(value -> isCopy(value, copies));
            if (isCopy) {
                copies.add(column);
            } else {
                copies.remove(column);
            }
        });
        return copies;
    }

    // A join on a key gives the other side's column the same value.
    private static void addEqual(Expression condition, Set<ExprId> copies) {
        if (condition instanceof And) {
            Plans.list(condition.children()).forEach(part -> addEqual(part, copies));
        } else if (condition instanceof EqualTo || condition instanceof EqualNullSafe) {
            List<Expression> sides = Plans.list(condition.children());
            Set<ExprId> both = read(condition).map(Attribute::exprId).collect(Collectors.toSet());
            if (sides.stream().anyMatch(side -> isCopy(side, copies))
                    && sides.stream().allMatch(side -> isCopy(side, both))) {
                copies.addAll(both);
            }
        }
    }

    private static boolean isCopy(Expression value, Set<ExprId> copies) {
        if (value instanceof Attribute column) {
            return copies.contains(column.exprId());
        }
        if (isConversion(value)) {
            return read(value).findAny().isPresent()
                    && read(value).allMatch(column -> copies.contains(column.exprId()));
        }
        boolean keepsValue = value instanceof Cast
                || value instanceof Coalesce
                || (value instanceof StringTrim && value.children().size() == 1);
        return keepsValue && Plans.list(value.children()).stream().allMatch(part -> isCopy(part, copies));
    }

    private static boolean isConversion(Expression value) {
        return (value instanceof ScalaUDF call
                        && CONVERSION.matcher(call.name()).matches())
                || Plans.list(value.children()).stream().anyMatch(ColumnLineage::isConversion);
    }

    /** Whether a row of the result can hold values of another row of these inputs than its own. */
    public static boolean mixesRows(Dataset<Row> rows, Set<String> inputs) {
        List<LogicalPlan> operators = IncrementalAnalysis.operators(rows);
        return operators.stream().anyMatch(Window.class::isInstance)
                || operators.stream()
                                .flatMap(operator -> IncrementalAnalysis.inputName(operator).stream())
                                .filter(inputs::contains)
                                .count()
                        > 1;
    }

    /** The columns that the operator makes, each with the expressions that it can take its value from. */
    private static Map<ExprId, List<Expression>> definitions(LogicalPlan plan) {
        var definitions = new HashMap<ExprId, List<Expression>>();
        List<Attribute> output = output(plan);
        for (int i = 0; i < output.size(); i++) {
            int place = i;
            if (plan instanceof Union) {
                definitions.put(
                        output.get(i).exprId(),
                        Plans.list(plan.children()).stream()
                                .<Expression>map(child -> output(child).get(place))
                                .toList());
            } else if (plan instanceof Expand expand) {
                definitions.put(
                        output.get(i).exprId(),
                        Plans.list(expand.projections()).stream()
                                .map(values -> values.apply(place))
                                .filter(value -> !(value instanceof Literal))
                                .toList());
            }
        }
        if (plan instanceof Generate generate) {
            Plans.list(generate.generatorOutput())
                    .forEach(column -> definitions.put(column.exprId(), List.of((Expression) generate.generator())));
        }
        Plans.list(plan.expressions()).stream()
                .filter(Alias.class::isInstance)
                .map(Alias.class::cast)
                .forEach(alias -> definitions.put(alias.exprId(), List.of(alias.child())));
        return definitions;
    }

    private static List<Attribute> output(LogicalPlan plan) {
        return Plans.list(plan.output());
    }
}
