package dev.medallion.cli.terminal;

import dev.medallion.api.run.Failure;

/** What the command's exit codes mean. */
public final class ExitCode {
    public static final int DONE = 0;
    public static final int RUN_FAILED = 1;
    public static final int WRONG_CALL = 2;
    public static final int EXPECTATION_FAILED = 3;

    private ExitCode() {}

    public static int of(Failure failure) {
        return switch (failure.reason()) {
            case INVALID_DEFINITION -> WRONG_CALL;
            case EXPECTATION_FAILED -> EXPECTATION_FAILED;
            default -> RUN_FAILED;
        };
    }
}
