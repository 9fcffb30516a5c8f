package dev.medallion.engine.connector.metastore;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.pipeline.Register;
import dev.medallion.api.table.Layer;
import dev.medallion.api.table.TableName;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.sql.RunParameters;
import dev.medallion.engine.storage.Lake;
import dev.medallion.engine.storage.StoredTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;

/** Makes a metastore show the lake's tables. It compares the two each time, so it keeps no state and can be stopped anywhere. */
public record Registrar(Lake lake, Register register, RunParameters values) {
    /** Registers these tables, and takes out the lake's entries whose folders are gone. */
    public void bringUpToDate(List<TableNode> tables) {
        var taken = new ArrayList<String>();
        try (Metastore metastore = connect()) {
            try {
                for (Layer layer : Layer.values()) {
                    taken.addAll(bringUpToDate(
                            metastore,
                            layer,
                            tables.stream()
                                    .filter(table -> table.name().layer() == layer && !table.isView())
                                    .toList()));
                }
            } catch (TableFailure e) {
                throw e;
            } catch (Exception e) {
                throw metastore.explained(e);
            }
        }
        if (!taken.isEmpty()) {
            throw TableFailure.definition("the catalog has someone else's " + String.join(", ", taken)
                    + "; drop that there, rename the table, or set lake.register.databasePrefix");
        }
    }

    private Metastore connect() {
        String uri = register.uri() == null ? null : values.fill(register.uri());
        return switch (register.type()) {
            case HIVE -> new HiveMetastore(requireNonNull(uri));
            case GLUE -> new GlueMetastore(uri, register.catalogId(), values.environment());
        };
    }

    /** Returns the names that are taken. */
    private List<String> bringUpToDate(Metastore metastore, Layer layer, List<TableNode> tables) throws Exception {
        String database = register.database(layer);
        Map<String, Registration> present = Maps.uniqueIndex(metastore.tables(database), Registration::name);
        var taken = new ArrayList<String>();
        for (TableNode table : tables) {
            StoredTable stored = lake.open(lake.table(table.name()));
            if (!stored.exists()) {
                continue;
            }
            Registration wanted = Registration.of(table, lake, stored.rows().schema());
            Registration found = present.get(wanted.name());
            if (found == null) {
                metastore.create(database, wanted);
            } else if (!found.belongsTo(lake)) {
                taken.add(database + "." + wanted.name());
            } else if (!wanted.over(found).equals(found)) {
                metastore.update(database, wanted.over(found));
            }
        }
        for (Registration entry : present.values()) {
            // A metastore may make the folder of an entry again, so only a log counts.
            if (entry.belongsTo(lake)
                    && !lake.files().exists(new Path(lake.table(new TableName(layer, entry.name())), "_delta_log"))) {
                metastore.drop(database, entry.name());
            }
        }
        return taken;
    }
}
