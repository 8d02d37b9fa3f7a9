"""Where people go, and when they come, wait and leave."""
