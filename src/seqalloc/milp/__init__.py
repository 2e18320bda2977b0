"""Method `milp`: an integer model on HiGHS. It shares only `model` with the engine."""
