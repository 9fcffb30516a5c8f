package dev.medallion.benchmark;

import java.nio.file.Path;
import java.util.List;

/** The two pipelines that are measured: their files, and what the hand-written jobs need to build the same tables. */
enum Shape {
    /** Ten columns, half of them text. */
    WIDE(
            "shop.yaml",
            List.of(
                    "bigint(order_id)",
                    "bigint(customer_id)",
                    "email",
                    "product",
                    "category",
                    "int(quantity)",
                    "cast(price AS decimal(10,2)) AS price",
                    "status",
                    "city",
                    "timestamp(updated_at)"),
            "email LIKE '%@%'",
            "date(updated_at) AS day, category, count(*) AS orders, sum(revenue) AS revenue"),
    /** Six columns, and a distinct count. */
    NARROW(
            "narrow.yaml",
            List.of(
                    "bigint(order_id)",
                    "bigint(customer_id)",
                    "int(quantity)",
                    "cast(price AS decimal(10,2)) AS price",
                    "status",
                    "timestamp(updated_at)"),
            "updated_at IS NOT NULL",
            "date(updated_at) AS day, status, count(*) AS orders, sum(revenue) AS revenue, count(DISTINCT customer_id) AS customers");

    final Path pipeline;
    final List<String> typed;
    final List<String> rules;
    final String gold;

    Shape(String file, List<String> typed, String ownRule, String gold) {
        this.pipeline = Path.of("e2e/benchmark", file);
        this.typed = typed;
        this.rules = List.of(
                "quantity > 0",
                "price > 0",
                "customer_id IS NOT NULL",
                ownRule,
                "status IN ('placed', 'shipped', 'delivered')");
        this.gold = gold;
    }

    String valid() {
        return String.join(" AND ", rules);
    }
}
