"""Many questions at once: guarantees measured against exact optima, and audits of networks."""
