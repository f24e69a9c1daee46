"""The planner's reports: audits of a network, and plans and assessments of its services."""
