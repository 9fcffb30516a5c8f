select *, {{ euros('fee_cents') }} as fee, id::text as code from {{ ref('loans') }} -- it's "all"
