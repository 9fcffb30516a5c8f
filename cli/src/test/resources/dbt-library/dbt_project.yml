name: library
version: "1.0.0"
profile: library
flags: {send_anonymous_usage_stats: false}
models:
  library:
    staging: {+materialized: view}
    marts: {+materialized: table}
seeds:
  library:
    members: {+column_types: {zip: varchar}}
