package dev.medallion.api.python;

import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A line of the user's Python, as a failure's message names it.
 *
 * @param name a module's, or a table's as {@code <layer>.<name>}
 */
public record PythonLine(boolean isModule, String name, int line) {
    private static final Pattern NOTE = Pattern.compile(" \\(Python (module|table) (\\S+), line (\\d{1,9})\\)");

    public String note() {
        return " (Python " + (isModule ? "module " : "table ") + name + ", line " + line + ")";
    }

    public static Optional<PythonLine> in(String message) {
        return NOTE.matcher(message)
                .results()
                .findFirst()
                .map(found -> new PythonLine(
                        found.group(1).equals("module"), found.group(2), Integer.parseInt(found.group(3))));
    }
}
