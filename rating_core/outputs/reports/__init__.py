"""Make self-contained HTML reports."""
