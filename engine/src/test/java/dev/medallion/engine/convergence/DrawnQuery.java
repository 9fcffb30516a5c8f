package dev.medallion.engine.convergence;

import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** A table of drawn SQL, with what is done to its rows afterwards. */
record DrawnQuery(String name, String sql, Ending ending, Set<String> cases) {
    enum Ending {
        PLAIN("", ""),
        PARTITIONED("", "partitionBy: [g]"),
        QUARANTINE("{name: r, check: v < 3, onViolation: quarantine, tolerance: 100%}", ""),
        REFERENCES("{name: r, references: {table: bronze.b, columns: [g], to: [k]}, onViolation: quarantine}", ""),
        MERGE("", "mode: merge, keys: [g], sequenceBy: [v], deleteWhen: v = 3"),
        SCD2("", "mode: scd2, keys: [g], sequenceBy: [k], track: [t]"),
        /** The only forms that can be added to stored totals. */
        TOTALS("", ""),
        DISTINCT_TOTALS("", ""),
        GRAND_TOTAL("", "");

        private final String rule;
        private final String write;

        Ending(String rule, String write) {
            this.rule = rule;
            this.write = write;
        }

        /** Whether the table holds just what its SQL gives. */
        boolean keepsRows() {
            return rule.isEmpty() && !write.contains("mode");
        }
    }

    /** @param tables those that it may read */
    static DrawnQuery draw(String name, Random random, List<String> tables) {
        var cases = new TreeSet<String>();
        Ending ending = random.nextBoolean() ? Ending.PLAIN : pick(random, List.of(Ending.values()));
        cases.add(Scenario.name(ending));
        String rows = relation(random, 1 + random.nextInt(3), tables, cases);
        String sql = switch (ending) {
            case TOTALS -> "SELECT g, count(*) k, sum(v) v, min(t) t FROM " + rows + " GROUP BY g";
            case DISTINCT_TOTALS -> "SELECT count(DISTINCT v) v, g, t, count(k) k FROM " + rows + " GROUP BY g, t";
            case GRAND_TOTAL -> "SELECT count(t) k, sum(v) v FROM " + rows;
            default -> "SELECT * FROM " + rows;
        };
        return new DrawnQuery(name, sql, ending, cases);
    }

    private static String relation(Random random, int depth, List<String> tables, Set<String> cases) {
        if (depth == 0) {
            String table =
                    random.nextInt(5) == 0 ? pick(random, tables) : pick(random, List.of("bronze.a", "bronze.b"));
            cases.add(table.startsWith("bronze") ? "Input.MERGED" : "Input.MAINTAINED");
            return "(SELECT k, g, v, t, f FROM " + table + ")";
        }
        DrawnOperator operator = pick(random, List.of(DrawnOperator.values()));
        cases.add(Scenario.name(operator));
        String deep = relation(random, depth - 1, tables, cases);
        String flat = operator.isBinary() ? relation(random, 0, tables, cases) : deep;
        return random.nextBoolean() ? operator.on(deep, flat) : operator.on(flat, deep);
    }

    static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    String table() {
        return "silver." + name;
    }

    /** A table whose rows are not just those of its SQL has a twin in gold, which is rebuilt on every run. */
    String yaml(String refresh) {
        return "  - {name: %s, refresh: %s, sql: %s, expect: [%s], write: {%s}}%n"
                .formatted(name, refresh, TextNode.valueOf(sql), ending.rule, ending.write);
    }
}
