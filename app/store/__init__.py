"""Tables and transactions, on SQLite or Postgres."""
