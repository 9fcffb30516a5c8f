package dev.medallion.cli.report;

import com.google.common.html.HtmlEscapers;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markup. Text becomes markup only by being escaped, so data cannot get into a page any other way. */
final class Html {
    private final String markup;

    private Html(String markup) {
        this.markup = markup;
    }

    static Html text(String text) {
        return new Html(HtmlEscapers.htmlEscaper().escape(text));
    }

    /** @param template a constant, with {@code %s} for each part */
    static Html of(String template, Html... parts) {
        return new Html(String.format(Locale.ROOT, template, (Object[]) parts));
    }

    static Html number(long number) {
        return new Html(String.format(Locale.ROOT, "%,d", number));
    }

    static Html pixels(int number) {
        return new Html(String.valueOf(number));
    }

    static Html all(Stream<Html> parts) {
        return new Html(parts.map(Html::toString).collect(Collectors.joining("\n")));
    }

    @Override
    public String toString() {
        return markup;
    }
}
