package dev.medallion.engine.storage.state;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.medallion.api.table.TableSpec;
import dev.medallion.api.table.Write;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a table holds that cannot be recomputed. Rows of one kind are no start for another.
 *
 * @param mode the write mode of keyed rows; like the columns, in lower case
 * @param fromEvents whether merged rows have the events beside them that {@code omit} and {@code ignoreNulls} need
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record ContentKind(
        Rows rows,
        @Nullable String mode,
        List<String> keys,
        List<String> sequenceBy,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean fromEvents) {
    private static final ContentKind INGESTED = new ContentKind(Rows.INGESTED, null, List.of(), List.of(), false);
    private static final ContentKind ADDED = new ContentKind(Rows.ADDED, null, List.of(), List.of(), false);
    // Format 1 stored these sentences, so they must never be reworded.
    private static final String FORMAT_1_INGESTED = "ingested rows and a result computed from them";
    private static final String FORMAT_1_ADDED = "rows added run by run";
    private static final Pattern FORMAT_1_KEYED =
            Pattern.compile("(\\w+) rows with keys \\[(.*)] in the order of \\[(.*)]", Pattern.DOTALL);

    /** The constants' names are stored. */
    public enum Rows {
        INGESTED,
        ADDED,
        KEYED
    }

    /** Empty for a table that can be recomputed. */
    public static Optional<ContentKind> of(TableSpec table, boolean keepsIngestedRows) {
        Write write = table.write();
        if (keepsIngestedRows) {
            return Optional.of(INGESTED);
        }
        if (table.source() == null && !write.accumulates()) {
            return Optional.empty();
        }
        return Optional.of(
                write.keys().isEmpty()
                        ? ADDED
                        : new ContentKind(
                                Rows.KEYED,
                                String.valueOf(write.mode()).toLowerCase(Locale.ROOT),
                                lowerCase(write.keys()),
                                lowerCase(write.sequenceBy()),
                                write.mergesFromEvents()));
    }

    /** Reads the sentence that format 1 stored as {@code keptAs}. */
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static ContentKind fromFormat1(String sentence) {
        Matcher keyed = FORMAT_1_KEYED.matcher(sentence);
        if (keyed.matches()) {
            return new ContentKind(Rows.KEYED, keyed.group(1), names(keyed.group(2)), names(keyed.group(3)), false);
        }
        return switch (sentence) {
            case FORMAT_1_INGESTED -> INGESTED;
            case FORMAT_1_ADDED -> ADDED;
            default -> throw new IllegalArgumentException("unknown keptAs: " + sentence);
        };
    }

    /** The lists are compared as text, since format 1 does not tell a comma in a name from one between two. */
    public boolean fits(ContentKind other) {
        return rows == other.rows
                && fromEvents == other.fromEvents
                && Objects.equals(mode, other.mode)
                && keys.toString().equals(other.keys.toString())
                && sequenceBy.toString().equals(other.sequenceBy.toString());
    }

    public String describe() {
        return switch (rows) {
            case INGESTED -> "a result of its ingested rows";
            case ADDED -> "rows added run by run";
            case KEYED ->
                mode + " rows with keys " + keys + (sequenceBy.isEmpty() ? "" : " in the order of " + sequenceBy)
                        + (fromEvents ? " under omit or ignoreNulls" : "");
        };
    }

    private static List<String> names(String list) {
        return list.isEmpty() ? List.of() : List.of(list.split(", ", -1));
    }

    private static List<String> lowerCase(List<String> names) {
        return names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    }
}
