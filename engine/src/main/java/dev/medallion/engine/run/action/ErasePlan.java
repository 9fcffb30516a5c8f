package dev.medallion.engine.run.action;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.graph.TableNode;
import dev.medallion.api.sql.Lexer;
import dev.medallion.api.sql.Token;
import dev.medallion.api.unit.Plural;
import dev.medallion.engine.base.error.Failures;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.base.types.TypeWidening;
import dev.medallion.engine.refresh.analyze.StoredPlan;
import dev.medallion.engine.refresh.context.RunContext;
import dev.medallion.engine.refresh.context.TableContext;
import dev.medallion.engine.spark.SqlTypes;
import dev.medallion.engine.spark.catalyst.CheckpointedRows;
import dev.medallion.engine.spark.catalyst.ColumnLineage;
import dev.medallion.engine.spark.sql.SqlScope;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.Scan;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.AuxiliaryTable;
import dev.medallion.engine.storage.state.KeyDigests;
import dev.medallion.engine.storage.state.TableState;
import dev.medallion.engine.transform.TableTransform;
import dev.medallion.engine.transform.quality.Quarantine;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Finds the keys to erase, and says what an erasure reaches. */
final class ErasePlan implements LakeAction {
    private static final int MAX_KEYS = 1_000_000;

    private final RunContext run;
    private final TableNode node;
    private final KeyDigests keys;
    private final List<String> effects = new ArrayList<>();

    ErasePlan(RunContext run, TableNode node, String where, String key) {
        this.run = run;
        this.node = node;
        try (var cache = new CheckpointedRows()) {
            TableContext table = TableContext.open(run, node, cache);
            Dataset<Row> rows = table.stored().rows();
            String column = Failures.inField("key", () -> Columns.find(rows, key));
            DataType type = rows.schema().apply(column).dataType();
            if (TypeWidening.isNested(type)) {
                throw TableFailure.definition(
                        "key: " + column + " is " + type.simpleString() + "; choose a column of single values");
            }
            var empty = new KeyDigests(
                    column,
                    sourceColumn(table, column),
                    type instanceof NumericType,
                    UUID.randomUUID().toString(),
                    Set.of());
            List<String> values = find(table, where, column);
            keys = new KeyDigests(
                    column,
                    empty.sourceColumn(),
                    empty.isNumber(),
                    empty.salt(),
                    values.stream()
                            .flatMap(value -> empty.digestsOf(value).stream())
                            .collect(Collectors.toSet()));
            effects.add("%s: loses %s, and keeps %s of %s out from now on"
                    .formatted(
                            node,
                            Plural.of(
                                    rows.filter(keys.in(rows, List.of(column))).count(), "row"),
                            Plural.of(values.size(), "value"),
                            column));
        }
        describe(new KeyLineage(run, node, keys.column()));
    }

    private @Nullable String sourceColumn(TableContext table, String column) {
        if (node.spec().source() == null) {
            return null;
        }
        if (node.spec().columns().isEmpty() && node.spec().steps().isEmpty()) {
            return column;
        }
        Optional<String> found = StoredPlan.of(table)
                .flatMap(plan -> ColumnLineage.origins(plan).getOrDefault(column, Set.of()).stream()
                        .filter(origin -> origin.startsWith(TableTransform.SOURCE + ".")
                                && ColumnLineage.copiesOf(plan, Set.of(origin)).contains(column))
                        .findFirst())
                .map(origin -> origin.substring(TableTransform.SOURCE.length() + 1));
        if (found.isEmpty()
                && table.auxiliaryTables().get(AuxiliaryTable.INGESTED).isPresent()) {
            throw TableFailure.definition(
                    "key: " + column
                            + " is computed, so its rows cannot be found in the stored copy of the source; choose a column that the source has");
        }
        return found.orElse(null);
    }

    /** The keys of the matching rows, also of those that are only in the quarantine or among the kept events. */
    private List<String> find(TableContext table, String where, String column) {
        Dataset<Row> rows = table.stored().rows();
        Dataset<Row> all = rows;
        for (AuxiliaryTable kind : AuxiliaryTable.values()) {
            Optional<Dataset<Row>> kept = table.auxiliaryTables()
                    .get(kind)
                    .map(Scan::rows)
                    .map(stored -> kind == AuxiliaryTable.QUARANTINE ? fields(stored, rows) : stored)
                    .filter(other -> Columns.lookUp(other, column).isPresent());
            if (kept.isPresent()) {
                all = all.union(
                        like(kept.get(), rows).filter(Columns.column(column).isNotNull()));
            }
        }
        Dataset<Row> searched = all;
        var scope =
                new SqlScope(run.spark(), run.values(), run.noDependencies(), Map.of(), Map.of(), run.python(), run);
        List<Row> found = Failures.inField("where", () -> scope.within(() -> searched.filter(scope.expression(where))))
                .select(Columns.column(column).cast("string"))
                .distinct()
                .takeAsList(MAX_KEYS + 1);
        if (found.size() > MAX_KEYS || found.stream().anyMatch(row -> row.isNullAt(0))) {
            throw TableFailure.definition(
                    found.size() > MAX_KEYS
                            ? "where: it matches over a million keys; erase them in parts"
                            : "key: " + column
                                    + " is null in some of those rows, so they could not be kept out; choose another column");
        }
        List<String> values = Stream.concat(found.stream().map(row -> row.getString(0)), named(where, column))
                .distinct()
                .toList();
        if (values.isEmpty()) {
            throw TableFailure.definition("where: no row of " + node
                    + " matches; for a key that only old versions or other tables still have, write " + column
                    + " = 'its value'");
        }
        return values;
    }

    private static Dataset<Row> fields(Dataset<Row> quarantine, Dataset<Row> table) {
        var text = new StructType(Stream.of(table.columns())
                .map(name -> DataTypes.createStructField(name, DataTypes.StringType, true))
                .toArray(StructField[]::new));
        return quarantine
                .select(functions.from_json(col(Quarantine.RECORD), text).as("fields"))
                .select("fields.*");
    }

    private static Dataset<Row> like(Dataset<Row> rows, Dataset<Row> table) {
        return rows.select(Stream.of(table.schema().fields())
                .map(field -> Columns.lookUp(rows, field.name())
                        .filter(name ->
                                SqlTypes.canCast(rows.schema().apply(name).dataType(), field.dataType()))
                        .map(name -> Columns.column(name).try_cast(field.dataType()))
                        .orElse(lit(null).cast(field.dataType()))
                        .as(field.name()))
                .toArray(Column[]::new));
    }

    /** The keys in {@code key = value} or {@code key IN (values)}, which count even if the table has lost their rows. */
    private static Stream<String> named(String where, String column) {
        List<Token> tokens = Lexer.tokens(where);
        String shape = tokens.stream()
                .skip(1)
                .map(token -> token.kind() == Token.Kind.STRING || token.text().matches("\\d+")
                        ? "v"
                        : token.text().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining());
        return !tokens.isEmpty()
                        && tokens.get(0).text().equalsIgnoreCase(column)
                        && shape.matches("==?v|in\\(v(,v)*+\\)")
                ? tokens.stream()
                        .skip(1)
                        .filter(token -> token.kind() == Token.Kind.STRING
                                || token.text().matches("\\d+"))
                        .map(Token::text)
                : Stream.empty();
    }

    private void describe(KeyLineage lineage) {
        for (TableNode table : lineage.tables().subList(1, lineage.tables().size())) {
            if (!table.spec().write().accumulates()) {
                // Else the erasure would stop halfway, and keep the run that builds that input from starting.
                table.storedReads().stream()
                        .filter(name -> !name.startsWith("quarantine.")
                                && !run.input(name).exists())
                        .findFirst()
                        .ifPresent(name -> {
                            throw TableFailure.input(table + " has to be rebuilt, and reads " + name
                                    + ", which is not in the lake yet; run the pipeline, then erase");
                        });
                effects.add(table + ": rebuilt without them");
                continue;
            }
            requireCaughtUp(table, lineage);
            if (lineage.hasRowsOfEarlierDefinition(table)) {
                effects.add(
                        "not reached: " + table
                                + " has rows from an earlier definition, in which the key may be in another column; give it a full refresh, then erase again");
            }
            if (!lineage.of(table).isEmpty()) {
                effects.add(table + ": the rows go that have them in " + String.join(" or ", lineage.of(table)));
            }
            if (lineage.mixesRows(table) && !lineage.hasRowsOfEarlierDefinition(table)) {
                effects.add("not reached: " + table + " records its runs, and "
                        + (lineage.of(table).isEmpty()
                                ? "the key cannot be followed into it"
                                : "its other rows may hold their values")
                        + "; give it a full refresh, then erase again");
            }
        }
        effects.add("these tables lose all earlier versions, so no restore or time travel goes back past this");
        run.graph().withInputs(List.of(node)).stream()
                .filter(table -> !table.isView() && !table.equals(node))
                .forEach(table -> effects.add("not reached: " + table + ", which " + node + " reads; erase there too"));
        Drop.undeclared(run)
                .forEach(table -> effects.add("not reached: " + table + ", which is no longer declared; drop it"));
        lineage.tables().stream()
                .filter(table -> !table.spec().export().isEmpty())
                .forEach(table -> effects.add(
                        "not reached: the exports of " + table + " that append, or that others have copied"));
        effects.add(
                "not reached: the source's own files, tables or messages; logs; backups, and a bucket's own versions");
    }

    // Its inputs lose their history, from which it would find the rows that it has yet to take.
    private void requireCaughtUp(TableNode reader, KeyLineage lineage) {
        Lake lake = run.lake();
        for (TableNode table : run.graph().withInputs(List.of(reader)).stream()
                .filter(lineage.tables()::contains)
                .toList()) {
            TableState state =
                    TableState.of(lake.open(lake.table(table.name()))).orElseThrow();
            boolean isBehind = !state.definition()
                            .equals(TableContext.specHash(table, run.request().spec()))
                    && !table.spec().write().accumulates()
                    && table.spec().source() == null;
            for (String name : table.storedReads()) {

                TableVersion read = state.inputs().get(name);
                boolean counts = lineage.names().contains(name) || !table.equals(reader);
                isBehind |= counts && read != null && !(run.input(name).since(read) instanceof ChangesSince.Unchanged);
            }
            if (isBehind) {
                throw TableFailure.input(table + " is behind what it reads, and " + reader
                        + " would miss those rows for good; run the pipeline, then erase");
            }
        }
    }

    @Override
    public List<String> effects() {
        return effects;
    }

    @Override
    public void apply() throws IOException {
        Journal.file(run.lake())
                .write(new Journal(TableState.FORMAT, null, node.name().toString(), keys, null));
        new Erase(run, node, keys).run();
    }
}
