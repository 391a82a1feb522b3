"""The use cases. They keep the indexes in step with the store, and know nothing of HTTP."""
