"""What is shown of one design: `sections` of a page, their `figures`, and `terminal` output."""
