"""GET /, /console and /page/{file}: the account page, the console, and their files."""

from saltgate_auth.http.page import AccountPage

handler = AccountPage()
