package dev.medallion.engine.run.action;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.json.ApiJson;
import dev.medallion.api.table.Export;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.connector.file.IngestedFiles;
import dev.medallion.engine.connector.file.tracking.FileLogEntry;
import dev.medallion.engine.refresh.context.Renames;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.run.history.RunHistory;
import dev.medallion.engine.run.history.RunRecord;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.EarlierVersion;
import dev.medallion.engine.storage.state.FormerInputs;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Puts each table back as a run left it, with its progress. */
final class Restore implements LakeAction {
    private final RunContext run;
    private final Lake lake;
    private final String to;
    private final Map<TableNode, EarlierVersion> targets = new LinkedHashMap<>();
    private final List<String> effects = new ArrayList<>();

    /** An input as the run left it, and the version in which it has those rows again. */
    private record Input(StoredTable then, TableVersion now) {}

    Restore(RunContext run, String to) {
        this.run = run;
        this.lake = run.lake();
        this.to = to;
        RunRecord record = new RunHistory(lake).leftBy(to);
        for (TableNode table : run.graph().withInputs(run.graph().tables()).stream()
                .filter(each -> !each.isView())
                .toList()) {
            StoredTable now = lake.open(lake.table(table.name()));
            Optional<TableVersion> then = record.versionOf(now.tableVersion().id());
            if (then.isPresent()) {
                plan(
                        table,
                        now,
                        EarlierVersion.of(lake, table.name(), then.get().version()));
            } else if (record.versions().containsKey(table.name().toString())) {
                throw TableFailure.input(
                        table + " was deleted after that run, so it cannot be put back; choose a later run");
            } else if (now.exists()) {
                effects.add("not taken back: " + table + " was first built after that run, and stays as it is");
            }
        }
        if (effects.isEmpty()) {
            effects.add("every table is as that run left it");
        }
    }

    private void plan(TableNode table, StoredTable now, EarlierVersion then) {
        // Each throws if a part of that state is gone.
        Stream.of(AuxiliaryTable.values()).forEach(then::auxiliary);
        TableState state = TableState.of(then.table()).orElseThrow();
        var files = new IngestedFiles(lake, table.name(), state);
        targets.put(table, then);
        if (!TableState.of(now).equals(Optional.of(state)) || differs(now, then.table())) {
            effects.add("%s: back to version %d, from %s to %,d"
                    .formatted(
                            table,
                            then.table().tableVersion().version(),
                            Plural.of(now.count(), "row"),
                            then.table().count()));
            table.spec()
                    .export()
                    .forEach(export -> effects.add("not taken back: what " + table + " has exported"
                            + (export.mode() == Export.Mode.APPEND ? "" : ", until the next run overwrites it")));
            if (table.spec().source() != null) {
                effects.add(table
                        + ": the next run reads again what its source has had since; to keep a file out, use forget");
                TableState.of(now).ifPresent(latest -> describeUndoneForgets(table, latest, files));
            }
        }
    }

    private void describeUndoneForgets(TableNode table, TableState now, IngestedFiles then) {
        // Without the file log, which may be the damage that this restore repairs.
        List<String> undone = new IngestedFiles(lake, table.name(), now.withFiles(List.of(), now.forgottenFiles()))
                .forgotten().stream()
                        .filter(Predicate.not(Set.copyOf(then.forgotten())::contains))
                        .map(FileLogEntry::name)
                        .toList();
        if (!undone.isEmpty()) {
            effects.add("%s: no longer forgotten: %s%s"
                    .formatted(
                            table,
                            undone.get(0),
                            undone.size() == 1 ? "" : " and " + Plural.of(undone.size() - 1, "more file")));
        }
    }

    private static boolean differs(StoredTable now, StoredTable then) {
        return !(now.since(then.tableVersion()) instanceof ChangesSince.Unchanged);
    }

    @Override
    public List<String> effects() {
        return effects;
    }

    @Override
    public void apply() throws IOException {
        Journal.file(lake).write(new Journal(TableState.FORMAT, to, null, null, null));
        var restored = new HashMap<String, Input>();
        targets.forEach((table, then) -> restore(table, then, restored));
        Journal.file(lake).delete();
    }

    private void restore(TableNode table, EarlierVersion then, Map<String, Input> restored) {
        // Before the rows go back, so that a later definition's inputs are not forgotten with its state.
        TableState.of(lake.open(lake.table(table.name())))
                .filter(now -> !now.definition()
                        .equals(TableState.of(then.table()).orElseThrow().definition()))
                .ifPresent(now -> FormerInputs.update(lake, table.name(), known -> known.with(now)));
        if (differs(lake.open(lake.table(table.name())), then.table())) {
            FormerInputs.update(lake, table.name(), FormerInputs::restored);
        }
        restored.remove(TableTransform.SOURCE);
        for (AuxiliaryTable kind : AuxiliaryTable.values()) {
            StoredTable latest = lake.open(kind.folder(lake, table.name()));
            then.auxiliary(kind)
                    .ifPresent(earlier -> restored.put(
                            switch (kind) {
                                case QUARANTINE -> table.name().quarantine();
                                case INGESTED -> TableTransform.SOURCE;
                                case EVENTS -> kind.name();
                            },
                            new Input(
                                    earlier,
                                    (latest.ownVersion() == earlier.ownVersion()
                                                    ? latest
                                                    : latest.restore(earlier.tableVersion()
                                                            .version()))
                                            .tableVersion())));
        }
        if (then.auxiliary(AuxiliaryTable.QUARANTINE).isEmpty()) {
            try {
                lake.delete(lake.quarantine(table.name()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        StoredTable now = lake.open(lake.table(table.name()));
        TableState state = Renames.migrated(
                TableState.of(then.table()).orElseThrow(),
                table,
                run.graph(),
                run.request().spec());
        // Else the restore of an input would look like a change of it, and an append would add its result again.
        var inputs = new TreeMap<>(state.inputs());
        inputs.replaceAll((name, read) -> Optional.ofNullable(restored.get(name))
                .filter(input -> input.then.since(read) instanceof ChangesSince.Unchanged)
                .map(Input::now)
                .orElse(read));
        TableState wanted = state.withInputs(inputs);
        boolean hasOtherRows = differs(now, then.table());
        StoredTable rows =
                hasOtherRows ? now.restore(then.table().tableVersion().version()) : now;
        StoredTable result = hasOtherRows || !TableState.of(now).equals(Optional.of(wanted))
                ? rows.recommit(ApiJson.write(wanted))
                : now;
        restored.put(table.name().toString(), new Input(then.table(), result.tableVersion()));
    }
}
