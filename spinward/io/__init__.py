"""Files in and out: TOML and JSON documents, their schemas, and tables."""
