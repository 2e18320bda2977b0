"""What is known of each sport, and how its drafters fill a roster."""
