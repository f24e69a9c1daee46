"""The one runner of all studies: its journal, its workers and its cluster."""
