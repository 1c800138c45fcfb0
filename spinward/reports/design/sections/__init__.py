"""The sections of a page about one design. Each module builds the views of its templates."""
