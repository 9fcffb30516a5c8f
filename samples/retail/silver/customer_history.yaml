description: The segments that each customer has been in.
from: silver.customer_events
write: {mode: scd2, keys: [customer_id], sequenceBy: [updated_at], track: [segment]}
