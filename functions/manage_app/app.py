"""GET /manage/me, /manage/overview, /manage/app and /manage/webhooks."""

from saltgate_auth.http.endpoint import Resource
from saltgate_auth.manage.app import ROUTES

handler = Resource(*ROUTES)
