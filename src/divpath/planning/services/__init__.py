"""Services: routes planned for them, and routes in service assessed."""
