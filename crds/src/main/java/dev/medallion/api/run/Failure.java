package dev.medallion.api.run;

/** Why a run failed, with one line that says what to do. */
public record Failure(Reason reason, String message) {}
