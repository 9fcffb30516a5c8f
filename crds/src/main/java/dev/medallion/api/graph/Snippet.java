package dev.medallion.api.graph;

import dev.medallion.api.python.PythonSource;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.sql.NamedParameters;
import dev.medallion.api.sql.Relations;
import dev.medallion.api.sql.Token;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A piece of text in a table's definition that means more than itself.
 *
 * @param field its path below the table, such as {@code steps[0].filter}
 */
public record Snippet(String field, Kind kind, String text) {
    public enum Kind {
        QUERY,
        EXPRESSION,
        /** An expression, unless the rows have a column of this very name. */
        COLUMN,
        SORT_KEY,
        TABLE,
        PYTHON,
        /** A path or an option, in which {@code ${name}} stands for a parameter. */
        TEMPLATE
    }

    /** A condition can be a column's name too, but hardly one that compares. */
    static Kind ofCondition(String text) {
        return text.matches("(?s).*[<>=].*") ? Kind.EXPRESSION : Kind.COLUMN;
    }

    /** The first line of its SQL that has these words and signs outside a comment or a string; 0 if none has. */
    public int lineOf(String words) {
        if (kind == Kind.PYTHON) {
            return new PythonSource(text).lineOf(words);
        }
        List<Token> all = Lexer.tokens(text);
        List<Token> wanted = Lexer.tokens(words);
        return IntStream.rangeClosed(0, wanted.isEmpty() ? -1 : all.size() - wanted.size())
                .filter(start -> IntStream.range(0, wanted.size())
                        .allMatch(i -> all.get(start + i).kind() != Token.Kind.STRING
                                && all.get(start + i)
                                        .text()
                                        .equalsIgnoreCase(wanted.get(i).text())))
                .map(start -> (int)
                        text.substring(0, all.get(start).start() + 1).lines().count())
                .findFirst()
                .orElse(0);
    }

    /** The names of the tables it reads, in lower case. */
    public Set<String> reads() {
        return switch (kind) {
            case TABLE -> Set.of(text.strip().toLowerCase(Locale.ROOT));
            case TEMPLATE -> Set.of();
            case PYTHON -> new PythonSource(text).tablesRead();
            default -> Relations.in(text);
        };
    }

    /** The names in each {@code ${name}} of its SQL, where that is plain text. Comments do not count. */
    public List<String> placeholdersInSql() {
        if (!isSql() || !text.contains("${")) {
            return List.of();
        }
        return Template.names(Lexer.tokens(text).stream()
                .map(token -> text.substring(token.start(), token.end()))
                .collect(Collectors.joining()));
    }

    /** The names of the parameters it uses. */
    public Set<String> parameters() {
        return switch (kind) {
            case TABLE, PYTHON -> Set.of();
            case TEMPLATE -> Template.parameters(text);
            default -> NamedParameters.in(text);
        };
    }

    public boolean isSql() {
        return kind != Kind.TABLE && kind != Kind.TEMPLATE && kind != Kind.PYTHON;
    }
}
