package dev.medallion.cli;

import dev.medallion.api.run.Failure;

/** What the command's exit codes mean. */
final class ExitCode {
    static final int DONE = 0;
    static final int RUN_FAILED = 1;
    static final int WRONG_CALL = 2;
    static final int EXPECTATION_FAILED = 3;

    private ExitCode() {}

    static int of(Failure failure) {
        return switch (failure.reason()) {
            case INVALID_DEFINITION -> WRONG_CALL;
            case EXPECTATION_FAILED -> EXPECTATION_FAILED;
            default -> RUN_FAILED;
        };
    }
}
