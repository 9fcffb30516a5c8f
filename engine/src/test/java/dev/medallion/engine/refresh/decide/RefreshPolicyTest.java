package dev.medallion.engine.refresh.decide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.medallion.api.graph.TableGraph;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.PipelineSpec;
import dev.medallion.api.validation.SpecReader;
import dev.medallion.engine.connector.SourceBatch.Contents;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.ContentKind;
import dev.medallion.engine.storage.state.TableState;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The decision needs no Spark, so every rule has a case here. */
class RefreshPolicyTest {
    private static final Optional<ContentKind> ADDED =
            Optional.of(new ContentKind(ContentKind.Rows.ADDED, null, List.of(), List.of(), false));

    private static final ChangesSince APPENDED = new ChangesSince.Appended(null, false);
    private static final ChangesSince REWRITTEN = new ChangesSince.Rewritten("was rewritten");
    private static final String DERIVED = "from: bronze.a";
    private static final String FILES = "source: {format: csv, path: in}";

    /** A table that was built before, and whose query is incremental on its one input unless a case says otherwise. */
    private static final class Table {
        final TableNode node;
        boolean built = true;
        boolean resumed;
        boolean specChanged;
        boolean hasIngestedRows;
        boolean refreshed;
        boolean continuous;
        boolean incremental = true;
        Optional<ContentKind> contentKind;
        String nondeterministic;
        String externalChange;
        Set<AuxiliaryTable> lost = Set.of();
        Set<String> appendOnlyInputs = Set.of("bronze.a");
        List<String> values = List.of();
        Map<String, ChangesSince> inputs = Map.of();
        SourceChanges source = new SourceChanges(Optional.empty(), Contents.NEW_ROWS, false, false, Optional.empty());

        Table(String yaml) throws IOException {
            var read = (SpecReader.Valid<PipelineSpec>) SpecReader.pipeline(new YAMLMapper()
                    .readTree("{lake: {path: lake}, bronze: [{name: a, %s}], silver: [{name: t, %s}]}"
                            .formatted(FILES, yaml)));
            node = new TableGraph(read.spec()).owner("silver.t").orElseThrow();
        }

        void gets(Contents contents) {
            source = new SourceChanges(Optional.of("new rows"), contents, false, false, Optional.empty());
        }

        TableChanges changes() {
            Optional<ContentKind> kind =
                    contentKind != null ? contentKind : ContentKind.of(node.spec(), hasIngestedRows);
            var state = new TableState(
                    1,
                    "run",
                    "",
                    "",
                    kind.orElse(null),
                    false,
                    Map.of(),
                    Map.of(),
                    nondeterministic,
                    null,
                    null,
                    null,
                    List.of(),
                    null,
                    null,
                    Map.of(),
                    null,
                    List.of(),
                    false);
            return new TableChanges(
                    node,
                    new StoredState(
                            built,
                            Optional.of(state).filter(any -> built),
                            resumed,
                            hasIngestedRows,
                            lost,
                            Optional.ofNullable(externalChange)),
                    specChanged,
                    values,
                    new InputChanges(new TreeMap<>(inputs), appendOnlyInputs, refreshed, 0),
                    Optional.of(source).filter(any -> node.spec().source() != null && !resumed),
                    continuous);
        }

        RefreshPlan plan() {
            String input = node.spec().source() == null ? "bronze.a" : "source";
            return RefreshPolicy.decide(
                    changes(),
                    new QueryProperties(
                            Optional.of(input).filter(any -> incremental),
                            incremental ? List.of(input) : List.of(),
                            true));
        }
    }

    private static Table table(String yaml, Consumer<Table> situation) throws IOException {
        var table = new Table(yaml);
        situation.accept(table);
        return table;
    }

    private static Arguments rule(String expected, String yaml, Consumer<Table> situation) throws IOException {
        return Arguments.of(expected, table(yaml, situation));
    }

    static List<Arguments> recomputable() throws IOException {
        return List.of(
                rule("Rebuild: first build", DERIVED, t -> t.built = false),
                rule("Skip: nothing changed", DERIVED, t -> {}),
                rule("Rebuild: its definition changed", DERIVED, t -> t.specChanged = true),
                rule("Rebuild: its definition changed", DERIVED, t -> t.values = List.of("the code in jars")),
                rule("Rebuild: current_date() changed", DERIVED, t -> t.values = List.of("current_date()")),
                rule("Rebuild: it was edited", DERIVED, t -> t.externalChange = "it was edited"),
                rule("Rebuild: a table that it reads was refreshed", DERIVED, t -> t.refreshed = true),
                rule("Skip: nothing changed", DERIVED, t -> t.refreshed = t.resumed = true),
                rule("Rebuild: it uses rand()", DERIVED, t -> t.nondeterministic = "rand()"),
                rule("Skip: nothing changed", DERIVED, t -> {
                    t.continuous = true;
                    t.nondeterministic = "rand()";
                    t.values = List.of("parameter run_time");
                }),
                rule("Increment: bronze.a has new rows", DERIVED, t -> t.inputs = Map.of("bronze.a", APPENDED)),
                rule("Rebuild: bronze.a has new rows; its inputs have under 1 MB", DERIVED, t -> {
                    t.inputs = Map.of("bronze.a", APPENDED);
                    t.incremental = false;
                }),
                rule(
                        "Rebuild: bronze.a has other columns",
                        DERIVED,
                        t -> t.inputs = Map.of("bronze.a", new ChangesSince.Appended(null, true))),
                rule("Rebuild: bronze.a was rewritten", DERIVED, t -> t.inputs = Map.of("bronze.a", REWRITTEN)),
                rule(
                        "Rebuild: bronze.a and bronze.b changed",
                        DERIVED,
                        t -> t.inputs = Map.of("bronze.a", APPENDED, "bronze.b", APPENDED)));
    }

    static List<Arguments> accumulating() throws IOException {
        String append = DERIVED + ", write: {mode: append}";
        return List.of(
                rule("Rebuild: its write mode changed", append, t -> t.contentKind = Optional.empty()),
                rule("Refuse: the table holds rows added run by run", DERIVED, t -> t.contentKind = ADDED),
                rule("Skip: the definition changed, but", append, t -> t.specChanged = true),
                rule(
                        "RecomputeAndWrite: its definition changed",
                        DERIVED + ", write: {mode: replacePartitions, partitionBy: [day]}",
                        t -> t.specChanged = true),
                rule("RecomputeAndWrite: parameter p changed", append, t -> t.values = List.of("parameter p")),
                rule("Increment: bronze.a has new rows", append, t -> t.inputs = Map.of("bronze.a", APPENDED)),
                rule("Skip: bronze.a has no new rows", append, t -> t.inputs = Map.of("bronze.b", APPENDED)),
                rule("RecomputeAndWrite: bronze.a was rewritten", append, t -> {
                    t.inputs = Map.of("bronze.a", REWRITTEN);
                    t.appendOnlyInputs = Set.of();
                }),
                rule("Refuse: bronze.a was rewritten, so", append, t -> t.inputs = Map.of("bronze.a", REWRITTEN)),
                rule("Rebuild: bronze.a was refreshed", append, t -> {
                    t.inputs = Map.of("bronze.a", REWRITTEN);
                    t.refreshed = true;
                }));
    }

    static List<Arguments> sources() throws IOException {
        String merge = FILES + ", write: {mode: merge, keys: [id]}";
        return List.of(
                rule("Skip: nothing changed", FILES, t -> {}),
                rule("Skip: nothing changed", FILES, t -> t.resumed = t.hasIngestedRows = true),
                rule("Skip: the definition changed, but", FILES, t -> t.specChanged = true),
                rule("Increment: new rows", FILES, t -> t.gets(Contents.NEW_ROWS)),
                rule("Rebuild: new rows", FILES, t -> t.gets(Contents.SNAPSHOT)),
                rule("Increment: new rows", merge, t -> t.gets(Contents.SNAPSHOT)),
                rule("Rebuild: new rows", merge, t -> t.gets(Contents.RELOAD)),
                rule("Refuse: the table holds rows added run by run", merge, t -> t.contentKind = ADDED),
                rule("Refuse: the table's change log", merge, t -> {
                    t.gets(Contents.NEW_ROWS);
                    t.lost = Set.of(AuxiliaryTable.EVENTS);
                }),
                rule("Refuse: the table's ingested rows", FILES, t -> t.lost = Set.of(AuxiliaryTable.INGESTED)),
                rule("Refuse: the new definition needs", FILES, t -> {
                    t.gets(Contents.NEW_ROWS);
                    t.incremental = false;
                }),
                rule("Rebuild: its definition changed", FILES, t -> t.specChanged = t.hasIngestedRows = true));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({"recomputable", "accumulating", "sources"})
    void choosesTheAction(String expected, Table table) {
        RefreshAction action = table.plan().action();
        assertThat(action.getClass().getSimpleName() + ": " + action.reason()).startsWith(expected);
        if (!RefreshPolicy.needsQuery(table.changes())) {
            assertThat(RefreshPolicy.decide(table.changes(), QueryProperties.UNKNOWN)
                            .action())
                    .as("the action does not depend on a query that is not analysed")
                    .isEqualTo(action);
        }
    }

    @Test
    void aSourceKeepsItsRowsOnlyIfItsResultNeedsThem() throws IOException {
        RefreshPlan plain = table(FILES, t -> t.built = false).plan();
        RefreshPlan aggregated =
                table(FILES, t -> t.built = t.incremental = false).plan();
        assertThat(List.of(plain.keepsIngestedRows(), plain.appendOnly())).containsExactly(false, true);
        assertThat(List.of(aggregated.keepsIngestedRows(), aggregated.appendOnly()))
                .containsExactly(true, false);
    }

    @Test
    void aRefusalSaysHowToGoOn() throws IOException {
        RefreshPlan plan =
                table(FILES, t -> t.lost = Set.of(AuxiliaryTable.INGESTED)).plan();
        assertThatThrownBy(plan::unlessRefused).hasMessageContaining("--full-refresh");
    }
}
