"""What an app knows about its users: profile, metadata, claims and terms."""
