"""What is to be dispatched: a timetable, placed on a layout and its table."""
