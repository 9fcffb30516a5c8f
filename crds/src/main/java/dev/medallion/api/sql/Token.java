package dev.medallion.api.sql;

/** A word, a backquoted name, a string or a single sign of Spark SQL, with its place in the text. */
public record Token(Kind kind, String text, int start, int end) {
    public enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        SIGN
    }

    /** Whether this is the given keyword or sign. */
    public boolean is(String keyword) {
        return (kind == Kind.WORD || kind == Kind.SIGN) && text.equalsIgnoreCase(keyword);
    }

    public boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }
}
