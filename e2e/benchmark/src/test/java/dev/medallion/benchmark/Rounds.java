package dev.medallion.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs of Medallion and of the tuned job on one input, each into a lake of its own. They take turns at going first. */
record Rounds(List<Contenders.Result> medallion, List<Contenders.Result> tuned) {
    private static final int COUNT = Integer.getInteger("benchmark.rounds", 3);

    static Rounds run(Contenders sides, ShopData data) throws IOException {
        if (COUNT < 1) {
            throw new IllegalArgumentException("The number of rounds must be at least 1, not " + COUNT);
        }
        var lakes = new ArrayList<Path>();
        for (int i = 0; i < 2 * COUNT; i++) {
            lakes.add(sides.folder("lake"));
        }
        return into(sides, data, lakes.subList(0, COUNT), lakes.subList(COUNT, 2 * COUNT));
    }

    /** The next run into each of these rounds' lakes. */
    Rounds again(Contenders sides, ShopData data) throws IOException {
        return into(
                sides,
                data,
                medallion.stream().map(Rounds::lakeOf).toList(),
                tuned.stream().map(Rounds::lakeOf).toList());
    }

    private static Rounds into(Contenders sides, ShopData data, List<Path> ours, List<Path> theirs) throws IOException {
        var medallion = new ArrayList<Contenders.Result>();
        var tuned = new ArrayList<Contenders.Result>();
        for (int round = 0; round < COUNT; round++) {
            boolean tunedFirst = round % 2 == 1;
            if (tunedFirst) {
                tuned.add(sides.tuned(data, theirs.get(round)));
            }
            medallion.add(sides.medallion(data.shape().pipeline, data.folder(), ours.get(round)));
            if (!tunedFirst) {
                tuned.add(sides.tuned(data, theirs.get(round)));
            }
            System.out.printf(
                    "  Round %d of %d: Medallion %.1f s, tuned %.1f s%n",
                    round + 1,
                    COUNT,
                    medallion.get(round).seconds(),
                    tuned.get(round).seconds());
        }
        return new Rounds(medallion, tuned);
    }

    private static Path lakeOf(Contenders.Result run) {
        return run.silver().getParent().getParent();
    }

    double medallionSeconds() {
        return median(medallion);
    }

    double tunedSeconds() {
        return median(tuned);
    }

    /** The lake of Medallion's last run. */
    Path lake() {
        return lakeOf(medallion.get(medallion.size() - 1));
    }

    private static double median(List<Contenders.Result> runs) {
        double[] seconds =
                runs.stream().mapToDouble(Contenders.Result::seconds).sorted().toArray();
        return (seconds[(seconds.length - 1) / 2] + seconds[seconds.length / 2]) / 2;
    }
}
