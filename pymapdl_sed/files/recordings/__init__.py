"""Arrays, and the binary files of loggers and test rigs, as tables."""
