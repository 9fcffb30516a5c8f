package dev.medallion.engine.run.action;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.RunAction;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.storage.state.TableState;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** A change of the lake that has been checked and planned. Planning it writes nothing. */
public interface LakeAction {
    /** What it changes, and what it cannot, a line each. */
    List<String> effects();

    /** It needs the lake's lock. After a kill at any point, it can be planned and applied again. */
    void apply() throws IOException;

    static LakeAction plan(RunContext run, RunAction action) {
        return switch (action.type()) {
            case FORGET -> new Forget(run, stored(run, action), requireNonNull(action.file()));
            case ERASE ->
                new ErasePlan(run, stored(run, action), requireNonNull(action.where()), requireNonNull(action.key()));
            case RESTORE -> new Restore(run, requireNonNull(action.to()));
            case DROP ->
                new Drop(
                        run,
                        TableName.parse(requireNonNull(action.table()).toLowerCase(Locale.ROOT))
                                .orElseThrow());
        };
    }

    private static TableNode stored(RunContext run, RunAction action) {
        TableNode table = run.graph().owner(requireNonNull(action.table())).orElseThrow();
        if (TableState.of(run.lake().open(run.lake().table(table.name()))).isEmpty()) {
            throw TableFailure.input(
                    table + " is not in the lake at " + run.lake().root() + "; check the lake's path");
        }
        return table;
    }
}
