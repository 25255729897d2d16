"""The Open-PSA Model Exchange Format, in both directions.

XML to a Plant: `document` collects the definitions, `expressions` and `formulas` evaluate them, and `reading` makes
the tables. A System to XML: `writing`.
"""
