"""What everything else leans on: types, public names, plain text, files, warnings, progress."""
