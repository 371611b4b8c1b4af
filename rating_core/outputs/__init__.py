"""Attributes, tables, reports and exports."""
