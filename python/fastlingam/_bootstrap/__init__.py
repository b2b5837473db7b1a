"""The bootstrap: running the draws, storing them, and summarising them."""
