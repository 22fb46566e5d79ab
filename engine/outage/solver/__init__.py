"""Shortest paths and cuts under each loss. All of it needs the extra `outage`."""
