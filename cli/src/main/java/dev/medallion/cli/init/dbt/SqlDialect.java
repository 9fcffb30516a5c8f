package dev.medallion.cli.init.dbt;

import dev.medallion.api.table.TableName;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Respells a warehouse's names, strings and types for Spark, and points out what may mean something else there. */
record SqlDialect(String adapter) {
    private static final String COMMENT = "--[^\\r\\n]*+|/\\*.*?\\*/";
    private static final Pattern STANDARD_QUOTES =
            Pattern.compile("(?s)" + COMMENT + "|'(?:[^']++|'')*+'|\"(?:[^\"]++|\"\")*+\"|`[^`]*+`");
    private static final Pattern ESCAPING_QUOTES =
            Pattern.compile("(?s)" + COMMENT + "|'(?:[^'\\\\]++|\\\\.|'')*+'|\"(?:[^\"]++|\"\")*+\"|`[^`]*+`");

    /** Spark runs each of these, and can give another result than most warehouses. */
    private static final Map<String, String> HAZARDS = new TreeMap<>(Map.ofEntries(
            Map.entry("\\bconcat\\s*\\(", "concat is null if any argument is"),
            Map.entry("\\bdate_trunc\\s*\\(", "date_trunc gives a timestamp, also for a date"),
            Map.entry(
                    "\\b(date_?diff|timestampdiff)\\s*\\(",
                    "datediff with a unit counts whole units, not the boundaries between them"),
            Map.entry(
                    "\\b(dayofweek|dow|weekday)\\b",
                    "the days of the week are numbered from 1 for Sunday, and by weekday from 0 for Monday"),
            Map.entry(
                    "\\bregexp_(replace|extract)\\s*\\(",
                    "regexp_replace replaces every match and writes a group as $1, and regexp_extract gives group 1"),
            Map.entry("\\blog\\s*\\(", "log is the natural logarithm"),
            Map.entry(
                    "(::|\\bas)\\s*(tiny|small|big)?int(eger)?\\b",
                    "a cast to a whole number cuts a fraction off, and does not round"),
            Map.entry(
                    "\\bover\\s*\\([^)]*\\border\\s+by\\b|\\blimit\\s+\\d",
                    "ORDER BY puts nulls first unless it says NULLS LAST"),
            Map.entry("\\[\\s*\\d+\\s*]", "an array's first element is [0]"),
            Map.entry("\\bsubstr(ing)?\\s*\\([^()]*,\\s*0\\s*,", "substring from 0 starts at 1, and keeps its length"),
            Map.entry("\\b(left|right)\\s*\\([^()]*,\\s*-", "left and right with a negative length give empty text"),
            Map.entry("[-+]\\s*interval\\b", "a date plus an interval of days or months stays a date"),
            Map.entry(
                    "-\\s*(current_)?date\\b|(date|_on|_day)\\s*-\\s*[a-z_]",
                    "a date minus a date is an interval; datediff gives the days"),
            Map.entry("\\w\\s*\\^\\s*\\w", "^ is a bitwise exclusive or")));

    /** @param relations the table for each relation, as dbt quotes it */
    String translate(String sql, Map<String, TableName> relations) {
        String named = sql;
        for (Map.Entry<String, TableName> relation : relations.entrySet()) {
            // Strings and comments are matched too, so that a name inside one is passed over.
            Pattern name = Pattern.compile(
                    "(?s)(?<![\\w.])(" + Pattern.quote(relation.getKey()) + ")(?!\\w)|" + quotes().pattern());
            named = name.matcher(named)
                    .replaceAll(found -> Matcher.quoteReplacement(
                            found.group(1) == null
                                    ? found.group()
                                    : relation.getValue().toString()));
        }
        if (isSpark()) {
            return named;
        }
        var text = new StringBuilder();
        Matcher quoted = quotes().matcher(named);
        int at = 0;
        while (quoted.find()) {
            text.append(casts(named.substring(at, quoted.start())))
                    .append(requoted(
                            quoted.group(),
                            named.substring(at, quoted.start()).matches("(?is).*\\bi?like\\s*")
                                    && !named.substring(quoted.end()).matches("(?is)\\s*escape\\b.*")));
            at = quoted.end();
        }
        return text.append(casts(named.substring(at))).toString();
    }

    /** Spark's name for one of the warehouse's types. */
    String type(String name) {
        return isSpark() ? name : casts("::" + name.strip()).substring(2);
    }

    List<String> hazards(String sql) {
        String code = quotes().matcher(sql).replaceAll(" x ");
        Stream<String> division = Stream.of("/ of whole numbers keeps the fraction")
                .filter(any -> Set.of("postgres", "redshift", "trino", "athena", "sqlserver")
                                .contains(adapter)
                        && code.contains("/"));
        return isSpark()
                ? List.of()
                : Stream.concat(
                                HAZARDS.entrySet().stream()
                                        .filter(hazard -> Pattern.compile("(?i)" + hazard.getKey())
                                                .matcher(code)
                                                .find())
                                        .map(Map.Entry::getValue),
                                division)
                        .toList();
    }

    private boolean isSpark() {
        return adapter.equals("spark") || adapter.equals("databricks");
    }

    private boolean escapesWithBackslash() {
        return isSpark() || Set.of("bigquery", "snowflake", "redshift").contains(adapter);
    }

    private Pattern quotes() {
        return escapesWithBackslash() ? ESCAPING_QUOTES : STANDARD_QUOTES;
    }

    private String requoted(String quoted, boolean isPattern) {
        String inner = quoted.substring(1, Math.max(1, quoted.length() - 1));
        if (quoted.startsWith("\"") && !adapter.equals("bigquery")) {
            return "`" + inner.replace("\"\"", "\"").replace("`", "``") + "`";
        }
        // DuckDB's LIKE has no escape character, and Spark's has the backslash.
        if (isPattern && adapter.equals("duckdb")) {
            inner = inner.replace("\\", "\\\\");
        }
        return quoted.startsWith("'") && !escapesWithBackslash()
                ? "'" + inner.replace("\\", "\\\\").replace("''", "\\'") + "'"
                : quoted;
    }

    private String casts(String code) {
        String exact = switch (adapter) {
            case "duckdb" -> "decimal(18,3)";
            case "snowflake" -> "decimal(38,0)";
            default -> "decimal(38,9)";
        };
        var types = new LinkedHashMap<String, String>();
        types.put("text|n?varchar|character\\s+varying|uuid", "string");
        types.put("double\\s+precision|float8|float64" + (adapter.equals("duckdb") ? "" : "|float"), "double");
        types.put("numeric|decimal|number", exact);
        types.put("int4", "int");
        types.put("int8|int64", "bigint");
        types.put("hugeint", "decimal(38,0)");
        types.put("bool", "boolean");
        types.put("datetime|timestamp_?tz|timestamp\\s+with(out)?\\s+time\\s+zone", "timestamp");
        String result = code.replaceAll("(?i)(::\\s*|\\bas\\s+)number(?=\\s*\\(\\s*\\d)", "$1decimal");
        for (Map.Entry<String, String> type : types.entrySet()) {
            // After AS, only a closing bracket tells a type from a column's new name.
            result = result.replaceAll("(?i)::\\s*(" + type.getKey() + ")\\b(?!\\s*\\()", "::" + type.getValue())
                    .replaceAll("(?i)\\b(as\\s+)(?:" + type.getKey() + ")(?=\\s*\\))", "$1" + type.getValue());
        }
        return result;
    }
}
