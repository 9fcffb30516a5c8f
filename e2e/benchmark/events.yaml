# The pipeline of the part `volume`. EventData.java writes its files and knows its totals.
apiVersion: medallion.dev/v1alpha1
kind: MedallionPipeline
metadata: {name: events}
spec:
  lake: {path: lake}
  parameters: {landing: data}
  bronze:
    - {name: events, source: {format: csv, path: "${landing}/events"}}
    - {name: users, source: {format: csv, path: "${landing}/users"}}
  silver:
    - name: events
      from: bronze.events
      columns:
        - {name: event_id, type: bigint}
        - {name: user_id, type: bigint}
        - {name: session_id, type: bigint}
        - {name: happened_at, type: timestamp}
        - {name: cents, type: bigint}
        - {name: url}
        - {name: user_agent}
        - {name: properties}
      expect:
        - {name: not_negative, check: cents >= 0}
      write: {mode: merge, keys: [event_id], sequenceBy: [happened_at]}
    - name: users
      from: bronze.users
      columns: [{name: user_id, type: bigint}, {name: country, type: int}]
  gold:
    - name: by_country
      from: silver.events
      steps:
        - select: [user_id, session_id, happened_at, cents]
        - join: {with: silver.users, using: [user_id], strategy: salted}
        - window: {partitionBy: [session_id], orderBy: [happened_at], compute: [row_number() AS position]}
        - aggregate: {by: [country], compute: [count(*) AS events, sum(cents) AS cents, sum(position * cents) AS weighted]}
