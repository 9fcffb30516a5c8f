package dev.medallion.engine.storage.state;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Maps;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.streaming.CheckpointRef;
import dev.medallion.engine.storage.ReadableTable;
import dev.medallion.engine.storage.TableVersion;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that the engine remembers of a table. It is committed with the table's rows, so the two never disagree.
 *
 * @param run the uid of the run that last changed the rows
 * @param definition a digest of what the table computes
 * @param layout a digest of how it is stored
 * @param contentKind for a table that cannot be recomputed, the kind of content it holds
 * @param appendOnly whether, by its definition, the table never loses a row
 * @param inputs how far each input was read
 * @param values a digest of each parameter or other value that the rows depend on
 * @param nondeterministic what makes the rows differ on each run, if anything does
 * @param asserts the same for the asserts, if they depend on anything
 * @param totals what the row rules find in all the rows, if one has a tolerance and that is known
 * @param mirrors a digest of the definition and the external table, if every row was made by that one from that one
 * @param fileLog the segments that list the source files already ingested
 * @param position how far a database or a topic was read
 * @param stream the state of a table with a watermark
 * @param auxiliaryTables the version of each {@link AuxiliaryTable} that belongs to these rows
 * @param status what that run did, for a later attempt of it to report
 * @param forgottenFiles the segments that list the source files which stay out, also in a full refresh
 * @param inputsLoseRows whether a file above the table was forgotten, so that an append goes on although rows are missing
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record TableState(
        int format,
        String run,
        String definition,
        String layout,

        @JsonProperty("holds") @JsonAlias("keptAs") @Nullable
        ContentKind contentKind,

        @JsonProperty("onlyGrows") boolean appendOnly,
        Map<String, TableVersion> inputs,
        Map<String, String> values,
        @JsonProperty("unrepeatable") @Nullable String nondeterministic,
        @Nullable AssertDependencies asserts,
        @Nullable RuleTotals totals,
        @Nullable String mirrors,
        @JsonProperty("ledger") List<String> fileLog,
        @Nullable String position,
        @Nullable CheckpointRef stream,
        @JsonProperty("companions") Map<AuxiliaryTable, TableVersion> auxiliaryTables,
        TableStatus status,
        List<String> forgottenFiles,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean inputsLoseRows) {
    public static final int FORMAT = 2;

    public static Optional<TableState> of(ReadableTable table) {
        return of(table.commitMetadata());
    }

    public static Optional<TableState> of(Optional<String> commitMetadata) {
        return commitMetadata.map(metadata -> {
            int format = ApiJson.read(metadata, JsonNode.class).path("format").asInt();
            if (format > FORMAT) {
                throw TableFailure.input("the table was written by a later Medallion (state format " + format
                        + ", this one knows " + FORMAT + "); upgrade Medallion");
            }
            return ApiJson.read(metadata, TableState.class);
        });
    }

    /** The state after a commit that changes no row. */
    public TableState refreshed(
            String newLayout,
            Map<String, TableVersion> newInputs,
            List<String> newFileLog,
            @Nullable String newPosition) {
        return new TableState(
                FORMAT,
                run,
                definition,
                newLayout,
                contentKind,
                appendOnly,
                newInputs,
                values,
                nondeterministic,
                asserts,
                totals,
                mirrors,
                newFileLog,
                newPosition,
                stream,
                auxiliaryTables,
                status,
                forgottenFiles,
                inputsLoseRows);
    }

    /** Whether {@link #values} and {@link #nondeterministic} may be those of an assert, as format 1 stored them. */
    public boolean mayMixInAsserts() {
        return format == 1 && (nondeterministic != null || !values.isEmpty());
    }

    /** Takes what the rows do not depend on for the asserts'. */
    public TableState withAssertsApart(Set<String> usedByRows, boolean rowsAreDeterministic) {
        return new TableState(
                FORMAT,
                run,
                definition,
                layout,
                contentKind,
                appendOnly,
                inputs,
                Map.copyOf(Maps.filterKeys(values, usedByRows::contains)),
                rowsAreDeterministic ? null : nondeterministic,
                AssertDependencies.of(values, nondeterministic),
                totals,
                mirrors,
                fileLog,
                position,
                stream,
                auxiliaryTables,
                status,
                forgottenFiles,
                inputsLoseRows);
    }

    public TableState withInputs(Map<String, TableVersion> read) {
        return with("inputs", read);
    }

    public TableState withAuxiliaryTables(Map<AuxiliaryTable, TableVersion> versions) {
        return with("companions", versions);
    }

    public TableState withDefinition(String digest) {
        return with("definition", digest);
    }

    public TableState withFiles(List<String> ingested, List<String> forgotten) {
        return with("ledger", ingested).with("forgottenFiles", forgotten);
    }

    public TableState withInputsLosingRows() {
        return with("inputsLoseRows", true);
    }

    /** Without the last run's message, which may quote a value. */
    public TableState withoutMessage() {
        return with("status", TableStatus.unchanged(status.name(), status.state(), "rows were erased"));
    }

    private <T> TableState with(String field, T value) {
        return ApiJson.MAPPER.convertValue(
                ApiJson.MAPPER.<ObjectNode>valueToTree(this).<ObjectNode>set(field, ApiJson.MAPPER.valueToTree(value)),
                TableState.class);
    }
}
