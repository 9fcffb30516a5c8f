package dev.medallion.engine.storage.iceberg;

import static java.util.Objects.requireNonNull;

import dev.medallion.api.json.ApiJson;
import dev.medallion.engine.spark.SessionSettings;
import dev.medallion.engine.storage.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.Path;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.Snapshot;
import org.apache.iceberg.TableMetadata;

/** Leaves a table with one snapshot, whose manifests list only its present files. It can be stopped anywhere and done again. */
final class IcebergPurge {
    private IcebergPurge() {}

    static void run(IcebergSnapshotTable table) {
        try {
            List<DataFile> live;
            try (var tasks = table.table().newScan().includeColumnStats().planFiles()) {
                live = StreamSupport.stream(tasks.spliterator(), false)
                        .map(task -> task.file().copy())
                        .toList();
            }
            IcebergSnapshotTable purged = IcebergSnapshotTable.publish(
                    table.spark(), table.catalog(), table.metadata(), withOneSnapshot(table, live));
            deleteOtherFiles(purged, live);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static TableMetadata withOneSnapshot(IcebergSnapshotTable table, List<DataFile> live) {
        // A line of snapshots of its own, since a manifest keeps the bounds of the files that its snapshot deleted.
        TableMetadata.Builder bare = TableMetadata.buildFrom(table.metadata());
        table.metadata().refs().keySet().forEach(bare::removeRef);
        var draft = new InMemoryTableOperations(table.catalog(), bare.build());
        AppendFiles append = draft.table().newFastAppend();
        live.forEach(append::appendFile);
        append.commit();
        // Readers take only a snapshot that replaces files for one without new rows.
        CommitMetadata last = table.commit().orElseThrow();
        draft.table()
                .rewriteManifests()
                .set(
                        CommitMetadata.KEY,
                        ApiJson.write(new CommitMetadata(last.version(), last.version(), last.note(), last.columns())))
                .commit();
        TableMetadata both = draft.current();
        return TableMetadata.buildFrom(both)
                .removeSnapshots(both.snapshots().stream()
                        .filter(snapshot -> !snapshot.equals(both.currentSnapshot()))
                        .toList())
                .build();
    }

    private static void deleteOtherFiles(IcebergSnapshotTable table, List<DataFile> live) throws IOException {
        Snapshot snapshot = requireNonNull(table.snapshot());
        Set<String> inUse = Stream.of(
                        live.stream().map(DataFile::location),
                        snapshot.allManifests(table.catalog().io()).stream().map(ManifestFile::path),
                        Stream.of(
                                snapshot.manifestListLocation(),
                                table.metadata().metadataFileLocation(),
                                "version-hint.text"))
                .flatMap(part -> part)
                .map(file -> new Path(file).getName())
                .collect(Collectors.toSet());
        Path folder = new Path(table.metadata().location());
        Folders.deleteAllBut(
                folder.getFileSystem(SessionSettings.hadoop(table.spark())),
                folder,
                file -> inUse.contains(file.getName()));
    }
}
