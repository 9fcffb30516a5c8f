SELECT rule, count(*) AS items FROM quarantine.silver_order_items LATERAL VIEW explode(_violations) AS rule GROUP BY rule
