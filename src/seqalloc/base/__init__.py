"""What every layer needs: errors, exact numbers, limits, optional extras and safe text."""
