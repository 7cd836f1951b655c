"""Each has `read`, from an event to a route's request, and `write`, for its reply or error."""
