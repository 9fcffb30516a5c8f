package dev.medallion.engine.spark.sql;

import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.sql.SqlLine;
import dev.medallion.api.validation.ValidationError;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.spark.catalyst.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.parser.ParserInterface;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedWith;
import org.apache.spark.sql.execution.SparkSqlParser;
import org.apache.spark.sql.internal.SQLConf;

/** Parses a pipeline's SQL with Spark's own parser, which needs no session. */
public final class SqlSyntax {
    private final ParserInterface parser = new SparkSqlParser();
    private final TableGraph graph;

    private SqlSyntax(PipelineSpec spec) {
        graph = new TableGraph(spec);
    }

    public static List<ValidationError> problems(PipelineSpec spec) {
        var problems = new ArrayList<ValidationError>();
        var settings = new SQLConf();
        // Some settings change the grammar.
        spec.sparkConf().forEach((key, value) -> {
            try {
                settings.setConfString(key, value);
            } catch (IllegalArgumentException e) {
                problems.add(
                        new ValidationError("spec.sparkConf." + key, "Spark does not take this value; correct it"));
            }
        });
        settings.setConfString(SQLConf.VARIABLE_SUBSTITUTE_ENABLED().key(), "false");
        var syntax = new SqlSyntax(spec);
        problems.addAll(SQLConf.withExistingConf(
                settings,
                () -> syntax.graph.tables().stream()
                        .flatMap(table -> table.snippets().stream().flatMap(snippet -> syntax.check(table, snippet)))
                        .toList()));
        return problems;
    }

    private Stream<ValidationError> check(TableNode table, Snippet snippet) {
        String field = table.field() + "." + snippet.field();
        try {
            if (snippet.kind() == Snippet.Kind.QUERY) {
                return unqualified(parser.parseQuery(Lexer.withoutClosingSemicolon(snippet.text())))
                        .filter(name -> snippet.field().equals("sql") || !name.equals(SqlScope.STEP_INPUT))
                        .map(name -> new ValidationError(field, insteadOf(name, table), snippet.lineOf(name)));
            }
            if (snippet.kind() == Snippet.Kind.EXPRESSION) {
                parser.parseExpression(snippet.text());
            }
            return Stream.empty();
        } catch (ParseException e) {
            String message = describe(e);
            return Stream.of(new ValidationError(
                    field,
                    likelyCause(snippet.text()).orElse(SqlLine.without(message)),
                    Math.max(1, SqlLine.in(message))));
        }
    }

    /** Spark's sentence without its full stop, then its line and the fix. */
    static String describe(ParseException e) {
        return Failures.explain(e).message().replaceFirst("\\.(?=$| \\(line)", "") + "; correct the SQL";
    }

    private static Optional<String> likelyCause(String sql) {
        if (sql.strip().matches("(?i)\\S+\\.sql")) {
            return Optional.of(
                    "is a file's name, not SQL; put the file in its layer's folder, and name that in spec.include");
        }
        String code = Lexer.tokens(sql).stream()
                .map(token -> sql.substring(token.start(), token.start() + 1))
                .collect(Collectors.joining());
        return Optional.of(
                        "has Jinja, which is not run; write the SQL that it stands for, with a table as <layer>.<name>")
                .filter(any -> code.contains("{{") || code.contains("{%"));
    }

    private String insteadOf(String name, TableNode reader) {
        return BindNames.unknownTable(
                name,
                graph.names().stream()
                        .filter(other -> !other.equals(reader.name().toString()))
                        .toList());
    }

    /** The tables without a layer that no WITH defines. Those with one are the validator's. */
    private static Stream<String> unqualified(LogicalPlan query) {
        Set<String> defined = nodes(query)
                .flatMap(node ->
                        node instanceof UnresolvedWith with ? Plans.list(with.cteRelations()).stream() : Stream.empty())
                .map(table -> table._1().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        return nodes(query)
                .flatMap(node -> node instanceof UnresolvedRelation table
                                && table.multipartIdentifier().size() == 1
                        ? Stream.of(table.multipartIdentifier().head().toLowerCase(Locale.ROOT))
                        : Stream.empty())
                .filter(name -> !defined.contains(name))
                .distinct();
    }

    private static Stream<LogicalPlan> nodes(LogicalPlan plan) {
        Stream<LogicalPlan> named = plan instanceof UnresolvedWith with
                ? Plans.list(with.cteRelations()).stream().map(table -> table._2())
                : Stream.empty();
        return Stream.concat(
                Stream.of(plan),
                Stream.of(named, Plans.list(plan.children()).stream(), Plans.list(plan.subqueries()).stream())
                        .flatMap(below -> below)
                        .flatMap(SqlSyntax::nodes));
    }
}
