package dev.medallion.api.python;

import dev.medallion.api.sql.Relations;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What can be read from Python source without running it. The operator has no Python, and must never run users' code. */
public record PythonSource(String text) {
    private static final Pattern STRING_OR_COMMENT = Pattern.compile(
            "(?s)#[^\\n]*+|\"\"\"(?:[^\"\\\\]++|\\\\.|\"(?!\"\"))*+\"\"\"|'{3}(?:[^'\\\\]++|\\\\.|'(?!''))*+'{3}|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'(?:[^'\\\\\\n]++|\\\\.)*+'");
    private static final Pattern CALL =
            Pattern.compile("\\.\\s*(table|sql)\\s*\\(\\s*(?:\\w+\\s*=\\s*)?[rRuUfF]{0,2}\"(\\d+)\"(\\s*[,)])?");
    private static final Pattern IMPORT = Pattern.compile(
            "(?m)(?:^|[;:])[ \\t]*(?:from[ \\t]+([\\w.]+)[ \\t]+import\\b\\s*(\\([^)]*\\)|[^\\n;]*)|import[ \\t]+([^\\n;]*))");

    /** The code without comments, and with each string's number in {@link #strings} in its place. */
    public String code() {
        var number = new AtomicInteger();
        return STRING_OR_COMMENT
                .matcher(text)
                .replaceAll(found -> found.group().startsWith("#") ? "" : "\"" + number.getAndIncrement() + "\"")
                .replaceAll("\\\\\\r?\\n", " ");
    }

    /** What stands between the quotes of each literal. */
    public List<String> strings() {
        return STRING_OR_COMMENT
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(found -> !found.startsWith("#"))
                .map(found -> {
                    int quotes = found.length() >= 6 && found.charAt(1) == found.charAt(0) ? 3 : 1;
                    return found.substring(quotes, found.length() - quotes);
                })
                .toList();
    }

    /** The tables that a literal gives to {@code table} or {@code sql}, in lower case. */
    public Set<String> tablesRead() {
        List<String> strings = strings();
        var found = new LinkedHashSet<String>();
        CALL.matcher(code())
                .results()
                .filter(call -> call.group(2).length() < 9 && Integer.parseInt(call.group(2)) < strings.size())
                .forEach(call -> {
                    // A name that is completed at run time is no table's.
                    String literal = strings.get(Integer.parseInt(call.group(2)))
                                    .replace("\\n", " ")
                                    .replaceAll("\\{[^}]*}|%s", "__computed__")
                            + (call.group(3) == null ? "__computed__" : "");
                    Set<String> names = Relations.in(call.group(1).equals("table") ? "TABLE " + literal : literal);
                    names.stream()
                            .filter(name -> !name.contains("__computed__"))
                            .forEach(found::add);
                });
        return found;
    }

    /** Every name in an import statement, also one inside a function. */
    public Set<String> importedWords() {
        return IMPORT.matcher(code())
                .results()
                .flatMap(found -> Stream.of(found.group().split("(?U)\\W+")))
                .collect(Collectors.toSet());
    }

    /** The top-level packages that it imports by an absolute name. */
    public Set<String> importedPackages() {
        return IMPORT.matcher(code())
                .results()
                .flatMap(found -> found.group(1) != null
                        ? Stream.of(found.group(1))
                        : Stream.of(found.group(3).split(",")))
                .map(name -> name.strip().split("[.\\s]", -1)[0])
                .filter(name -> !name.isEmpty())
                .collect(Collectors.toSet());
    }

    /** The first line on which a string has these words; 0 if none has. */
    public int lineOf(String words) {
        return STRING_OR_COMMENT
                .matcher(text)
                .results()
                .filter(found -> !found.group().startsWith("#")
                        && found.group().toLowerCase(Locale.ROOT).contains(words))
                .map(found -> (int) text.substring(0, found.start() + 1).lines().count())
                .findFirst()
                .orElse(0);
    }
}
