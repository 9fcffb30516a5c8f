package dev.medallion.benchmark;

import dev.medallion.engine.run.SparkSessions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The shop pipeline against its baselines. Results are compared after the timed runs, so that this JVM is idle during them. */
final class Shop {
    static final Path PIPELINE = Shape.WIDE.pipeline;
    private static final long LARGE = 10_000_000;
    private static final Map<String, String> FIRST = Map.of("versionAsOf", "0");
    private static final Map<String, String> LATEST = Map.of();
    private final Contenders sides;
    private final Scores scores;

    Shop(Contenders sides, Scores scores) {
        this.sides = sides;
        this.scores = scores;
    }

    void small(Shape shape) throws IOException {
        var data = new ShopData(sides.folder("small"), 1000, shape).write();
        sides.install(PIPELINE);
        Rounds rounds = Rounds.run(sides, data);
        Contenders.Result again = sides.medallion(shape.pipeline, data.folder(), rounds.lake());
        requireSame(data.totals(false), rounds, FIRST);
        Scores.requireEqual(
                "Whether a run with nothing new starts Spark, and false,",
                again.output().contains("Starting Spark"),
                false);
        scores.ratio(shape + ", 1,000 rows, Medallion / tuned", rounds.medallionSeconds(), rounds.tunedSeconds(), 0.5);
        scores.compare(shape + ", then nothing new / tuned", again.seconds(), rounds.tunedSeconds());
    }

    void large(Shape shape) throws IOException {
        var data = new ShopData(sides.folder("large"), LARGE, shape).write();
        System.out.printf("%,d rows are %,d bytes%n", LARGE, PathUtils.sizeOfDirectory(data.folder()));
        sides.install(PIPELINE);
        Rounds first = Rounds.run(sides, data);
        Contenders.Result limit = sides.limit(data);
        data.spoil();
        data.writeMore();
        Rounds more = first.again(sides, data);

        requireSame(data.totals(false), first, FIRST);
        requireTotals(data.totals(false), limit, LATEST);
        requireSame(data.totals(true), more, LATEST);
        scores.ratio(
                shape + ", 10 million rows, Medallion / tuned", first.medallionSeconds(), first.tunedSeconds(), 0.7);
        scores.ratio(shape + ", then 1% more, Medallion / tuned", more.medallionSeconds(), more.tunedSeconds(), 0.5);
        scores.ratio(shape + ", then 1% more / the first run", more.medallionSeconds(), first.medallionSeconds(), 0.35);
        scores.compare(shape + ", 10 million rows, Medallion / DuckDB", first.medallionSeconds(), limit.seconds());
    }

    /** Against jobs on their defaults, once each. */
    void stock() throws IOException {
        sides.install(PIPELINE);
        for (long rows : List.of(1000L, LARGE)) {
            var data = new ShopData(sides.folder("stock"), rows).write();
            Path lake = sides.folder("lake");
            Contenders.Result ours = sides.medallion(PIPELINE, data.folder(), lake);
            Contenders.Result stock = sides.handWritten("stock", data.folder());
            Contenders.Result peer = sides.peer(data.folder());
            var others = new ArrayList<>(List.of(stock, peer));
            scores.ratio(
                    "%,d rows, Medallion / stock".formatted(rows),
                    ours.seconds(),
                    stock.seconds(),
                    rows == LARGE ? 0.85 : 0.5);
            scores.compare("%,d rows, peer / stock".formatted(rows), peer.seconds(), stock.seconds());
            if (rows == LARGE) {
                others.add(sides.handWritten("checked", data.folder()));
                scores.ratio(
                        "10 million rows, Medallion / checked",
                        ours.seconds(),
                        others.get(2).seconds(),
                        0.6);
            } else {
                scores.ratio(
                        "Nothing new / stock on 1,000 rows",
                        sides.medallion(PIPELINE, data.folder(), lake).seconds(),
                        stock.seconds(),
                        0.15);
            }
            requireSame(data.totals(false), new Rounds(List.of(ours), others), FIRST);
        }
    }

    void tenTimes() throws IOException {
        sides.install(PIPELINE);
        double largeRun = sides.medallion(
                        PIPELINE,
                        new ShopData(sides.folder("large"), LARGE).write().folder(),
                        sides.folder("lake"))
                .seconds();
        var data = new ShopData(sides.folder("largest"), 10 * LARGE).write();
        System.out.printf("%,d rows are %,d bytes%n", 10 * LARGE, PathUtils.sizeOfDirectory(data.folder()));
        Contenders.Result ours = sides.medallion(PIPELINE, data.folder(), sides.folder("lake"));
        System.out.print(ours.output().substring(ours.output().indexOf("TABLE")).indent(2));
        requireTotals(data.totals(false), ours, FIRST);
        scores.ratio("100 million rows / 10 million", ours.seconds(), largeRun, 11);
        PathUtils.deleteDirectory(data.folder());
    }

    private static void requireSame(ShopData.Totals totals, Rounds rounds, Map<String, String> version) {
        Contenders.Result ours = rounds.medallion().get(0);
        requireTotals(totals, ours, version);
        List<Row> expected = digests(ours, version);
        Stream.concat(rounds.medallion().stream().skip(1), rounds.tuned().stream())
                .forEach(other -> Scores.requireEqual(
                        "The tables in " + other.silver() + " and Medallion's", digests(other, version), expected));
    }

    private static void requireTotals(ShopData.Totals totals, Contenders.Result run, Map<String, String> version) {
        Row silver = read(run, run.silver(), version)
                .selectExpr("count(*)", "sum(order_id)", "bigint(100 * sum(revenue))")
                .first();
        Row gold = read(run, run.gold(), version)
                .selectExpr("sum(orders)", "bigint(100 * sum(revenue))")
                .first();
        Scores.requireEqual(
                "Silver and the generator's totals",
                new ShopData.Totals(silver.getLong(0), silver.getLong(1), silver.getLong(2)),
                totals);
        Scores.requireEqual(
                "Gold and the generator's totals",
                new ShopData.Totals(gold.getLong(0), totals.ids(), gold.getLong(1)),
                totals);
    }

    private static List<Row> digests(Contenders.Result run, Map<String, String> version) {
        return Stream.of(run.silver(), run.gold())
                .map(table -> read(run, table, version)
                        .selectExpr("count(*)", "bit_xor(xxhash64(*))")
                        .first())
                .toList();
    }

    private static Dataset<Row> read(Contenders.Result run, Path table, Map<String, String> version) {
        return SparkSessions.start(SparkSessions.embedded())
                .read()
                .format(run.format())
                .options(version)
                .load(table.toString());
    }
}
