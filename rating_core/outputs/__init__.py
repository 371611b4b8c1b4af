"""Turn results into attributes, tables, exports, figures and reports, and write them safely."""
