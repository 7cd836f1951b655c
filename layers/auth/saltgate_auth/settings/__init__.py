"""The types of the apps' settings."""
