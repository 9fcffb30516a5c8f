select * from {{ ref('loan_log') }} where fee > 100
