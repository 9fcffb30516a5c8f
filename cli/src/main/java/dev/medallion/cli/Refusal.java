package dev.medallion.cli;

import java.util.List;

/** The spec or the call is wrong, and nothing was done. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final List<String> lines;

    Refusal(List<String> lines) {
        super(String.join("; ", lines));
        this.lines = lines;
    }

    Refusal(String line) {
        this(List.of(line));
    }

    List<String> lines() {
        return lines;
    }
}
