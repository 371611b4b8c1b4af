"""Share the tables' rows among the stations, and make each station from its own."""
