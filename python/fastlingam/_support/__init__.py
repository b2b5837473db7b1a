"""What everything else leans on: types, plain text, writing files and progress."""
