"""What each system's export holds, and how to tell them apart."""

from . import auth0, clerk, cognito, django, firebase, keycloak, supabase, table
from .person import Source

# The first that recognises a record reads the file. A plain table is what is left.
SOURCES: dict[str, Source] = {
    "django": django.SOURCE,
    "firebase": firebase.SOURCE,
    "cognito": cognito.SOURCE,
    "keycloak": keycloak.SOURCE,
    "clerk": clerk.SOURCE,
    "supabase": supabase.SOURCE,
    "auth0": auth0.SOURCE,
    "table": table.SOURCE,
}
