package dev.medallion.engine.transform;

import static org.apache.spark.sql.functions.col;

import com.google.common.collect.Maps;
import dev.medallion.api.graph.Snippet;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.step.ParseJson;
import dev.medallion.api.step.StepKind;
import dev.medallion.api.table.Expectation;
import dev.medallion.api.table.Source;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.ProvenanceColumn;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.transform.cast.Conversion;
import dev.medallion.engine.transform.quality.RowRules;
import dev.medallion.engine.transform.quality.TableChecks;
import dev.medallion.engine.transform.quality.ViolationColumns;
import dev.medallion.engine.transform.write.WriteModes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A table's stages: input, columns, steps, row rules. Analysis and execution both go through {@link #apply}. */
public record TableTransform(TableNode node) {
    /** The name of a source among a table's inputs. It is a stored key. */
    public static final String SOURCE = "source";

    static final String MALFORMED_RULE = "malformed";

    TableSpec table() {
        return node.spec();
    }

    /** How each of these views is computed, by name. */
    public static Map<String, Function<SqlScope, Dataset<Row>>> views(Map<String, TableNode> views) {
        return Maps.transformValues(
                views,
                view -> scope -> new TableTransform(view)
                        .apply(List.of(new JoinTerm(Optional.empty(), scope)), new ViewEvaluation(view)));
    }

    Dataset<Row> apply(List<JoinTerm> terms, Evaluation evaluation) {
        SqlScope scope = terms.get(0).scope();
        return scope.within(() -> {
            Dataset<Row> rows = evaluation.enforce(marked(terms, evaluation));
            return WriteModes.markDeletes(
                    terms.size() == 1 ? rows : ProvenanceColumn.hide(rows), table().write(), scope);
        });
    }

    /** The rows that the row rules judge, with their violations. Building them runs no rule. */
    public Dataset<Row> marked(JoinTerm term) {
        return term.scope().within(() -> marked(List.of(term), new AnalysisOnly(table())));
    }

    private Dataset<Row> marked(List<JoinTerm> terms, Evaluation evaluation) {
        SqlScope scope = terms.get(0).scope();
        scope.python().prepare(node, scope.dependencies());
        Dataset<Row> rows = terms.size() == 1
                ? throughSteps(terms.get(0), evaluation)
                : terms.stream()
                        .map(term -> ProvenanceColumn.FILE.reveal(throughSteps(term, evaluation)))
                        .reduce(Dataset::union)
                        .orElseThrow();
        Columns.requireDistinct(rows);
        return RowRules.mark(
                rows,
                table().expect(),
                WriteModes.rules(rows, table().write()),
                WriteModes.deleteEvents(rows, table().write(), scope),
                scope);
    }

    /** The rows before the steps, if some may be malformed or fail their conversion. Those then never reach {@link #marked}. */
    public Optional<Dataset<Row>> markedBeforeSteps(SqlScope scope) {
        return (table().columns().isEmpty() && table().source() == null)
                        || table().steps().isEmpty()
                ? Optional.empty()
                : Optional.of(scope.within(() -> converted(input(scope), new AnalysisOnly(table()))))
                        .filter(ViolationColumns::isMarked);
    }

    private Dataset<Row> throughSteps(JoinTerm term, Evaluation given) {
        // Such a term reads old rows of the input, which were counted and quarantined when they were new.
        Evaluation evaluation = term.keys().isPresent()
                        || term.input().filter(this::joinsInStep).isPresent()
                ? new AnalysisOnly(table())
                : given;
        return term.scope().within(() -> {
            Dataset<Row> rows = converted(input(term.scope()), evaluation);
            Dataset<Row> stepped = table().steps().isEmpty() ? rows : evaluation.steps(rows, term.scope());
            return term.keys().map(keys -> keys.matching(stepped)).orElse(stepped);
        });
    }

    /** Whether the input comes in after the table's first rows were converted. */
    public boolean joinsInStep(String input) {
        return node.storedReads(snippet ->
                        snippet.field().startsWith("steps") || (table().python() == null && isOfPython(snippet)))
                .contains(input);
    }

    /** The rows that would go to the write mode. Building them runs no rule. */
    public Dataset<Row> analyze(SqlScope scope) {
        return apply(List.of(new JoinTerm(Optional.empty(), scope)), new AnalysisOnly(table()));
    }

    /** Analyses the definition, and notes in the scope what it depends on. */
    public IncrementalInputs incrementalInputs(Supplier<SqlScope> inScope) {
        if (inputName().isPresent()
                && table().steps().isEmpty()
                && table().expect().isEmpty()
                && table().write().deleteWhen() == null) {
            return IncrementalInputs.only(inputName());
        }
        SqlScope scope = inScope.get();
        Dataset<Row> rows = scope.dependencies().note(analyze(scope));
        // A stream remembers what it needs of earlier rows.
        if (table().watermark() != null) {
            return IncrementalInputs.only(inputName());
        }
        // An append takes no row back, so a duplicate costs only the later row.
        if (scope.dependencies().isOpaque()
                || (TableChecks.rejectsDuplicates(table().expect())
                        && table().write().mode() != Write.Mode.APPEND)) {
            return IncrementalInputs.only(Optional.empty());
        }
        // A step's join partner has its new rows computed without rules, so none may be rejected on the way.
        boolean stepsRejectRows = table().stepKinds().stream().anyMatch(ParseJson.class::isInstance);
        return new IncrementalInputs(
                IncrementalAnalysis.incrementalInput(rows),
                IncrementalAnalysis.incrementalInputs(rows).stream()
                        .filter(input -> !(stepsRejectRows && joinsInStep(input)))
                        .toList());
    }

    /** The provenance columns that anything after the input asks for. */
    public List<ProvenanceColumn> provenanceNeeded() {
        boolean byArrival =
                WriteModes.needsArrival(table().write()) || stepsWithViews().anyMatch(StepKind::usesArrivalOrder);
        return byArrival ? List.of(ProvenanceColumn.values()) : List.of(ProvenanceColumn.FILE);
    }

    /** The inputs whose rows count as read: that of {@code source} or {@code from}, or all behind a query or a view. */
    public Set<String> mainInputs() {
        return inputName()
                .map(Set::of)
                .orElseGet(
                        () -> node.storedReads(snippet -> Set.of("sql", "from").contains(snippet.field())
                                || (table().python() != null && isOfPython(snippet))));
    }

    /** Whether the definition names the time or the run of ingestion, which differ when a row is read again. */
    public boolean dependsOnIngestion() {
        Write write = table().write();
        String text = ApiJson.write(List.of(
                        table().columns(),
                        table().steps(),
                        table().expect(),
                        write.keys(),
                        write.sequenceBy(),
                        write.track(),
                        String.valueOf(write.deleteWhen())))
                .toLowerCase(Locale.ROOT);
        return table().source() != null && (text.contains(Columns.INGESTION_TIME) || text.contains(Columns.RUN_ID));
    }

    /** The name of the input in scope; empty for a query or a view. */
    public Optional<String> inputName() {
        return declaredInput().filter(any -> !node.startsFromView());
    }

    private Optional<String> declaredInput() {
        return table().source() != null
                ? Optional.of(SOURCE)
                : Optional.ofNullable(table().from()).map(name -> name.strip().toLowerCase(Locale.ROOT));
    }

    /** Its own steps, and those of its views. */
    public Stream<StepKind> stepsWithViews() {
        return node.withViews().flatMap(each -> each.spec().stepKinds().stream());
    }

    private Dataset<Row> input(SqlScope scope) {
        Dataset<Row> rows = declaredInput().map(scope::table).orElseGet(() -> query(scope));
        if (table().source() != null && Columns.has(rows, Columns.MALFORMED)) {
            Column record = col(Columns.MALFORMED);
            var action = table().source().onMalformed() == Source.OnMalformed.DROP
                    ? Expectation.Action.DROP
                    : Expectation.Action.QUARANTINE;
            rows = ViolationColumns.byRules(
                            rows,
                            List.of(new ViolationColumns.Rule(MALFORMED_RULE, record.isNotNull(), action)),
                            record)
                    .drop(Columns.MALFORMED);
        }
        return rows;
    }

    private Dataset<Row> query(SqlScope scope) {
        scope.python().prepare(node, scope.dependencies());
        String sql = table().sql();
        if (sql != null) {
            return Failures.inField("sql", () -> scope.query(sql));
        }
        SqlScope declared = scope.only(node.reads(TableTransform::isOfPython));
        return Failures.inField("python", () -> scope.python().table(declared, node.name()));
    }

    private static boolean isOfPython(Snippet snippet) {
        return snippet.field().equals("python") || snippet.field().startsWith("reads");
    }

    private Dataset<Row> converted(Dataset<Row> input, Evaluation evaluation) {
        if (table().columns().isEmpty()) {
            return input;
        }
        Conversion conversion = Failures.inField("columns", () -> Conversion.of(input, table().columns()));
        Dataset<Row> rows = conversion.canReject()
                ? ViolationColumns.byViolations(
                        evaluation.watch(conversion.rows(), conversion), conversion.violations(), conversion.record())
                : input;
        var columns = new ArrayList<>(conversion.values());
        if (table().source() != null) {
            Columns.INGESTION.stream()
                    .filter(name -> table().columns().stream()
                            .noneMatch(picked -> picked.name().equalsIgnoreCase(name)))
                    .map(Columns::column)
                    .forEach(columns::add);
        }
        ViolationColumns.columns(rows).forEach(name -> columns.add(col(name)));
        return rows.select(columns.toArray(Column[]::new));
    }
}
