"""The built-in app whose accounts are the staff."""

from .apps import App

# No bundleId of a settings file, or of the parameter Apps, may begin so.
STAFF = "_staff"
STAFF_APP = App(
    name="saltgate console", sign_up="invited", second_factor="required", account_kind="contact"
)
