"""The working tree beside a commit. Each suite here also takes that baseline, and a choice."""
