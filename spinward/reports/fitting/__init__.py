"""The reports of fits to test data: life, balancing and mounts."""
