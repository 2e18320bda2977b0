"""The one reader of picks, for --taken, logs and the page: who was taken, and at which turn."""
