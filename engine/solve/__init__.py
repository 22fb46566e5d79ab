"""Plans a layout by handing facts through the programs in `rules/`."""
