"""/manage/users and all below it."""

from saltgate_auth.http.endpoint import Resource
from saltgate_auth.manage.users import ROUTES

handler = Resource(*ROUTES)
