package dev.medallion.engine.build;

import static org.apache.spark.sql.functions.lit;

import dev.medallion.api.table.Source;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.feed.Feed;
import dev.medallion.engine.feed.FeedRequest;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.jdbc.JdbcSource;
import dev.medallion.engine.jdbc.SqlOptions;
import dev.medallion.engine.kafka.KafkaSource;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Scan;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.source.FileBatch;
import dev.medallion.engine.source.FileSource;
import dev.medallion.engine.source.SourceScan;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/** Finds what a source has that its table has not read: in files, in another table, or on a server. */
record Intakes(Standing table, Source source, Optional<Progress> previous) {
    static Intake of(Standing table, Source source, Optional<Progress> previous) {
        var intakes = new Intakes(table, source, previous);
        Intake intake = switch (source.format()) {
            case DELTA, ICEBERG -> intakes.ofTable();
            case JDBC, KAFKA -> intakes.ofServer();
            default -> intakes.ofFiles();
        };
        return intake.stamped(table.run().request().name());
    }

    private Intake ofFiles() {
        RunContext run = table.run();
        boolean everyFile = table.spec().write().comparesSnapshots() && source.onChange() == Source.OnChange.REPLACE;
        Path path = run.values().path(Objects.requireNonNull(source.path()));
        run.buckets().require(path, "source.path");
        FileBatch batch = FileSource.scan(new SourceScan(
                run.spark(),
                source,
                path.toString(),
                run.values().fill(source.options()),
                run.lake().root(),
                run.lake().state(table.node().name(), "ledger"),
                previous.map(Progress::ledger).orElse(List.of()),
                everyFile,
                table::notice));
        String news = batch.fileCount() == 0 && batch.replacedFiles().isEmpty()
                ? null
                : batch.fileCount() + " new or changed " + (batch.fileCount() == 1 ? "file" : "files");
        return new Intake(
                news,
                batch::rows,
                batch.bytes(),
                false,
                false,
                batch.replacedFiles(),
                batch.ledgerChanged(),
                batch::record,
                null,
                Optional::empty);
    }

    private Intake ofTable() {
        OutsideTables.Found found = OutsideTables.open(table, source);
        StoredTable outside = found.table();
        Growth growth = previous.map(progress -> progress.inputs().get(Intake.OUTSIDE))
                .map(outside::since)
                .orElse(new Growth.Appended(outside, false));
        boolean wantsSnapshots = table.spec().write().comparesSnapshots();
        if (growth instanceof Growth.Rewritten rewritten
                && source.onChange() != Source.OnChange.REPLACE
                && !wantsSnapshots) {
            throw TableFailure.refreshRequired("the table at " + found.location() + " " + rewritten.how()
                    + " (set source.onChange: replace to follow such changes)");
        }
        Scan rows = growth instanceof Growth.Appended appended && !wantsSnapshots ? appended.added() : outside;
        String news = growth instanceof Growth.Unchanged
                ? null
                : "the source is at version " + outside.mark().version();
        return new Intake(
                news,
                () -> rows.rows().drop(Names.SOURCE_FILE).withColumn(Names.SOURCE_FILE, lit(found.location())),
                rows.bytes(),
                growth instanceof Growth.Rewritten,
                false,
                List.of(),
                false,
                List::of,
                outside.mark(),
                Optional::empty);
    }

    private Intake ofServer() {
        RunContext run = table.run();
        var request = new FeedRequest(
                run.spark(),
                source,
                SqlOptions.fill(source.options(), run.values()),
                previous.map(Progress::position).orElse(null),
                run.lake().state(table.node().name(), "feed"),
                run.lake().hadoop(),
                table.held(),
                run.isContinuous(),
                table::notice);
        Feed feed = source.format() == Source.Format.KAFKA ? KafkaSource.read(request) : JdbcSource.read(request);
        run.backlog().addAndGet(feed.left());
        // Each write mode has its way with rows that it saw before. Without one, the table mirrors the snapshot.
        boolean replacesAll = feed.snapshot() && table.spec().write().mode() == null;
        return new Intake(
                feed.news(),
                feed.rows(),
                0,
                replacesAll,
                feed.snapshot(),
                List.of(),
                false,
                List::of,
                null,
                () -> Optional.of(feed.position().get()));
    }
}
