"""The stages of one step, a module each."""
