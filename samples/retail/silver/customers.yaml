description: The latest state of each customer.
from: silver.customer_events
write: {mode: merge, keys: [customer_id], sequenceBy: [updated_at]}
