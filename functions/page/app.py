"""GET / and GET /page/{file}: the account page, and the files that it loads."""

from saltgate_auth.http.page import AccountPage

handler = AccountPage()
