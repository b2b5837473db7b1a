"""What exists only because the lingam package has it. It is imported on first use."""
