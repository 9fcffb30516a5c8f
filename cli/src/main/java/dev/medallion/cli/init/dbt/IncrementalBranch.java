package dev.medallion.cli.init.dbt;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes out of a compiled model what dbt adds once its table exists. The engine finds the new rows itself. */
final class IncrementalBranch {
    private static final Pattern BLOCK = Pattern.compile(
            "(?s)\\{%-?\\s*if\\s+is_incremental\\s*\\(\\s*\\)\\s*-?%}((?:(?!\\{%).)*+)(?:\\{%-?\\s*else\\s*-?%}((?:(?!\\{[%{]).)*+))?\\{%-?\\s*endif\\s*-?%}");

    private IncrementalBranch() {}

    /** Empty if the SQL may still have such a part. */
    static Optional<String> removed(DbtNode model) {
        String raw = model.text("raw_code") + model.text("raw_sql");
        String outside = BLOCK.matcher(raw).replaceAll(" ");
        String sql = model.compiledSql();
        for (MatchResult block : BLOCK.matcher(raw).results().toList()) {
            Pattern compiled = asCompiled(block.group(1));
            // A part that ends in an expression has no text that says where it ends.
            if (!block.group(1).strip().endsWith("}}")
                    && compiled.matcher(sql).results().count() == 1
                    && !compiled.matcher(outside).find()) {
                sql = compiled.matcher(sql)
                        .replaceFirst(Matcher.quoteReplacement(requireNonNullElse(block.group(2), "")));
            }
        }
        String self = model.text("relation_name");
        return !self.isEmpty() && sql.contains(self) ? Optional.empty() : Optional.of(sql);
    }

    /** Whether it asks {@code is_incremental()} in a way whose effect on the SQL cannot be seen. */
    static boolean isUnclear(DbtNode model) {
        return BLOCK.matcher(model.text("raw_code") + model.text("raw_sql"))
                .replaceAll(block -> block.group(1).strip().endsWith("}}") ? "is_incremental" : " ")
                .contains("is_incremental");
    }

    private static Pattern asCompiled(String jinja) {
        return Pattern.compile(
                Stream.of(jinja.replaceAll("(?s)\\{#.*?#}", " ").strip().split("(?s)\\{\\{.*?}}", -1))
                        .map(part -> Stream.of(part.strip().split("\\s+"))
                                .map(Pattern::quote)
                                .collect(Collectors.joining("\\s+")))
                        .collect(Collectors.joining("\\s*+[^\\n]*?\\s*")));
    }
}
