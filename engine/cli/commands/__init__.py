"""One module per command. Each defines `command` and imports the engine only when it runs."""
