package dev.medallion.engine.base.error;

import dev.medallion.api.run.Failure;
import dev.medallion.api.run.Reason;
import dev.medallion.api.sql.SqlLine;
import dev.medallion.api.validation.DidYouMean;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.QueryContext;
import org.apache.spark.QueryContextType;
import org.apache.spark.SparkException;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;

/** Boils an exception down to a reason and one line. */
public final class Failures {
    private static final int MAX_MESSAGE_LENGTH = 700;
    private static final int MAX_FRAGMENT_LENGTH = 100;
    private static final Pattern SQL_LINE = Pattern.compile("^== SQL.*\\(line (\\d+),");
    private static final int MAX_CAUSE_DEPTH = 30;
    private static final Pattern EXECUTOR_OUT_OF_MEMORY =
            Pattern.compile("OOMKilled|JVM OOM|exit code:? 52\\b|OutOfMemoryError");

    private Failures() {}

    public static Failure explain(Throwable thrown) {
        List<Throwable> causes = causes(thrown);
        for (Throwable cause : causes) {
            if (cause instanceof TableFailure known) {
                return new Failure(known.reason(), line(known));
            }
        }
        Optional<Failure> fatal =
                PythonFailures.ofWorker(causes, onExecutor(causes)).or(() -> outOfMemory(causes));
        if (fatal.isPresent()) {
            return fatal.get();
        }
        for (Throwable cause : causes) {
            if (lacksConnector(cause)) {
                return new Failure(
                        Reason.INVALID_DEFINITION,
                        "there is no connector for this kind of path (" + line(cause)
                                + "); use a folder, s3a://, abfss://, gs:// or hdfs://, or add the connector to the image");
            }
            if (cause instanceof AnalysisException) {
                return new Failure(Reason.INVALID_DEFINITION, line(cause));
            }
            if (cause instanceof SparkThrowable error && isAboutData(error)) {
                return new Failure(Reason.INVALID_INPUT, expression(error) + line(cause));
            }
        }
        for (Throwable cause : causes) {
            if (String.valueOf(cause.getMessage()).contains("No space left on device")) {
                return new Failure(
                        Reason.ERROR,
                        "a disk is full (No space left on device); free space for the lake and for Spark's temporary files, and run again");
            }
            if (cause instanceof AccessControlException || cause instanceof AccessDeniedException) {
                return new Failure(
                        Reason.ACCESS_DENIED,
                        "access is denied: " + line(cause) + "; grant it, or correct the credentials");
            }
            if (cause instanceof ConnectException
                    || cause instanceof UnknownHostException
                    || cause instanceof NoRouteToHostException) {
                return new Failure(
                        Reason.UNREACHABLE,
                        "a server does not answer: " + line(cause).replaceFirst(";? For more details see:.*", "")
                                + "; check that it runs, and its address");
            }
        }
        Throwable root = causes.get(causes.size() - 1);
        return new Failure(Reason.ERROR, root.getClass().getSimpleName() + ": " + line(root));
    }

    /** Runs the work, and blames a fault that Spark finds in the SQL on the given field. */
    public static <T> T inField(String field, Supplier<T> work) {
        try {
            return work.get();
        }
        // AnalysisException is a checked exception that Spark's methods do not declare.
        catch (Exception e) {
            if (e instanceof AnalysisException
                    || (e instanceof TableFailure known && known.reason() == Reason.INVALID_DEFINITION)) {
                throw new TableFailure(Reason.INVALID_DEFINITION, field + ": " + line(e), e);
            }
            throw e;
        }
    }

    /** Runs the work, and puts a plainer message in place of Spark's for one of its error conditions. */
    public static <T> T rewording(String condition, String message, Supplier<T> work) {
        try {
            return work.get();
        } catch (Exception e) {
            if (e instanceof AnalysisException fault
                    && String.valueOf(fault.getCondition()).startsWith(condition)) {
                throw TableFailure.definition(message);
            }
            throw e;
        }
    }

    /** What happened, if starting the table again will do. */
    public static Optional<String> passingCause(Throwable thrown) {
        for (Throwable cause : causes(thrown)) {
            if (String.valueOf(cause.getMessage()).contains("CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND")) {
                return Optional.of("an executor was lost with rows that were being written");
            }
            if (cause instanceof ConcurrentModificationException) {
                return Optional.of("another program committed to the table meanwhile");
            }
        }
        return Optional.empty();
    }

    private static boolean onExecutor(List<Throwable> causes) {
        return causes.stream()
                .anyMatch(cause -> cause instanceof SparkException
                        && String.valueOf(cause.getMessage()).contains("Lost task")
                        && !String.valueOf(cause.getMessage()).contains("executor driver"));
    }

    private static Optional<Failure> outOfMemory(List<Throwable> causes) {
        if (causes.stream()
                .noneMatch(cause -> cause instanceof OutOfMemoryError
                        || (cause instanceof SparkException
                                && EXECUTOR_OUT_OF_MEMORY
                                        .matcher(String.valueOf(cause.getMessage()))
                                        .find()))) {
            return Optional.empty();
        }
        return Optional.of(
                onExecutor(causes)
                        ? new Failure(
                                Reason.EXECUTOR_OUT_OF_MEMORY, "an executor ran out of memory; raise executors.memory")
                        : new Failure(
                                Reason.DRIVER_OUT_OF_MEMORY, "the driver ran out of memory; raise driver.memory"));
    }

    private static boolean lacksConnector(Throwable cause) {
        return cause instanceof UnsupportedFileSystemException
                || (cause instanceof ClassNotFoundException
                        && String.valueOf(cause.getMessage()).endsWith("FileSystem not found"));
    }

    // SQLSTATE class 22 is a data exception, 23 a broken constraint, and P0001 the user's own raise_error.
    private static boolean isAboutData(SparkThrowable error) {
        return String.valueOf(error.getSqlState()).matches("2[23].*|P0001");
    }

    private static List<Throwable> causes(Throwable thrown) {
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSE_DEPTH)
                .toList();
    }

    /** The part of the user's SQL that threw, which names the column. */
    private static String expression(SparkThrowable error) {
        return sqlContext(error)
                .map(context ->
                        "in " + StringUtils.abbreviate(context.fragment().replaceAll("\\s+", " "), MAX_FRAGMENT_LENGTH)
                                + ": ")
                .orElse("");
    }

    private static Optional<QueryContext> sqlContext(SparkThrowable error) {
        return Stream.of(error.getQueryContext())
                .filter(context -> context.contextType() == QueryContextType.SQL
                        && !context.fragment().isEmpty())
                .findFirst();
    }

    private static int sqlLine(Throwable thrown) {
        if (thrown instanceof AnalysisException fault && fault.line().isDefined()) {
            return (Integer) fault.line().get();
        }
        return (thrown instanceof SparkThrowable error ? sqlContext(error) : Optional.<QueryContext>empty())
                .map(context -> SQL_LINE.matcher(context.summary()))
                .filter(Matcher::find)
                .map(found -> Integer.valueOf(found.group(1)))
                .orElse(0);
    }

    private static String line(Throwable thrown) {
        return text(thrown) + SqlLine.note(sqlLine(thrown));
    }

    private static String text(Throwable thrown) {
        if (thrown instanceof AnalysisException fault
                && "UNRESOLVED_COLUMN.WITH_SUGGESTION".equals(fault.getCondition())) {
            Map<String, String> parts = fault.getMessageParameters();
            String name = parts.getOrDefault("objectName", "").replace("`", "");
            // Spark proposes the five nearest, however far they are.
            String nearest = parts.getOrDefault("proposal", "").replace("`", "");
            return "there is no column '" + name + "'; "
                    + DidYouMean.to(name, List.of(nearest.split(", ")))
                            .map(one -> "did you mean '" + one + "'?")
                            .orElse("the nearest are " + nearest);
        }
        String text = thrown instanceof AnalysisException analysis
                ? analysis.getSimpleMessage()
                : String.valueOf(thrown.getMessage());
        String line = text.strip()
                .split("\\R== |\\R\\s*at |;\\R")[0]
                .replaceAll("^\\[[A-Z_.0-9]+] |\\s*SQLSTATE: \\w+;?|;? line \\d+ pos \\d+;?$", "")
                .replaceAll("\\s+", " ")
                .strip();
        return line.length() > MAX_MESSAGE_LENGTH ? line.substring(0, MAX_MESSAGE_LENGTH) + "..." : line;
    }
}
