"""From what products foresee to CAP messages, and what is in force."""
