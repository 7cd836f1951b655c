"""What each route does: a module for a subject, and a folder for a feature of several files."""
