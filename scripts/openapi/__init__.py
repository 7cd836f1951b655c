"""Makes openapi.yaml from the routes of the template and the types of their handlers."""
