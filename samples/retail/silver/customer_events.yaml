from: bronze.customers
columns:
  - {name: customer_id, type: bigint}
  - {name: customer, from: name}
  - {name: email}
  - {name: segment}
  - {name: updated_at, type: timestamp}
expect:
  - {name: has_email, check: "email LIKE '%@%'"}
