package dev.medallion.engine.source.file;

import dev.medallion.engine.failure.TableFailure;
import java.io.IOException;
import java.util.Objects;

/** What is wrong with a file and how to mend it, as the end of a sentence that names the file. */
public final class UnreadableFile extends IOException {
    private static final long serialVersionUID = 1;
    private static final String MEND = "; replace or remove it, or set the option ignoreCorruptFiles: true";

    private final boolean corrupt;

    private UnreadableFile(String problem, boolean corrupt) {
        super(problem);
        this.corrupt = corrupt;
    }

    /** The bytes are damaged, incomplete or of another format. */
    public static UnreadableFile corrupt(String problem) {
        return new UnreadableFile(problem, true);
    }

    /** The file may be sound, but it cannot be read as things stand. The text includes the mend. */
    public static UnreadableFile refused(String problem) {
        return new UnreadableFile(problem, false);
    }

    /** A failure of the file system itself, which says nothing about the file's content. */
    public static UnreadableFile of(IOException failure) {
        return failure instanceof UnreadableFile known ? known : refused(firstLine(failure));
    }

    public static String firstLine(Exception failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), "");
        return message.lines().findFirst().orElse(failure.getClass().getSimpleName());
    }

    public boolean isCorrupt() {
        return corrupt;
    }

    public String describe(SourceFile file) {
        return "Cannot read " + file.name() + ": " + getMessage() + (corrupt ? MEND : "");
    }

    public String describeSkipped(SourceFile file) {
        return "Left " + file.name() + " unread until it is mended: " + getMessage();
    }

    public TableFailure failure(SourceFile file) {
        return TableFailure.input(describe(file));
    }
}
