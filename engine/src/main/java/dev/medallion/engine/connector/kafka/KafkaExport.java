package dev.medallion.engine.connector.kafka;

import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.common.collect.Maps;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.run.Reason;
import dev.medallion.api.table.Write;
import dev.medallion.engine.base.Digest;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.base.types.Columns;
import dev.medallion.engine.connector.ReaderOptions;
import dev.medallion.engine.spark.Frames;
import dev.medallion.engine.storage.ChangesSince;
import dev.medallion.engine.storage.JsonFile;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import dev.medallion.engine.storage.TableVersion;
import dev.medallion.engine.storage.state.TableState;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * Sends a table's changes to a topic, at least once. Which version is being sent is noted first, so that after a crash just that change is sent again, before any later one.
 */
public record KafkaExport(Lake lake, TableNode node, Map<String, String> options) {
    /** @param sending differs from {@code sent} while a change is under way */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Progress(int format, @Nullable TableVersion sent, TableVersion sending) {}

    /** @param gained the rows that a version has gained since an earlier one */
    public void bringUpToDate(BiFunction<StoredTable, TableVersion, Dataset<Row>> gained) throws IOException {
        var given = new ReaderOptions(options);
        String topic = given.text("topic").orElseThrow();
        var file = new JsonFile<>(
                lake.files(), lake.state(node.name(), "exports/topic-" + Digest.of(topic) + ".json"), Progress.class);
        StoredTable table = lake.open(lake.table(node.name()));
        Optional<Progress> last = file.read();
        Optional<TableVersion> sent = last.map(Progress::sending);
        if (last.isPresent() && !last.get().sending.equals(last.get().sent)) {
            StoredTable then = table.withRowsOf(last.get().sending)
                    .orElseThrow(
                            () -> new TableFailure(
                                    Reason.REFRESH_REQUIRED,
                                    "the version that was being sent is gone; give the export a new topic, which then gets the whole table"));
            requireTopic(topic);
            send(messages(then, Optional.ofNullable(last.get().sent), gained), topic);
            file.write(new Progress(TableState.FORMAT, last.get().sending, last.get().sending));
        }
        if (sent.filter(version -> table.since(version) instanceof ChangesSince.Unchanged)
                .isEmpty()) {
            requireTopic(topic);
            Dataset<Row> messages = messages(table, sent, gained);
            file.write(new Progress(TableState.FORMAT, sent.orElse(null), table.tableVersion()));
            send(messages, topic);
            file.write(new Progress(TableState.FORMAT, table.tableVersion(), table.tableVersion()));
        }
    }

    // The producer would create a topic that is misspelt, and wait for minutes on a broker that is down.
    private void requireTopic(String topic) {
        var asSource = new TreeMap<>(Maps.filterKeys(options, name -> !name.equalsIgnoreCase("topic")));
        asSource.put("subscribe", topic);
        try (var broker = new KafkaMetadataClient(new KafkaOptions(new ReaderOptions(asSource)))) {
            broker.partitions();
        } catch (TableFailure e) {
            throw new TableFailure(
                    e.reason(),
                    String.valueOf(e.getMessage())
                            .replace("source.options", "options")
                            .replace("Describe and Read", "Describe and Write"),
                    e);
        }
    }

    private Dataset<Row> messages(
            StoredTable table,
            Optional<TableVersion> sent,
            BiFunction<StoredTable, TableVersion, Dataset<Row>> gained) {
        Dataset<Row> rows = sent.map(version -> gained.apply(table, version)).orElseGet(table::rows);
        Column value = json(List.of(rows.columns())).as(Messages.VALUE);
        Write write = node.spec().write();
        if (write.keys().isEmpty()) {
            return rows.select(value);
        }
        List<String> keys = Columns.find(rows, write.keys());
        Column key = json(keys).as("key");
        Dataset<Row> messages = rows.select(key, value);
        Optional<StoredTable> before = sent.filter(version ->
                        write.mode() == Write.Mode.MERGE && table.since(version) instanceof ChangesSince.Rewritten)
                .flatMap(table::withRowsOf);
        return before.map(old -> messages.union(old.rows()
                        .select(key)
                        .except(table.rows().select(key))
                        .withColumn(Messages.VALUE, lit(null).cast("string"))))
                .orElse(messages);
    }

    private static Column json(List<String> columns) {
        return functions.to_json(functions.struct(Columns.columns(columns)), Frames.WHOLE_VALUES);
    }

    private void send(Dataset<Row> messages, String topic) {
        messages.write().format("kafka").options(options).option("topic", topic).save();
    }
}
