select member_id, tier, dbt_valid_from, dbt_valid_to from {{ ref('member_history') }}
