select b.*, count(*) as loans, sum(l.fee) as fees
from {{ ref('paid_loans') }} as l join {{ source('city', 'branches') }} as b using (branch)
group by all
