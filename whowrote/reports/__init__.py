"""An answer as people take it away: a report, a table or a figure. Each is made in one place."""
