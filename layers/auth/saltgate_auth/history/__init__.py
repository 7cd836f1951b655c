"""What has happened to an account in the last 90 days, for its owner and for support."""
