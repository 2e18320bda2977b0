"""Pages and plots. They hold no allocation logic."""
