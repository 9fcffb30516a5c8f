package dev.medallion.engine.progress;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.stream.StreamMark;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that the engine remembers of a table. It is committed with the table's rows, so the two never disagree.
 *
 * @param run the uid of the run that last changed the rows
 * @param definition a digest of what the table computes
 * @param layout a digest of how it is stored
 * @param keptAs for a table that cannot be recomputed, the kind of content it holds
 * @param onlyGrows whether, by its definition, the table never loses a row
 * @param inputs how far each input was read
 * @param values a digest of each parameter or other value that the rows depend on
 * @param unrepeatable what makes the rows differ on each run, if anything does
 * @param ledger the segments that list the source files already ingested
 * @param position how far a database or a topic was read
 * @param stream the state of a table with a watermark
 * @param companions the version of each {@link Companion} that belongs to these rows
 * @param status what that run did, for a later attempt of it to report
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Progress(
        int format,
        String run,
        String definition,
        String layout,
        @Nullable String keptAs,
        boolean onlyGrows,
        Map<String, Mark> inputs,
        Map<String, String> values,
        @Nullable String unrepeatable,
        List<String> ledger,
        @Nullable String position,
        @Nullable StreamMark stream,
        Map<Companion, Mark> companions,
        TableStatus status) {
    public static final int FORMAT = 1;

    public static Optional<Progress> of(StoredTable table) {
        return table.note().map(note -> {
            int format = ApiJson.read(note, JsonNode.class).path("format").asInt();
            if (format > FORMAT) {
                throw TableFailure.input("the table was written by a later Medallion (state format " + format
                        + ", this one knows " + FORMAT + "); upgrade Medallion");
            }
            return ApiJson.read(note, Progress.class);
        });
    }

    /** The progress after a commit that changes no row. */
    public Progress refreshed(String newLayout, List<String> newLedger, @Nullable String newPosition) {
        return new Progress(
                FORMAT,
                run,
                definition,
                newLayout,
                keptAs,
                onlyGrows,
                inputs,
                values,
                unrepeatable,
                newLedger,
                newPosition,
                stream,
                companions,
                status);
    }
}
