{% macro euros(cents) %}cast({{ cents }} / 100 as numeric){% endmacro %}
