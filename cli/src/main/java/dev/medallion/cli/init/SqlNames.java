package dev.medallion.cli.init;

import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** Gives names that need no quoting in SQL, each once. */
final class SqlNames {
    private static final int LONGEST = 90;
    private final Set<String> taken = new HashSet<>();

    /** @param kind starts a name that would otherwise start with a digit, or be empty */
    String next(String text, String kind) {
        String plain = StringUtils.stripAccents(text)
                .replace("ß", "ss")
                .replaceAll("([a-z0-9])([A-Z])", "$1_$2")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "_");
        String stem = StringUtils.strip(StringUtils.left(plain, LONGEST), "_");
        String name = stem.matches("[a-z].*") ? stem : StringUtils.stripEnd(kind + "_" + stem, "_");
        String free = name;
        for (int number = 2; !taken.add(free); number++) {
            free = name + "_" + number;
        }
        return free;
    }
}
