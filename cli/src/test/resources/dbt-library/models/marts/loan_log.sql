{{ config(materialized='incremental', unique_key='id') }}
select id, member_id, lent_on, fee from {{ ref('stg_loans') }}
{% if is_incremental() %}
  where lent_on >= (select max(lent_on) from {{ this }})
{% endif %}
