"""What a command found, as its report and its terminal print it."""
