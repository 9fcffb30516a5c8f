select id as member_id, "Full Name" as name, zip, tier, is_active, updated_at,
  "Full Name" = 'C:\temp' or "Full Name" like '%O''Hara' as is_odd,
  "Full Name" like 'C:\t%' as is_path
from {{ ref('members') }}
