package dev.medallion.api.sql;

import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Finds the tables that a query or an expression reads. A test holds it to what Spark's parser finds. */
public final class Relations {
    private static final Set<String> FUNCTIONS_WITH_FROM = Set.of("extract", "trim", "substring", "substr", "overlay");

    /** One level of parentheses. */
    private static final class Scope {
        private final boolean fromIsArgument;
        private boolean inFrom;

        private Scope(boolean fromIsArgument, boolean inFrom) {
            this.fromIsArgument = fromIsArgument;
            this.inFrom = inFrom;
        }
    }

    private Relations() {}

    /** The dotted names that stand where a table does, in lower case. A name without a dot is the query's own. */
    public static Set<String> in(String sql) {
        List<Token> tokens = Lexer.tokens(sql);
        var found = new LinkedHashSet<String>();
        var outer = new ArrayDeque<Scope>();
        var scope = new Scope(false, false);
        boolean tableIsDue = false;
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            String before = i == 0 ? "" : keyword(tokens.get(i - 1));
            String word = before.equals(".") ? "" : keyword(token);
            if (tableIsDue) {
                dottedName(tokens, i).ifPresent(found::add);
            }
            if (word.equals("(")) {
                outer.push(scope);
                scope = new Scope(FUNCTIONS_WITH_FROM.contains(before), tableIsDue);
                continue;
            }
            if (word.equals(")") && !outer.isEmpty()) {
                scope = outer.pop();
            }
            boolean opensFrom =
                    word.equals("join") || (word.equals("from") && !scope.fromIsArgument && !before.equals("distinct"));

            scope.inFrom = opensFrom || (scope.inFrom && !startsAnotherList(before, word));
            tableIsDue = opensFrom || word.equals("table") || (word.equals(",") && scope.inFrom);
        }
        return found;
    }

    /** Whether the commas that follow part something other than tables. WHERE and the like have none of their own. */
    private static boolean startsAnotherList(String before, String word) {
        return word.equals("select")
                || word.equals("by")
                || (before.equals("lateral") && word.equals("view"))
                || (before.equals("|") && word.equals(">"));
    }

    private static String keyword(Token token) {
        return token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.SIGN
                ? token.text().toLowerCase(Locale.ROOT)
                : "";
    }

    private static Optional<String> dottedName(List<Token> tokens, int start) {
        if (!tokens.get(start).isName() || tokens.get(start).text().matches("[0-9]*")) {
            return Optional.empty();
        }
        var name = new StringBuilder(tokens.get(start).text());
        int next = start + 1;
        while (next + 1 < tokens.size()
                && tokens.get(next).is(".")
                && tokens.get(next + 1).isName()) {
            name.append('.').append(tokens.get(next + 1).text());
            next += 2;
        }
        boolean isCall = next < tokens.size() && tokens.get(next).is("(");
        return next == start + 1 || isCall
                ? Optional.empty()
                : Optional.of(name.toString().toLowerCase(Locale.ROOT));
    }
}
