"""Schedules a problem of operations and resources. It knows nothing of railways."""
