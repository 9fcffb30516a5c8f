-- The revenue that each category should bring in a month.
SELECT * FROM VALUES ('Books', 400), ('Electronics', 3500), ('Home', 1200), ('Outdoor', 2000) AS t(category, target)
