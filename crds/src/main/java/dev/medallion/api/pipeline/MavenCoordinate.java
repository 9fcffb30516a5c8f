package dev.medallion.api.pipeline;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An entry of {@code jars} that names a released artifact. */
public record MavenCoordinate(String group, String artifact, String version) {
    public static final String PREFIX = "maven:";

    // A range, a snapshot or "latest" would let the same pipeline compute something else tomorrow.
    private static final Pattern FORM =
            Pattern.compile(PREFIX + "(\\w[\\w.-]*):(\\w[\\w.-]*):(?!.*SNAPSHOT$|(?i:latest|release))(\\w[\\w.-]*)");

    public static Optional<MavenCoordinate> parse(String text) {
        Matcher parts = FORM.matcher(text);
        return parts.matches()
                ? Optional.of(new MavenCoordinate(parts.group(1), parts.group(2), parts.group(3)))
                : Optional.empty();
    }

    @Override
    public String toString() {
        return group + ":" + artifact + ":" + version;
    }
}
