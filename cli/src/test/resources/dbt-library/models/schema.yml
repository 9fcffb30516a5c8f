version: 2
sources:
  - name: city
    tables:
      - name: branches
        config: {meta: {external_location: data/branches.csv}}
models:
  - name: stg_members
    columns:
      - name: member_id
        data_tests: [unique, not_null]
      - name: tier
        data_tests:
          - accepted_values: {arguments: {values: [basic, plus, "no"]}}
  - name: loan_log
    description: "Each loan: one row."
    columns:
      - name: id
        description: The loan's number.
        data_tests: [unique, not_null]
      - name: member_id
        data_tests:
          - relationships: {arguments: {to: "ref('stg_members')", field: member_id}}
          - not_null: {config: {severity: warn}}
          - not_null: {name: paid_loans_have_a_member, config: {where: fee > 1}}
