package dev.medallion.engine.base.error;

import com.google.common.collect.Lists;
import dev.medallion.api.python.PythonLine;
import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.python.PythonException;

/** Boils a Python traceback down to one line. */
public final class PythonFailures {
    private static final Pattern USER_FRAME = Pattern.compile(
            "File \"(?:<(\\w+\\.\\w+)>|[^\"]*medallion-modules-\\w+\\.zip/([^\"]+?)(?:/__init__)?\\.py)\", line (\\d{1,9})");
    private static final Pattern EXCEPTION = Pattern.compile("(?m)^ +File \".*\\n(?: .*\\n)*+(\\S.*)");

    private PythonFailures() {}

    /** The innermost line that is the user's. */
    public static Optional<PythonLine> line(String traceback) {
        return USER_FRAME
                .matcher(traceback)
                .results()
                .reduce((outer, inner) -> inner)
                .map(frame -> new PythonLine(
                        frame.group(1) == null,
                        frame.group(1) == null ? frame.group(2).replace('/', '.') : frame.group(1),
                        Integer.parseInt(frame.group(3))));
    }

    /** The failure of a UDF, if one of the causes is that. */
    static Optional<Failure> ofWorker(List<Throwable> causes, boolean onExecutor) {
        Failure memory = onExecutor
                ? new Failure(
                        Reason.EXECUTOR_OUT_OF_MEMORY,
                        "a Python worker ran out of memory or was killed; raise executors.memory")
                : new Failure(
                        Reason.DRIVER_OUT_OF_MEMORY,
                        "a Python worker ran out of memory or was killed; raise driver.memory, or give a UDF fewer rows at a time");
        for (Throwable cause : Lists.reverse(causes)) {
            String text = String.valueOf(cause.getMessage());
            if (cause instanceof PythonException) {
                String error = EXCEPTION
                        .matcher(text)
                        .results()
                        .reduce((earlier, last) -> last)
                        .map(found -> found.group(1))
                        .orElseGet(() -> text.lines().findFirst().orElse(""));
                return Optional.of(
                        error.matches("\\S*MemoryError.*")
                                ? memory
                                : new Failure(
                                        Reason.INVALID_INPUT,
                                        StringUtils.abbreviate(error.replaceFirst("^pyspark[\\w.]*\\.", ""), 500)
                                                + line(text)
                                                        .map(PythonLine::note)
                                                        .orElse("")));
            }
            if (text.startsWith("Python worker exited unexpectedly")) {
                // A fault handler lists the innermost frame first.
                return Optional.of(
                        text.contains("Fatal Python error")
                                ? new Failure(
                                        Reason.INVALID_INPUT,
                                        "a Python worker crashed in native code; the log has its stack"
                                                + text.lines()
                                                        .flatMap(frame -> line(frame).stream())
                                                        .findFirst()
                                                        .map(PythonLine::note)
                                                        .orElse(""))
                                : memory);
            }
        }
        return Optional.empty();
    }
}
