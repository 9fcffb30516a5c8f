{% snapshot member_history %}
{{ config(unique_key='member_id', strategy='timestamp', updated_at='updated_at') }}
select member_id, tier, updated_at from {{ ref('stg_members') }}
{% endsnapshot %}
