package dev.medallion.engine.run.action;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.api.run.Reason;
import dev.medallion.api.run.TableStatus;
import dev.medallion.engine.CrashingFileSystem;
import dev.medallion.engine.TestLake;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("tables")
@Tag("slow")
class EraseTest {
    private static final String MARKER = "zzmarker";
    private static final String FEED = TestLake.FORMAT.equals("delta")
            ? ", properties: {delta.enableChangeDataFeed: 'true', delta.enableDeletionVectors: 'true'}"
            : "";
    private static final String PIPELINE = """
bronze:
  - {name: people, source: {format: csv, path: in}}
silver:
  - name: people
    from: bronze.people
    columns: [{name: person, from: id}, {name: name}, {name: seq, type: int}, {name: at, type: timestamp}]
    write: {mode: merge, keys: [person], sequenceBy: [seq]%s}
  - {name: history, from: bronze.people, write: {mode: scd2, keys: [id], sequenceBy: [seq]}}
  - name: streamed
    from: bronze.people
    columns: [{name: id}, {name: name}, {name: at, type: timestamp}]
    watermark: {column: at, delay: 1d}
    steps: [{dedupe: {keys: [id]}}]
gold:
  - {name: log, sql: "SELECT id AS who, name FROM bronze.people", write: {mode: append, partitionBy: [name]}, export: [{format: json, path: out, mode: append}]}
  - {name: snapshots, sql: "SELECT person AS p, name FROM silver.people", write: {mode: scd2, keys: [p]}}
  - {name: counts, sql: "SELECT count(*) AS n FROM silver.people", write: {mode: append}}
  - {name: names, sql: "SELECT max(name) AS last FROM silver.people"}
""".formatted(FEED);

    @TempDir
    Path folder;

    @Test
    void noByteIsLeftAlsoAfterAKillAndAFullRefresh() throws IOException {
        TestLake lake = new TestLake(folder)
                .at("crash:" + folder.resolve("lake"))
                .pipeline(PIPELINE)
                .file(
                        "in/1.csv",
                        "id,name,seq,at",
                        "zzmarker7,zzmarker one,1,2026-01-01 10:00",
                        "a,Ana,1,2026-01-01 10:00",
                        "b,Bo,1,2026-01-01 10:00",
                        "zzmarker7,zzmarker bad,x,2026-01-01 10:00",
                        "zzmarker7,too,many,fields,here,zzmarker",
                        "c,Cy,y,2026-01-01 10:00");
        TestLake.Run first = lake.newRun();
        first.succeeds();
        lake.file(
                        "in/2.csv",
                        "id,name,seq,at",
                        "zzmarker7,zzmarker two,2,2026-01-01 11:00",
                        "a,Anna,2,2026-01-01 11:00")
                .run();
        lake.pipeline(PIPELINE.replace("max(name)", "int(max(name))")).newRun().fails(Reason.INVALID_INPUT);
        lake.pipeline(PIPELINE);
        assertThat(String.join("\n", LakeBytes.with(MARKER, lake.path("lake"))))
                .contains(
                        "bronze/people/",
                        "quarantine/bronze_people",
                        "quarantine/silver_people",
                        "silver/history/events",
                        "streamed/stream",
                        "gold/log/",
                        "gold/snapshots",
                        "_medallion/history")
                .contains(TestLake.FORMAT.equals("delta") ? List.of("_change_data", "_delta_log") : List.of(".avro"));
        List<String> counts = lake.rows("TABLE gold.counts");

        String commit = "/(_delta_log/\\d+|metadata/v\\d+\\.metadata)\\.json";
        assertThat(CrashingFileSystem.crashing(
                        folder,
                        ".*/gold/snapshots" + commit,
                        () -> lake.newRun()
                                .erasing("bronze.people", "name LIKE '% one'", "id")
                                .start()))
                .isPositive();
        TestLake.Ran erased =
                lake.newRun().erasing("bronze.people", "id = 'zzmarker7'", "id").succeeds();

        assertThat(LakeBytes.with(MARKER, lake.path("lake"))).isEmpty();
        assertThat(erased.report().advice())
                .contains(
                        "gold.log: the rows go that have them in who",
                        "gold.snapshots: the rows go that have them in p")
                .anyMatch(line -> line.startsWith("not reached: gold.counts"));
        assertThat(lake.rows("SELECT action FROM system.runs WHERE phase = 'Succeeded' AND action IS NOT NULL"))
                .containsExactly("erase bronze.people by id");
        assertThat(lake.run().report().tables())
                .extracting(TableStatus::strategy)
                .containsOnly(TableStatus.Strategy.UNCHANGED);
        assertThat(lake.rows("TABLE gold.counts")).isEqualTo(counts);
        assertThat(lake.rows("SELECT count(*) FROM quarantine.silver_people")).containsExactly("1");
        assertThat(lake.newRun()
                        .restoring(first.name())
                        .fails(Reason.INVALID_INPUT)
                        .message())
                .contains("it is gone");

        lake.file(
                        "in/3.csv",
                        "id,name,seq,at",
                        " zzmarker7 ,zzmarker again,3,2026-01-01 12:00",
                        "d,Di,1,2026-01-01 12:00")
                .run();
        assertThat(lake.rows("SELECT name FROM gold.log")).containsExactly("Ana", "Anna", "Bo", "Cy", "Di");
        lake.newRun().refreshing("bronze.people").succeeds();
        assertThat(LakeBytes.with(MARKER, lake.path("lake"))).isEmpty();
        assertThat(lake.rows("SELECT person, name FROM silver.people")).containsExactly("a|Anna", "b|Bo", "d|Di");
    }

    @Test
    void aStoredCopyLosesEverySpellingOfANumberAndOtherPeopleStay() throws IOException {
        TestLake lake = new TestLake(folder)
                .at("crash:" + folder.resolve("lake"))
                .file("in/1.csv", "Customer No,name", "007,zzmarker", "8,Ana")
                .pipeline("""
bronze:
  - {name: people, source: {format: csv, path: in}, columns: [{name: id, from: Customer No, type: int}, {name: name}], steps: [{distinct: true}]}
gold:
  - {name: everyone, sql: "SELECT id FROM bronze.people UNION ALL SELECT 7", write: {mode: append}}
""");
        lake.run();

        // Killed at its very start, so the next run finishes it.
        assertThat(CrashingFileSystem.crashing(
                        folder,
                        ".*/erased.json.next",
                        () -> lake.newRun()
                                .erasing("bronze.people", "name = 'zzmarker'", "id")
                                .start()))
                .isPositive();
        lake.file("in/2.csv", "Customer No,name", "7.0,zzmarker").run();

        assertThat(lake.warnings()).anyMatch(line -> line.contains("finishing the erasure"));
        assertThat(LakeBytes.with(MARKER, lake.path("lake"))).isEmpty();
        assertThat(lake.rows("TABLE bronze.people").get(0)).startsWith("8|Ana");
        assertThat(lake.newRun()
                        .erasing("bronze.people", "id = 7", "id")
                        .succeeds()
                        .report()
                        .advice())
                .anyMatch(line -> line.contains("gold.everyone records its runs, and the key cannot be followed"));
    }

    @Test
    void whatEarlierDefinitionsReadIsErasedOrNamed() throws IOException {
        String pipeline = """
bronze:
  - {name: c, source: {format: csv, path: c}}
  - {name: o, source: {format: csv, path: o}}
silver:
  - {name: renamed, sql: "SELECT id AS %s, email FROM bronze.c", write: {mode: append}}
  - {name: moved, from: bronze.%2$s, write: {mode: scd2, keys: [id]}}
  - {name: plain, from: bronze.%2$s}
""";
        TestLake lake = new TestLake(folder)
                .file("c/1.csv", "id,email", "1,zzmarker", "2,bo")
                .file("o/1.csv", "id,email", "1,another");
        lake.pipeline(pipeline.formatted("id", "c")).run();
        lake.pipeline(pipeline.formatted("cid", "o")).run();

        assertThat(lake.newRun()
                        .erasing("bronze.c", "id = '1'", "id")
                        .succeeds()
                        .report()
                        .advice())
                .filteredOn(line -> line.contains("earlier definition"))
                .extracting(line -> line.split(" ")[2])
                .containsExactly("silver.renamed", "silver.moved");
        assertThat(LakeBytes.with(MARKER, lake.path("lake")))
                .allMatch(file -> file.matches("silver/(renamed|moved)/.*"));

        lake.newRun().refreshing("silver.renamed", "silver.moved").succeeds();
        assertThat(lake.newRun()
                        .erasing("bronze.c", "id = '1'", "id")
                        .succeeds()
                        .report()
                        .advice())
                .noneMatch(line -> line.startsWith("not reached: silver"));
        assertThat(LakeBytes.with(MARKER, lake.path("lake"))).isEmpty();
        assertThat(lake.rows("SELECT email FROM silver.moved UNION ALL SELECT email FROM silver.plain"))
                .containsExactly("another", "another");
    }
}
