package dev.medallion.engine.convergence;

/** An operator over relations %1$s and %2$s. All have the columns k, g, v, t and f, so any can be put on any. */
enum DrawnOperator {
    FILTER("SELECT * FROM %1$s a WHERE v > 1 OR t IS NULL"),
    PROJECT("SELECT k, g %% 2 g, v + 1 v, upper(t) t, f * 2 f FROM %1$s a"),
    SWAP("SELECT v k, k %% 3 g, g v, t, f FROM %1$s a"),
    EXPLODE("SELECT k, g, explode_outer(CASE WHEN v > 1 THEN array(v, v, g) END) v, t, f FROM %1$s a"),
    UNION_ALL("SELECT * FROM %1$s a UNION ALL SELECT * FROM %2$s b"),
    UNION("SELECT * FROM %1$s a UNION SELECT * FROM %2$s b"),
    DISTINCT("SELECT DISTINCT g k, g, v, t, f FROM %1$s a"),
    INTERSECT(setOperation("INTERSECT")),
    INTERSECT_ALL(setOperation("INTERSECT ALL")),
    EXCEPT(setOperation("EXCEPT")),
    EXCEPT_ALL(setOperation("EXCEPT ALL")),
    INNER_JOIN(join("JOIN", "a.g = b.g")),
    NULL_SAFE_JOIN(join("JOIN", "a.g <=> b.v")),
    THETA_JOIN(join("JOIN", "a.v < b.g AND a.t = b.t")),
    LEFT_JOIN(join("LEFT JOIN", "a.g = b.k AND b.v > 0")),
    RIGHT_JOIN(join("RIGHT JOIN", "a.k = b.g")),
    FULL_JOIN(join("FULL JOIN", "a.k = b.k AND a.v <> b.v")),
    FULL_JOIN_USING("SELECT k, a.g, b.v, b.t, a.f FROM %1$s a FULL JOIN %2$s b USING (k)"),
    EXISTS("SELECT * FROM %1$s a WHERE EXISTS (SELECT 1 FROM %2$s b WHERE a.g = b.g AND a.v < b.v)"),
    NOT_EXISTS("SELECT * FROM %1$s a WHERE NOT EXISTS (SELECT 1 FROM %2$s b WHERE a.k = b.k AND b.v > 1)"),
    IN_OR("SELECT * FROM %1$s a WHERE v = 0 OR k IN (SELECT g + v FROM %2$s b)"),
    NOT_IN("SELECT * FROM %1$s a WHERE k NOT IN (SELECT g FROM %2$s b WHERE v = 3)"),
    CORRELATED_COUNT("SELECT k, g, CAST((SELECT count(*) FROM %2$s b WHERE b.g = a.k) AS int) v, t, f FROM %1$s a"),
    CORRELATED_FILTER("SELECT * FROM %1$s a WHERE v >= (SELECT avg(v) FROM %2$s b WHERE b.g = a.g)"),
    SCALAR_SUBQUERY("SELECT * FROM %1$s a WHERE k > (SELECT count(*) %% 5 FROM %2$s b)"),
    SUMS("SELECT count(*) k, g, sum(v) v, max(t) t, CAST(NULL AS double) f FROM %1$s a GROUP BY g"),
    DISTINCT_COUNTS(
            "SELECT count(*) k, g, count(DISTINCT v) v, max(t) t, CAST(NULL AS double) f FROM %1$s a GROUP BY g"),
    EXTREMES("SELECT min(k) k, g, max(v) v, t, max(f) f FROM %1$s a GROUP BY g, t"),
    FLOAT_SUMS("SELECT k, count(DISTINCT g) g, count(v) v, min(t) t, sum(f) f FROM %1$s a GROUP BY k"),
    HAVING(
            "SELECT g k, count(DISTINCT k) g, count(DISTINCT v) v, min(t) t, avg(v) f FROM %1$s a GROUP BY a.g HAVING count(*) > 1"),
    SESSIONS(
            "SELECT unix_seconds(session_window.start) k, g, count(*) v, min(t) t, max(f) f FROM (SELECT *, timestamp_seconds(k) ts FROM %1$s a) GROUP BY g, session_window(ts, '2 seconds')"),
    TIME_WINDOWS(
            "SELECT unix_seconds(window.start) k, min(g) g, count(*) v, min(t) t, max(f) f FROM (SELECT *, timestamp_seconds(k) ts FROM %1$s a) GROUP BY window(ts, '4 seconds', '2 seconds')"),
    RANK("SELECT k, g, rank() OVER (PARTITION BY g ORDER BY v) v, t, f FROM %1$s a"),
    RUNNING_SUM("SELECT k, g, sum(v) OVER (PARTITION BY t ORDER BY k) v, t, f FROM %1$s a"),
    LAG("SELECT k, g, lag(v) OVER (PARTITION BY g ORDER BY k, v, t, f) v, t, f FROM %1$s a"),
    /** Rows tie, but whichever wins gives the same result. */
    FIRST_OF_TIES(
            "SELECT g k, g, v, 'x' t, 0D f FROM (SELECT *, row_number() OVER (PARTITION BY g ORDER BY v DESC) r FROM %1$s a) WHERE r <= 2");

    private final String sql;

    DrawnOperator(String sql) {
        this.sql = sql;
    }

    private static String join(String kind, String condition) {
        return "SELECT a.k, b.g, a.v + b.v v, b.t, a.f FROM %1$s a " + kind + " %2$s b ON " + condition;
    }

    private static String setOperation(String kind) {
        return "SELECT g k, g, v, 'x' t, 1D f FROM %1$s a " + kind + " SELECT g k, g, v, 'x' t, 1D f FROM %2$s b";
    }

    boolean isBinary() {
        return sql.contains("%2$s");
    }

    String on(String first, String second) {
        return "(" + sql.formatted(first, second) + ")";
    }
}
