package dev.medallion.cli.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.cli.Call;
import dev.medallion.cli.Jvm;
import dev.medallion.cli.Medallion;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.delta.DeltaLog;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lakes that release 0.1.0 wrote on two days go on with the third. See compatibility/README.md. */
@Tag("slow")
class ReleasedLakeTest {
    private static final Path RELEASE = Call.CHECKOUT.resolve("compatibility/0.1.0");
    private static final Path PROJECTS = Path.of("target/released");
    // The lakes hold absolute paths that start so.
    private static final Path WORKING_FOLDER = Path.of("/proc/self/cwd");
    private static final String SECOND_DAY = "2026-03-02";
    private static final String THIRD_DAY = "2026-03-03";
    private static final String VERSION_KEYS =
            "SELECT _version_key FROM bronze.customers UNION ALL SELECT _version_key FROM bronze.prices";

    /** What a table holds after the third day. Rows are apart by semicolons, and nulls are left out. */
    private record Content(String table, String columns, String rows) {
        String query() {
            return "SELECT concat_ws(' ', '%s:', %s) FROM %s".formatted(table, columns, table);
        }

        Stream<String> lines() {
            return Stream.of(rows.split("; ")).map(row -> table + ": " + row);
        }
    }

    private static final List<Content> CONTENTS = List.of(
            new Content("bronze.orders", "id, amount", "1 10; 2 -5; 3 500; 4 20; 5 30; 7 40; 8 -1; 9 70; 10 600"),
            new Content("quarantine.bronze_orders", "_violations, replace(_record, ',', ' ')", "malformed 6 north"),
            // The late event of 1 loses, 2 stays deleted, and 3 comes back after its delete.
            new Content("bronze.accounts", "id, plan, lsn", "1 pro 10; 3 pro 13; 4 free 14"),
            // The third snapshot changes tea, keeps jam, lacks oil and adds rye.
            new Content(
                    "bronze.prices",
                    "item, price, day(_valid_from), day(_valid_to), _is_current",
                    "tea 3 1 3 false; tea 4 3 true; jam 4 1 2 false; jam 5 2 true; oil 9 1 3 false; rye 2 3 true"),
            // Kyiv splits the time in Oslo. Only the stored events know of Oslo at 15.
            new Content(
                    "bronze.customers",
                    "id, city, _valid_from, _valid_to",
                    "1 Oslo 5 12; 1 Kyiv 12 15; 1 Oslo 15 20; 1 Bern 20; 2 Rome 5"),
            new Content("bronze.tags", "item, tag", "tea hot; jam sweet; oil cold; rye dark"),
            new Content("bronze.rates", "currency, cents", "EUR 100; USD 92; CHF 105"),
            // The parameter keeps 3 and 10 out.
            new Content("silver.orders", "id, amount", "1 10; 4 20; 5 30; 7 40; 9 70"),
            new Content(
                    "quarantine.silver_orders",
                    "_violations, get_json_object(_record, '$.id')",
                    "positive 2; positive 8"),
            new Content("silver.order_log", "id", "1; 2; 3; 4; 5; 7; 8; 9; 10"),
            new Content(
                    "silver.cards",
                    "id, card, plausible",
                    "1 **42 true; 2 **43 false; 3 **42 true; 4 **42 true; 5 **42 true; 7 **42 true; 8 **43 false;"
                            + " 9 **42 true; 10 **42 true"),
            // Order 7 is of the first day, which the third run does not replace.
            new Content("gold.daily", "day, total", "2026-03-01 10; 2026-03-02 50; 2026-03-03 70"),
            // The second day closes with orders 4 and 5 from the stream's state, and 8. The third is still open.
            new Content("gold.closed_days", "date(day.start), orders, total", "2026-03-01 3 505; 2026-03-02 3 49"),
            new Content("quarantine.gold_closed_days", "_violations, get_json_object(_record, '$.id')", "late 7"),
            new Content("gold.revenue", "shop, total", "north 80; south 90"));

    @ParameterizedTest
    @ValueSource(strings = {"delta", "iceberg"})
    void aReleasedLakeRestsAndThenTakesNewInput(String format) throws IOException, InterruptedException {
        Path project = unpack(format);
        Path pipeline = project.resolve("pipeline.yaml");

        reportsItsLastRun(pipeline);
        restsWithNothingNew(pipeline);
        List<String> versionKeys = Call.query(pipeline, VERSION_KEYS);

        deliverThirdDay(project);
        assertThat(strategies(run(pipeline, THIRD_DAY)))
                .containsExactlyInAnyOrder(
                        "bronze.orders Incremental",
                        "bronze.accounts Incremental",
                        "bronze.prices Incremental",
                        "bronze.customers Incremental",
                        "bronze.tags Full",
                        "bronze.rates Incremental",
                        "silver.orders Incremental",
                        "silver.order_log Incremental",
                        "silver.cards Full",
                        "gold.daily Full",
                        "gold.closed_days Incremental",
                        "gold.revenue Full");

        holdsTheThirdDay(project, versionKeys);
    }

    @ParameterizedTest
    @ValueSource(strings = {"delta", "iceberg"})
    void releasedTablesGoByKeyWithNoRebuild(String format) throws IOException, InterruptedException {
        Path project = unpack(format);
        Path pipeline = project.resolve("pipeline.yaml");
        Files.writeString(
                pipeline,
                Files.readString(pipeline).replaceAll("- name: (tags|revenue)\n", "$0      refresh: incremental\n"));
        deliverThirdDay(project);

        assertThat(strategies(
                        Call.of("run", pipeline, "--table", "bronze.tags", "--table", "gold.revenue", "-o", "json")
                                .succeeds()))
                .contains("bronze.tags Incremental", "gold.revenue Incremental");
        assertThat(Call.query(
                        pipeline,
                        "SELECT shop || total FROM gold.revenue UNION ALL SELECT item || tag FROM bronze.tags"))
                .containsExactlyInAnyOrder("north80", "south90", "teahot", "jamsweet", "oilcold", "ryedark");
    }

    /** Each run is killed as soon as the next of these paths is there, which is while its state is being moved. */
    @Tag("heavy")
    @ParameterizedTest
    @ValueSource(strings = {"delta", "iceberg"})
    void theStateMovesWholeUnderKills(String format, @TempDir Path temporary) throws IOException, InterruptedException {
        Path project = unpack(format);
        Path pipeline = project.resolve("pipeline.yaml");
        List<String> versionKeys = Call.query(pipeline, VERSION_KEYS);
        deliverThirdDay(project);
        var points = new ArrayList<>(List.of(
                "bronze/orders/ledger",
                "bronze/accounts/events",
                "bronze/accounts/migrated",
                "bronze/customers/events",
                "bronze/tags/ingested",
                "bronze/tags/migrated",
                "silver/orders/exports",
                "gold/closed_days/stream"));
        Predicate<String> isThere = point -> Files.exists(project.resolve("lake/_medallion/" + point));
        int halfMoved = 0;
        while (!points.isEmpty()) {
            Process run = Jvm.of(
                            temporary,
                            entry -> true,
                            Medallion.class,
                            "run",
                            pipeline.toString(),
                            "--run-time",
                            THIRD_DAY)
                    .directory(new File("."))
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            while (points.stream().noneMatch(isThere)) {
                assertThat(run.waitFor(1, TimeUnit.MILLISECONDS))
                        .as("the run ended before %s", points)
                        .isFalse();
            }
            run.destroyForcibly().waitFor();
            if (points.stream()
                    .filter(isThere)
                    .anyMatch(point ->
                            Files.exists(project.resolve("lake/" + point).resolveSibling("_medallion")))) {
                halfMoved++;
            }
            points.removeIf(isThere);
        }
        assertThat(halfMoved)
                .as("kills that left a table's state in both places")
                .isGreaterThan(2);

        run(pipeline, THIRD_DAY);
        holdsTheThirdDay(project, versionKeys);
    }

    private static void deliverThirdDay(Path project) throws IOException {
        FileUtils.copyDirectory(
                RELEASE.resolve("input/" + THIRD_DAY).toFile(),
                project.resolve("data").toFile());
        assertThat(strategies(run(project.resolve("upstream.yaml"), THIRD_DAY)))
                .containsExactly("bronze.rates Incremental");
    }

    private static void holdsTheThirdDay(Path project, List<String> versionKeys) throws IOException {
        Path pipeline = project.resolve("pipeline.yaml");
        assertThat(Call.query(
                        pipeline, CONTENTS.stream().map(Content::query).collect(Collectors.joining(" UNION ALL "))))
                .containsExactlyInAnyOrderElementsOf(
                        CONTENTS.stream().flatMap(Content::lines).toList());
        assertThat(Call.query(pipeline, VERSION_KEYS)).containsAll(versionKeys).doesNotHaveDuplicates();
        assertThat(exported(project.resolve("out/orders")))
                .containsExactly(
                        List.of("1,north,10,2026-03-01"),
                        List.of("4,south,20,2026-03-02", "5,north,30,2026-03-02"),
                        List.of("7,north,40,2026-03-01", "9,south,70,2026-03-03"));
        assertThat(exported(project.resolve("out/revenue.csv"))).containsExactly(List.of("north,80", "south,90"));
        assertThat(filesAt(project.resolve("lake")))
                .as("state in a table's folder, where a vacuum would delete it")
                .noneMatch(file -> file.toString().matches(".*/lake/\\w+/\\w+/_medallion/.*"));

        // This run has only the moved state to go by.
        Files.writeString(project.resolve("data/customers/late.csv"), "id,city,seq\n1,Riga,17\n");
        Files.writeString(
                project.resolve("data/accounts/late.json"),
                "{\"id\": 2, \"plan\": \"old\", \"lsn\": 1, \"op\": \"u\"}\n");
        Files.writeString(project.resolve("data/tags/late.csv"), "item,tag\ntea,hot\nfig,dry\n");
        Files.writeString(
                project.resolve("data/orders/late.csv"),
                "id,shop,amount,ordered,card\n11,north,1,2026-03-05 09:00:00,4242\n");
        run(pipeline, THIRD_DAY);
        assertThat(Call.query(pipeline, """
        SELECT concat_ws(' ', city, _valid_from) FROM bronze.customers WHERE id = 1
        UNION ALL SELECT 'accounts ' || count(*) FROM bronze.accounts
        UNION ALL SELECT 'tags ' || count(*) FROM bronze.tags
        UNION ALL SELECT 'orders ' || count(*) FROM bronze.orders
        UNION ALL SELECT 'closed ' || sum(total) FROM gold.closed_days"""))
                .containsExactlyInAnyOrder(
                        "Oslo 5",
                        "Kyiv 12",
                        "Oslo 15",
                        "Riga 17",
                        "Bern 20",
                        "accounts 3",
                        "tags 5",
                        "orders 10",
                        "closed 1224");
        assertThat(exported(project.resolve("out/orders"))).hasSize(4).endsWith(List.of("11,north,1,2026-03-05"));
    }

    private static void reportsItsLastRun(Path pipeline) throws IOException {
        Path page = pipeline.resolveSibling("report.html");
        Call.of("report", pipeline, "--to", page).succeeds();
        assertThat(Files.readString(page)).contains("released-local-", "bronze.orders has new rows");
    }

    private static void restsWithNothingNew(Path pipeline) throws IOException {
        Map<Path, String> before = files(pipeline.getParent());
        Call call = run(pipeline, SECOND_DAY);
        // Without Spark, the run would not have read the tables' state.
        assertThat(call.err()).contains("Starting Spark");
        assertThat(strategies(call)).hasSize(12).allMatch(table -> table.endsWith(" Unchanged"));
        assertThat(files(pipeline.getParent())).containsExactlyInAnyOrderEntriesOf(before);
    }

    private static Path unpack(String format) throws IOException, InterruptedException {
        // An earlier test had later versions of these tables at the same paths.
        DeltaLog.clearCache();
        FileUtils.deleteDirectory(
                Files.createDirectories(PROJECTS).resolve(format).toFile());
        Files.copy(
                RELEASE.resolve("released-step.jar"),
                PROJECTS.resolve("released-step.jar"),
                StandardCopyOption.REPLACE_EXISTING);
        Process tar = new ProcessBuilder(
                        "tar", "-xzf", RELEASE.resolve(format + ".tar.gz").toString(), "-C", PROJECTS.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(tar.getInputStream().readAllBytes(), UTF_8);
        assertThat(tar.waitFor()).as(output).isZero();
        return WORKING_FOLDER.resolve(PROJECTS).resolve(format);
    }

    private static Call run(Path pipeline, String day) {
        return Call.of("run", pipeline, "--run-time", day, "-o", "json").succeeds();
    }

    private static List<String> strategies(Call run) {
        var strategies = new ArrayList<String>();
        for (JsonNode table : run.json().path("tables")) {
            strategies.add(
                    table.path("name").asText() + " " + table.path("strategy").asText());
        }
        return strategies;
    }

    /** Each file's length and time. Of the lock, which every run takes, only the name counts, and every run adds to the history. */
    private static Map<Path, String> files(Path project) throws IOException {
        var files = new TreeMap<Path, String>();
        for (Path file : filesAt(project)) {
            files.put(
                    project.relativize(file),
                    file.endsWith("_medallion/lock") ? "" : Files.size(file) + " " + Files.getLastModifiedTime(file));
        }
        files.keySet().removeIf(file -> file.startsWith("lake/_medallion/history"));
        return files;
    }

    /** The sorted rows of each CSV file, in the order of the files' names. */
    private static List<List<String>> exported(Path export) throws IOException {
        var files = new ArrayList<List<String>>();
        for (Path file : filesAt(export)) {
            if (file.toString().endsWith(".csv")) {
                files.add(Files.readAllLines(file).stream().skip(1).sorted().toList());
            }
        }
        return files;
    }

    private static List<Path> filesAt(Path path) throws IOException {
        try (Stream<Path> files = Files.walk(path)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
