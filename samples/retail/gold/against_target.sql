SELECT month, category, revenue, target, revenue >= target AS met FROM gold.category_months JOIN bronze.targets USING (category)
