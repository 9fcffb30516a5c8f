package dev.medallion.engine.storage.delta;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.base.error.TableFailure;
import dev.medallion.engine.spark.catalyst.Plans;
import dev.medallion.engine.storage.StoredTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.delta.DeltaOperations;
import org.apache.spark.sql.delta.DeltaUnsupportedOperationException;
import org.apache.spark.sql.delta.OptimisticTransaction;
import org.apache.spark.sql.delta.actions.Action;
import org.apache.spark.sql.delta.actions.Metadata;
import org.apache.spark.sql.delta.actions.Protocol;
import scala.Option;

/**
 * One entry of the log, with the files and the table's state together. The state is a table property, so it is in every
 * checkpoint, and Delta refuses a second commit that started from the same one.
 */
record DeltaCommit(
        DeltaSnapshotTable base,
        Protocol protocol,
        Metadata metadata,
        List<Action> actions,
        boolean overwrites,
        long rowsAdded,
        long rowsRemoved)
        implements StoredTable.Staged {
    @Override
    public StoredTable commit(String commitMetadata) {
        String version = String.valueOf(base.snapshot().version() + 1);
        var properties = new HashMap<>(
                Map.of(DeltaSnapshotTable.COMMIT_METADATA, commitMetadata, DeltaSnapshotTable.OWN_VERSION, version));
        UnchangedRange.upTo(base).ifPresent(range -> properties.put(UnchangedRange.PROPERTY, ApiJson.write(range)));
        return apply(properties);
    }

    DeltaSnapshotTable apply(Map<String, String> properties) {
        OptimisticTransaction transaction = begin(base, DeltaProperties.with(metadata, properties));
        if (!protocol.canUpgradeTo(transaction.protocol())) {
            transaction.updateProtocol(transaction.protocol().merge(Plans.seq(List.of(protocol))));
        }
        // Another writer's rows that slipped in would be missed by the removal and by the checks.
        transaction.readWholeTable();
        var operation = new DeltaOperations.Write(
                overwrites ? SaveMode.Overwrite : SaveMode.Append,
                Option.apply(metadata.partitionColumns()),
                Option.empty(),
                Option.empty(),
                Option.empty(),
                Option.empty(),
                Option.empty(),
                Option.empty(),
                Option.empty());
        try {
            return base.atOrThrow(transaction.commit(Plans.seq(actions), operation));
        } catch (DeltaUnsupportedOperationException e) {
            if ("DELTA_BLOCK_COLUMN_MAPPING_AND_CDC_OPERATION".equals(e.getCondition())) {
                throw TableFailure.definition(
                        "Delta cannot create or rebuild a table with the change feed on if a column's name has a space or one of ,;{}()=; rename the column, or remove the property delta.enableChangeDataFeed");
            }
            throw e;
        }
    }

    static OptimisticTransaction begin(DeltaSnapshotTable base, Metadata metadata) {
        OptimisticTransaction transaction = StatisticsTracker.transaction(
                base.log(), base.exists() ? base.snapshot() : new EmptySnapshot(base.log()));
        if (base.exists()) {
            transaction.updateMetadata(metadata, false);
        } else {
            transaction.updateMetadataForNewTable(metadata);
        }
        return transaction;
    }
}
