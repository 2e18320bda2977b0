"""Tables in every usual shape. They are imported on use, as JSON and PrefLib do without."""
