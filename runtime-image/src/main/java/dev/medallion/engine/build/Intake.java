package dev.medallion.engine.build;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import com.google.common.base.Suppliers;
import dev.medallion.api.graph.TableNode;
import dev.medallion.api.table.Source;
import dev.medallion.engine.failure.TableFailure;
import dev.medallion.engine.frame.Names;
import dev.medallion.engine.frame.Origin;
import dev.medallion.engine.lake.Change;
import dev.medallion.engine.lake.Growth;
import dev.medallion.engine.lake.Mark;
import dev.medallion.engine.lake.Scan;
import dev.medallion.engine.lake.StoredTable;
import dev.medallion.engine.progress.Progress;
import dev.medallion.engine.source.FileBatch;
import dev.medallion.engine.source.FileSource;
import dev.medallion.engine.source.SourceScan;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * What a source has that is new.
 *
 * @param news what there is to ingest, as a reason for the user; null if nothing
 * @param replacesAll whether these rows take the place of all that was ingested
 * @param replacedFiles the files whose earlier rows go
 * @param ledgerChanged whether there is something to record even without rows
 * @param ledger records the files, and returns what the table's progress has to name
 * @param mark how far a table source was read
 */
record Intake(
        @Nullable String news,
        Supplier<Dataset<Row>> read,
        boolean replacesAll,
        List<String> replacedFiles,
        boolean ledgerChanged,
        Supplier<List<String>> ledger,
        @Nullable Mark mark) {
    /** The name of a source among a table's inputs. */
    static final String INPUT = "source";
    /** The name under which a table source's mark is kept. */
    static final String OUTSIDE = "outside";

    static Intake of(
            RunContext run, TableNode table, Source source, Optional<Progress> previous, Consumer<String> notices) {
        Intake intake = source.format() == Source.Format.DELTA
                ? ofTable(run, table, source, previous)
                : ofFiles(run, table, source, previous, notices);
        Column[] stamps = {
            col("*"),
            lit(Instant.now()).as(Names.INGESTION_TIME),
            lit(run.request().name()).as(Names.RUN_ID)
        };
        Supplier<Dataset<Row>> stamped = Suppliers.memoize(
                () -> intake.read.get().drop(Names.INGESTION_TIME, Names.RUN_ID).select(stamps));
        return new Intake(
                intake.news,
                stamped,
                intake.replacesAll,
                intake.replacedFiles,
                intake.ledgerChanged,
                intake.ledger,
                intake.mark);
    }

    private static Intake ofFiles(
            RunContext run, TableNode table, Source source, Optional<Progress> previous, Consumer<String> notices) {
        boolean everyFile = table.spec().write().comparesSnapshots() && source.onChange() == Source.OnChange.REPLACE;
        FileBatch batch = FileSource.scan(new SourceScan(
                run.spark(),
                source,
                run.values().path(source.path()).toString(),
                run.values().fill(source.options()),
                run.lake().root(),
                run.lake().state(table.name(), "ledger"),
                previous.map(Progress::ledger).orElse(List.of()),
                everyFile,
                notices));
        String news = batch.fileCount() == 0 && batch.replacedFiles().isEmpty()
                ? null
                : batch.fileCount() + " new or changed " + (batch.fileCount() == 1 ? "file" : "files");
        return new Intake(news, batch::rows, false, batch.replacedFiles(), batch.ledgerChanged(), batch::record, null);
    }

    private static Intake ofTable(RunContext run, TableNode table, Source source, Optional<Progress> previous) {
        var folder = run.values().path(source.path());
        StoredTable outside = run.lake().open(folder);
        if (!outside.exists()) {
            throw TableFailure.input("there is no Delta table at " + folder + "; correct source.path");
        }
        Growth growth = previous.map(progress -> progress.inputs().get(OUTSIDE))
                .map(outside::since)
                .orElse(new Growth.Appended(outside, false));
        boolean wantsSnapshots = table.spec().write().comparesSnapshots();
        if (growth instanceof Growth.Rewritten rewritten
                && source.onChange() != Source.OnChange.REPLACE
                && !wantsSnapshots) {
            throw Decision.refreshRequired("the table at " + folder + " " + rewritten.how()
                    + " (set source.onChange: replace to follow such changes)");
        }
        Scan rows = growth instanceof Growth.Appended appended && !wantsSnapshots ? appended.added() : outside;
        String news = growth instanceof Growth.Unchanged
                ? null
                : "the source is at version " + outside.mark().version();
        return new Intake(
                news,
                () -> rows.rows().drop(Names.SOURCE_FILE).withColumn(Names.SOURCE_FILE, lit(folder.toString())),
                growth instanceof Growth.Rewritten,
                List.of(),
                false,
                List::of,
                outside.mark());
    }

    /** The new rows, as an input. */
    Scan scan() {
        return new Scan() {
            @Override
            public Dataset<Row> rows() {
                return read.get();
            }

            @Override
            public Dataset<Row> rowsWithOrigin(List<Origin> wanted) {
                return Origin.attach(rows(), wanted, col(Names.INGESTION_TIME), lit(0));
            }

            @Override
            public long count() {
                return rows().count();
            }
        };
    }

    /** The change that adds these rows and takes out those of the replaced files. */
    Change inPlaceOfOld(Dataset<Row> rows) {
        return replacedFiles.isEmpty()
                ? Change.append(rows)
                : Change.replace(
                        rows.sparkSession()
                                .createDataset(replacedFiles, Encoders.STRING())
                                .toDF(Names.SOURCE_FILE),
                        rows);
    }
}
