"""Times beside the peers, on the same data in the same run. These need an idle machine."""
