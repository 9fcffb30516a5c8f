package dev.medallion.engine.source;

import dev.medallion.engine.source.file.SourceFile;
import dev.medallion.engine.source.format.SourceFormat;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Tells the user about files, in one line for all that have the same thing to say. */
final class Notices {
    private static final int MOST_NAMED = 3;
    private static final int MOST_KINDS = 10;

    private Notices() {}

    /** @param strangers files that share no column with those before them */
    static void report(
            SourceFormat.Inspection inspection, Changes changes, List<SourceFile> strangers, Consumer<String> notices) {
        Map<String, List<SourceFile>> byFinding = new LinkedHashMap<>();
        for (SourceFormat.SoundFile read : inspection.readable()) {
            String finding =
                    read.schema().isEmpty() && !read.hasRecords() ? "no content" : String.join(", ", read.detected());
            if (!finding.isEmpty()) {
                byFinding.computeIfAbsent(finding, key -> new ArrayList<>()).add(read.file());
            }
        }
        byFinding.forEach((finding, files) -> notices.accept("Detected in " + name(files) + ": " + finding));
        inspection.unreadable().entrySet().stream()
                .limit(MOST_KINDS)
                .forEach(skipped -> notices.accept(skipped.getValue().describeSkipped(skipped.getKey())));
        if (inspection.unreadable().size() > MOST_KINDS) {
            notices.accept((inspection.unreadable().size() - MOST_KINDS) + " more corrupt files were left unread");
        }
        if (!strangers.isEmpty()) {
            notices.accept("Found none of the columns of earlier files in " + name(strangers)
                    + "; check that it has a header and belongs to this source");
        }
        if (!changes.appendedAgain().isEmpty()) {
            notices.accept("Changed after being ingested, and appended again beside the old rows: "
                    + name(changes.appendedAgain()) + " (source.onChange can be replace or ignore)");
        }
        if (!changes.ignored().isEmpty()) {
            notices.accept(
                    "Changed after being ingested, and ignored as source.onChange says: " + name(changes.ignored()));
        }
    }

    static String name(Collection<SourceFile> files) {
        String named = files.stream().limit(MOST_NAMED).map(SourceFile::name).collect(Collectors.joining(", "));
        return files.size() <= MOST_NAMED ? named : named + " and " + (files.size() - MOST_NAMED) + " more";
    }
}
