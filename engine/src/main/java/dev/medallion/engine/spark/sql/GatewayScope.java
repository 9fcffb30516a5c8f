package dev.medallion.engine.spark.sql;

import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.command.CreateViewCommand;
import org.jspecify.annotations.Nullable;

/** The scope of the Python call that is under way. Its work reaches Spark on the gateway's threads, which no thread-local reaches. */
public final class GatewayScope {
    private static volatile @Nullable SqlScope active;
    private static volatile boolean isWatching;

    private GatewayScope() {}

    /** Calls go one at a time. */
    public static synchronized <T> T during(SqlScope scope, Supplier<T> call) {
        active = scope;
        isWatching = true;
        try {
            return call.get();
        } finally {
            active = null;
        }
    }

    /** Off while a plan is made that no row goes through, as for {@code cache} and {@code explain}. */
    public static void watch(boolean on) {
        isWatching = on;
    }

    static Optional<SqlScope> current() {
        return Optional.ofNullable(active)
                .filter(any -> StackWalker.getInstance()
                        .walk(frames ->
                                frames.anyMatch(frame -> frame.getClassName().startsWith("py4j."))));
    }

    /** An optimiser rule that changes nothing. Every way to read rows passes the optimiser, also from MLlib or through an RDD. */
    public static final class NoteRowReads extends Rule<LogicalPlan> {
        @Override
        public LogicalPlan apply(LogicalPlan plan) {
            if (isWatching && !(plan instanceof CreateViewCommand)) {
                current().ifPresent(scope -> scope.dependencies().readsRowsEarly());
            }
            return plan;
        }
    }
}
