package dev.medallion.engine.spark.sql;

import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.types.TypeWidening;
import dev.medallion.engine.spark.catalyst.IncrementalAnalysis;
import dev.medallion.engine.spark.catalyst.Plans;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.expressions.CurrentDate;
import org.apache.spark.sql.catalyst.expressions.CurrentTime;
import org.apache.spark.sql.catalyst.expressions.CurrentTimestampLike;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.LocalTimestamp;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.expressions.WindowSpecDefinition;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** Gathers what a table's result depends on besides its input tables. */
public final class Dependencies {
    // These names are stored.
    private static final String TODAY = "current_date()";
    private static final String JARS = "the code in jars";
    private static final String PARAMETER_NAMES = "the list of parameters";
    private static final String PARAMETER = "parameter ";
    private static final String FILE = "the file ";
    private static final Pattern RELATIVE_TIME = Pattern.compile(
            "(?i)\\b(date|timestamp\\w*)\\W{0,3}'(now|today|yesterday|tomorrow)'|'(now|today|yesterday|tomorrow)'\\s*(::|as\\s)\\s*(date|timestamp)");

    private static final Pattern RELATIVE_DAY = Pattern.compile("(?is)\\s*(now|today|yesterday|tomorrow)\\b.*");

    private final RunParameters values;
    private final String today;
    private final String jars;
    private final Map<String, String> used = new TreeMap<>();
    private @Nullable String nondeterministic;
    private boolean opaque;
    private boolean readsRowsEarly;

    public Dependencies(RunParameters values, LocalDate today, String jarsDigest) {
        this.values = values;
        this.today = today.toString();
        this.jars = jarsDigest;
    }

    /** A copy that goes on gathering by itself. */
    public Dependencies copy() {
        Dependencies copy = empty();
        copy.used.putAll(used);
        copy.nondeterministic = nondeterministic;
        copy.opaque = opaque;
        copy.readsRowsEarly = readsRowsEarly;
        return copy;
    }

    /** One that has gathered nothing yet. */
    public Dependencies empty() {
        return new Dependencies(values, LocalDate.parse(today), jars);
    }

    /** A digest of each value that was used, by a name fit for a message. */
    public Map<String, String> used() {
        return used;
    }

    /** What makes the result differ from run to run even when nothing changed, if anything does. */
    public @Nullable String nondeterministic() {
        return nondeterministic;
    }

    /** Whether the result follows from the input tables and the jars alone. */
    public boolean followsInputsAndCode() {
        return nondeterministic == null && used.keySet().stream().allMatch(Dependencies::isCode);
    }

    /** Whether code was run whose handling of rows its plan may not show. */
    public boolean isOpaque() {
        return opaque;
    }

    /** Those of an earlier run's {@link #used()} that have another value now. */
    public List<String> changedSince(Map<String, String> earlier) {
        return earlier.keySet().stream()
                .filter(name -> !digest(name).equals(earlier.get(name)))
                .sorted()
                .toList();
    }

    /** Whether the name is that of code rather than of a value that differs between runs. */
    public static boolean isCode(String name) {
        return name.equals(JARS) || isFile(name);
    }

    /** Whether the name is that of a file which code read, such as a model. */
    public static boolean isFile(String name) {
        return name.startsWith(FILE);
    }

    /** Whether the name is that of a value which each run has for itself. */
    public static boolean isOfTheRun(String name) {
        return name.equals(PARAMETER + "run_time") || name.equals(PARAMETER + "run_id");
    }

    /** Whether the value follows from the spec, the run's parameters and the jars alone. */
    public static boolean isRunIndependent(String name) {
        return !isOfTheRun(name) && !isFile(name) && !name.equals(TODAY) && !name.equals(PARAMETER + "run_date");
    }

    public void parameter(String name) {
        use(PARAMETER + name);
    }

    /** Code that takes all parameters would also take a new one. */
    public void parameterNames() {
        use(PARAMETER_NAMES);
    }

    public void file(String path) {
        use(FILE + path);
    }

    public void unrepeatable(String cause) {
        nondeterministic = cause;
    }

    void readsRowsEarly() {
        opaque = true;
        readsRowsEarly = true;
    }

    /** Whether Python read rows while it built its plan, so that the plan fits only those rows. */
    public boolean hasReadRowsEarly() {
        return readsRowsEarly;
    }

    public void customStep(String className, boolean repeatable) {
        use(JARS);
        opaque = true;
        if (!repeatable) {
            nondeterministic = "the custom step " + className;
        }
    }

    /** Notes what the parser turns into a constant, and so cannot be seen in the plan. */
    void text(String sql) {
        if (RELATIVE_TIME.matcher(sql).find()) {
            nondeterministic = "a date relative to now";
        }
    }

    /** Notes what the rows' plan uses. */
    public Dataset<Row> note(Dataset<Row> rows) {
        for (LogicalPlan operator : IncrementalAnalysis.operators(rows)) {
            if (operator instanceof LogicalRelation) {
                nondeterministic = "data outside the pipeline";
            }
            Plans.list(operator.expressions()).forEach(expression -> note(expression, rows.sparkSession()));
        }
        return rows;
    }

    private void note(Expression expression, SparkSession spark) {
        if (expression instanceof CurrentTimestampLike
                || expression instanceof LocalTimestamp
                || expression instanceof CurrentTime
                || isRandom(expression)) {
            nondeterministic = expression.prettyName() + "()";
        }
        if (readsRelativeDay(expression)) {
            nondeterministic = "a date relative to now";
        }
        if (expression instanceof CurrentDate) {
            use(TODAY);
        }
        if (expression instanceof UserDefinedExpression function
                && spark.sessionState().functionRegistry().functionExists(new FunctionIdentifier(function.name()))) {
            use(JARS);
        }
        Plans.list(expression.children()).forEach(child -> note(child, spark));
    }

    // A cast, also an implicit one, and functions such as to_timestamp all take these words for the present.
    private static boolean readsRelativeDay(Expression expression) {
        return Plans.list(expression.children()).stream()
                        .anyMatch(child -> child instanceof Literal text
                                && text.dataType() instanceof StringType
                                && RELATIVE_DAY
                                        .matcher(String.valueOf(text.value()))
                                        .matches())
                && !(expression instanceof WindowSpecDefinition)
                && TypeWidening.isDateOrTime(expression.dataType());
    }

    // A subquery's own expressions are visited as such; the inputs under it number their rows, which is harmless.
    private static boolean isRandom(Expression expression) {
        return !expression.deterministic()
                && !(expression instanceof SubqueryExpression)
                // MLlib marks some of its functions so, only to keep the optimiser from moving them.
                && !(expression instanceof ScalaUDF udf
                        && udf.function().getClass().getName().startsWith("org.apache.spark.ml."))
                && Plans.list(expression.children()).stream().allMatch(Expression::deterministic);
    }

    private void use(String name) {
        used.put(name, digest(name));
    }

    private String digest(String name) {
        if (isFile(name)) {
            return values.fileDigest(name.substring(FILE.length()));
        }
        return Digest.of(
                switch (name) {
                    case TODAY -> today;
                    case JARS -> jars;
                    case PARAMETER_NAMES -> values.parameters().keySet().toString();
                    default -> values.lookUp(name.substring(PARAMETER.length())).orElse("");
                });
    }
}
