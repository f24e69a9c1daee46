"""Each of divpath's speeds as a ratio to a peer's, measured in one run. See docs/benchmarks.md."""
