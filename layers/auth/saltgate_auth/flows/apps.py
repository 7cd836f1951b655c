"""/app."""

from ..accounts.names import BundleId
from ..call import Call
from ..errors import UnknownApp
from ..fields import Body
from ..login import app_info
from ..routes import route


class AppRequest(Body):
    bundle_id: BundleId = None


@route("app", forms=True, read_only=True, refusals=(UnknownApp,))
def describe_app(call: Call, body: AppRequest) -> app_info.AppInfo:
    """What a login page needs to know about an app."""
    bundle_id, app = call.choose_app(body.bundle_id)
    call.check_proofs()
    return app_info.describe(bundle_id, app, call.parameters, call.request.public_url)
