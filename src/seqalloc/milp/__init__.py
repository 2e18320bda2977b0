"""Method `milp`: an integer model on HiGHS. It shares no code with the engine, and so checks it."""
