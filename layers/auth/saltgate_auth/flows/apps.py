"""/app."""

from ..checks import apps
from ..checks.call import Call
from ..checks.names import BundleId
from ..checks.routes import route
from ..errors import UnknownApp
from ..fields import Body


class AppRequest(Body):
    bundle_id: BundleId = None


@route(forms=True, read_only=True, refusals=(UnknownApp,))
def describe_app(call: Call, body: AppRequest) -> apps.AppInfo:
    """What a login page needs to know about an app."""
    bundle_id, app = call.choose_app(body.bundle_id)
    call.check_proofs()
    return apps.describe(bundle_id, app, call.settings, call.request.public_url)
