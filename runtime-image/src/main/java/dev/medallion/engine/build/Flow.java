package dev.medallion.engine.build;

import static org.apache.spark.sql.functions.array_contains;
import static org.apache.spark.sql.functions.col;

import dev.medallion.api.step.Step;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.column.Conversion;
import dev.medallion.engine.column.DecimalMarks;
import dev.medallion.engine.failure.Failures;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.frame.Lineage;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.quality.Quarantine;
import dev.medallion.engine.quality.RowRules;
import dev.medallion.engine.quality.Screening;
import dev.medallion.engine.quality.TableChecks;
import dev.medallion.engine.quality.Verdict;
import dev.medallion.engine.scope.Scope;
import dev.medallion.engine.source.file.SourceColumns;
import dev.medallion.engine.step.StepContext;
import dev.medallion.engine.step.Steps;
import dev.medallion.engine.write.WriteModes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Takes a table's input through columns, steps and row rules. */
record Flow(TableSpec table) {
    private static final String MALFORMED_RULE = "malformed";

    /**
     * The rows for the write mode. A count is absent where nothing had to be computed ahead of the write, and then
     * follows from the number of rows written.
     */
    record Result(Dataset<Row> rows, OptionalLong read, OptionalLong passed) {}

    /** The origin columns that anything after the input asks for. */
    List<Origin> originsNeeded() {
        boolean byArrival = WriteModes.needsArrival(table.write())
                || table.steps().stream()
                        .anyMatch(step ->
                                step.dedupe() != null && step.dedupe().orderBy().isEmpty());
        return byArrival ? List.of(Origin.values()) : List.of(Origin.FILE);
    }

    /** The name of the input in scope; empty for a query. */
    Optional<String> inputName() {
        return table.source() != null
                ? Optional.of(Intake.INPUT)
                : Optional.ofNullable(table.from()).map(name -> name.strip().toLowerCase(Locale.ROOT));
    }

    /** Analyses the definition without writing anything: notes what it depends on, and returns its driving input. */
    Optional<String> rehearse(Supplier<Scope> inScope) {
        if (table.sql() == null
                && table.steps().isEmpty()
                && table.expect().isEmpty()
                && table.write().deleteWhen() == null) {
            return inputName();
        }
        Scope scope = inScope.get();
        Dataset<Row> rows = analysed(scope);
        scope.dependencies().note(rows);
        // A stream remembers what it needs of earlier rows.
        if (table.watermark() != null) {
            return inputName();
        }
        return scope.dependencies().isOpaque() || TableChecks.rejectsDuplicates(table.expect())
                ? Optional.empty()
                : Lineage.drivingInput(rows);
    }

    /** The rows that would go to the write mode. Building them runs no rule. */
    Dataset<Row> shape(Scope scope) {
        return Verdict.passing(analysed(scope));
    }

    private Dataset<Row> analysed(Scope scope) {
        return scope.within(() -> {
            Dataset<Row> stepped = Steps.apply(
                    Verdict.passing(input(scope, (unread, conversion) -> unread)),
                    table.steps(),
                    steps(scope, Verdict::passing, true));
            return WriteModes.markDeletes(judged(stepped, scope), table.write(), scope);
        });
    }

    /** Computes as much as is needed to judge the rows, and fails the table if a row rule says so. */
    Result run(Scope scope, Screening screening, Supplier<Long> storedCount, Optional<StreamedSteps> streamed) {
        return scope.within(() -> {
            var marks = new DecimalMarks();
            Dataset<Row> rows = input(scope, marks::watch);
            OptionalLong read = OptionalLong.empty();
            if (!table.steps().isEmpty()) {
                if (table.from() != null && !Verdict.isJudged(rows)) {
                    read = OptionalLong.of(storedCount.get());
                } else if (table.from() != null && table.steps().stream().allMatch(Flow::keepsEveryRow)) {
                    read = OptionalLong.of(storedCount.get());
                    rows = screening.screenInPassing(rows);
                } else {
                    Screening.Screened screened = screening.screen(rows);
                    read = OptionalLong.of(screened.tally().total());
                    rows = screened.rows();
                }
                StepContext context =
                        steps(scope, judged -> screening.screen(judged).rows(), false);
                rows = streamed.isPresent()
                        ? streamed.get().apply(rows, context)
                        : Steps.apply(rows, table.steps(), context);
            }
            Result result = finish(judged(rows, scope), read, scope, screening);
            marks.requireOneReading();
            return result;
        });
    }

    private static boolean keepsEveryRow(Step step) {
        return step.select() != null || step.derive() != null || step.drop() != null || step.rename() != null;
    }

    private Result finish(Dataset<Row> judged, OptionalLong read, Scope scope, Screening screening) {
        boolean readOnce = table.expect().isEmpty()
                && (table.write().mode() == null || table.write().mode() == Write.Mode.APPEND);
        if (readOnce && !Verdict.isJudged(judged)) {
            return new Result(judged, read, OptionalLong.empty());
        }
        if (readOnce && table.columns().isEmpty()) {
            return new Result(screening.screenInPassing(judged), read, OptionalLong.empty());
        }
        Screening.Screened screened = screening.screen(judged);
        screening.settle();
        requireWellFormed(screening);
        table.expect().stream()
                .filter(RowRules::isRowRule)
                .forEach(rule -> RowRules.enforce(
                        rule,
                        screened.tally().violations(rule.name()),
                        screened.tally().checked()));
        return new Result(
                WriteModes.markDeletes(screened.rows(), table.write(), scope),
                read.isPresent() ? read : OptionalLong.of(screened.tally().total()),
                OptionalLong.of(screened.tally().passed()));
    }

    /** Fails the table if its source allows no malformed record and one was met. */
    void requireWellFormed(Screening screening) {
        long malformed = screening.total().violations(MALFORMED_RULE);
        if (malformed > 0 && table.source() != null && table.source().onMalformed() == Source.OnMalformed.FAIL) {
            String file = screening
                    .quarantined()
                    .orElseThrow()
                    .filter(array_contains(col(Quarantine.VIOLATIONS), MALFORMED_RULE))
                    .select(Names.SOURCE_FILE)
                    .first()
                    .getString(0);
            throw TableFailure.input(malformed + " malformed " + (malformed == 1 ? "record" : "records")
                    + ", the first in " + file + "; mend the file, or set source.onMalformed: quarantine to see them");
        }
    }

    private Dataset<Row> input(Scope scope, BiFunction<Dataset<Row>, Conversion, Dataset<Row>> watch) {
        Dataset<Row> rows = inputName()
                .map(scope::table)
                .orElseGet(() -> Failures.inField("sql", () -> scope.query(Objects.requireNonNull(table.sql()))));
        if (table.source() != null && Names.has(rows, SourceColumns.MALFORMED)) {
            Column record = col(SourceColumns.MALFORMED);
            var action = table.source().onMalformed() == Source.OnMalformed.DROP
                    ? Expectation.Action.DROP
                    : Expectation.Action.QUARANTINE;
            rows = Verdict.byRules(rows, List.of(new Verdict.Rule(MALFORMED_RULE, record.isNotNull(), action)), record)
                    .drop(SourceColumns.MALFORMED);
        }
        return table.columns().isEmpty() ? rows : converted(rows, watch);
    }

    private Dataset<Row> converted(Dataset<Row> input, BiFunction<Dataset<Row>, Conversion, Dataset<Row>> watch) {
        Conversion conversion = Failures.inField("columns", () -> Conversion.of(input, table.columns()));
        Dataset<Row> rows = conversion.canReject()
                ? Verdict.byViolations(
                        watch.apply(conversion.rows(), conversion), conversion.violations(), conversion.record())
                : input;
        var columns = new ArrayList<>(conversion.values());
        if (table.source() != null) {
            Names.INGESTION.stream()
                    .filter(name -> table.columns().stream()
                            .noneMatch(picked -> picked.name().equalsIgnoreCase(name)))
                    .map(Names::column)
                    .forEach(columns::add);
        }
        Verdict.columns(rows).forEach(name -> columns.add(col(name)));
        return rows.select(columns.toArray(Column[]::new));
    }

    private Dataset<Row> judged(Dataset<Row> rows, Scope scope) {
        Names.requireDistinct(rows);
        return RowRules.judge(rows, table.expect(), WriteModes.rules(rows, table.write()), scope);
    }

    private StepContext steps(Scope scope, UnaryOperator<Dataset<Row>> screen, boolean rehearsal) {
        return new StepContext(
                scope, table.from() == null ? "input" : table.from().strip(), screen, rehearsal);
    }
}
