"""The exact worst case of an algorithm over all small networks and all lengths."""
