"""The app's own claims."""

# Those of JWT, OpenID Connect and introspection, and those that the service sets.
_RESERVED = """
    iss sub aud exp nbf iat jti client_id sid roles amr acr azp auth_time scope cnf nonce at_hash
    c_hash s_hash act may_act active token_type username events typ org_id org_roles name
    given_name family_name middle_name nickname preferred_username profile picture website email
    email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address
    updated_at
"""
RESERVED = frozenset(_RESERVED.split())
