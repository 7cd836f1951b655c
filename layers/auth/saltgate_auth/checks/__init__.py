"""What the routes share: who is calling, the limits, and the changes that several of them make."""
