"""The sections of the benchmark: each module has `run(settings, report)`."""
