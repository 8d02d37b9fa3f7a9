"""Bodies and their animation."""
