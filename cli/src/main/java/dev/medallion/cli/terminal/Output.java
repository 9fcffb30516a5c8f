package dev.medallion.cli.terminal;

/** How a command that is no query prints its result. */
public enum Output {
    TABLE,
    JSON
}
