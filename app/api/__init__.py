"""HTTP: routes, schemas, keys and limits."""
