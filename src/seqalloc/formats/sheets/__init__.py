"""An allocation as the tables that an organiser publishes."""
