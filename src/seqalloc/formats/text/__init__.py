"""Between files and text: encodings, exact JSON, and writing that loses nothing."""
