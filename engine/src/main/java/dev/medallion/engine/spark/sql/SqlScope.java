package dev.medallion.engine.spark.sql;

import com.google.common.collect.Maps;
import dev.medallion.api.sql.Lexer;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.ColumnNames;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.InlineCTE;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.ExpressionUtils;

/**
 * The tables and parameters that SQL can name. No catalog is involved: each name stands for a pinned version, or for
 * just the new rows, and tables built side by side each have their own scope.
 */
public record SqlScope(
        SparkSession spark,
        RunParameters values,
        Dependencies dependencies,
        Map<String, Dataset<Row>> tables,
        Map<String, Function<SqlScope, Dataset<Row>>> views,
        PythonRunner python,
        TimeTravel earlier) {
    /** The rows so far, in the query of a step. */
    public static final String STEP_INPUT = "input";

    private static final ThreadLocal<SqlScope> CURRENT = new ThreadLocal<>();
    private static final Pattern SORT_KEY =
            Pattern.compile("(?is)(.*?)(?:\\s+(asc|desc))?(?:\\s+nulls\\s+(first|last))?\\s*");

    static Optional<SqlScope> current() {
        return Optional.ofNullable(CURRENT.get()).or(GatewayScope::current);
    }

    /** Does the work with this scope in force for whatever Spark analyses on this thread. */
    public <T> T within(Supplier<T> work) {
        SqlScope outer = CURRENT.get();
        CURRENT.set(this);
        try {
            return work.get();
        } finally {
            CURRENT.set(outer);
        }
    }

    public SqlScope with(String name, Dataset<Row> rows) {
        var more = new HashMap<>(tables);
        more.put(name, rows);
        return new SqlScope(spark, values, dependencies, more, views, python, earlier);
    }

    /** A scope with just these names. Views are computed now, since one Python call cannot start another. */
    public SqlScope only(Set<String> names) {
        return new SqlScope(spark, values, dependencies, Maps.toMap(names, this::rows), Map.of(), python, earlier);
    }

    /** The same names, with what is used noted apart. */
    public SqlScope noting(Dependencies other) {
        return new SqlScope(spark, values, other, tables, views, python, earlier);
    }

    /** The rows as they were put in, under no alias. */
    public Dataset<Row> rows(String name) {
        return lookUp(name).orElseThrow();
    }

    /** A view is computed from this scope's tables, so that it has just their new rows where they do. */
    Optional<Dataset<Row>> lookUp(String name) {
        return Optional.ofNullable(tables.get(name))
                .or(() -> Optional.ofNullable(views.get(name)).map(view -> view.apply(this)));
    }

    public Dataset<Row> table(String name) {
        String known = name.strip().toLowerCase(Locale.ROOT);
        return Plans.aliased(rows(known), known);
    }

    /** Runs a query. Any other statement is a syntax error, so SQL cannot change the lake. */
    public Dataset<Row> query(String sql) {
        dependencies.text(sql);
        try {
            LogicalPlan plan = spark.sessionState().sqlParser().parseQuery(Lexer.withoutClosingSemicolon(sql));
            return within(() -> inlined(Plans.frame(spark, plan)));
        } catch (ParseException e) {
            throw syntaxError(e);
        }
    }

    // The optimiser would do the same; done now, it lets a row be followed through a WITH clause.
    private Dataset<Row> inlined(Dataset<Row> rows) {
        return Plans.frame(spark, new InlineCTE(false, false).apply(Plans.of(rows)));
    }

    Expression parse(String sql) {
        dependencies.text(sql);
        try {
            return spark.sessionState().sqlParser().parseExpression(sql);
        } catch (ParseException e) {
            throw syntaxError(e);
        }
    }

    public NamedColumn named(String definition) {
        Alias alias = alias(definition);
        return new NamedColumn(alias.name(), ExpressionUtils.column(alias.child()));
    }

    Alias alias(String definition) {
        if (parse(definition) instanceof Alias alias) {
            return alias;
        }
        throw TableFailure.definition(
                "'" + definition + "' has no name; write it as 'expr AS name', in quotes if it has a comma");
    }

    public Column expression(String sql) {
        return ExpressionUtils.column(parse(sql));
    }

    /** The column of this very name if the rows have one, or else the expression. */
    public Column nameOrExpression(Dataset<Row> rows, String text) {
        return expression(asSql(rows, text));
    }

    public Column[] namesOrExpressions(Dataset<Row> rows, List<String> texts) {
        return texts.stream().map(text -> nameOrExpression(rows, text)).toArray(Column[]::new);
    }

    public static String asSql(Dataset<Row> rows, String text) {
        return Columns.has(rows, text) ? ColumnNames.quoted(text) : text;
    }

    /** A key such as {@code ts DESC NULLS FIRST}. */
    public Column sortKey(Dataset<Row> rows, String text) {
        Matcher parts = SORT_KEY.matcher(text);
        if (Columns.has(rows, text) || !parts.matches()) {
            return Columns.column(text).asc();
        }
        Column key = nameOrExpression(rows, parts.group(1));
        if ("desc".equalsIgnoreCase(parts.group(2))) {
            return "first".equalsIgnoreCase(parts.group(3)) ? key.desc_nulls_first() : key.desc();
        }
        return "last".equalsIgnoreCase(parts.group(3)) ? key.asc_nulls_last() : key.asc();
    }

    private static TableFailure syntaxError(ParseException e) {
        return TableFailure.definition(SqlSyntax.describe(e));
    }
}
