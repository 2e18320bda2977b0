"""Files in and out: JSON, PrefLib, tables and fairpyx, and the options that people type."""
