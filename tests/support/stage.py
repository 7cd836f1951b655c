"""One stack on which scenarios take turns, which is far quicker than a stack for each."""

from contextlib import closing, contextmanager

from saltgate_local.stack import Stack
from tests.support.clock import FakeClock
from tests.support.scenario import EITHER_SCHEME
from tests.support.snapshot import Snapshot
from tests.support.world import EMAIL, World


class Stage:
    def __init__(self, stack, contact=EMAIL):
        self.stack = stack
        self._worlds = {app: World(stack, app, contact) for app in EITHER_SCHEME}
        self._start = Snapshot(stack)

    @contextmanager
    def set(self, scenario, app=None):
        """Yields the scene. `world` is its world, and `rewind` goes back to before its request."""
        self._return_to(self._start)
        self.world = self._worlds[app or scenario.apps[0]].copy()
        with self.world.mocks:
            scene = scenario.make(self.world)
            with closing(Snapshot(self.stack)) as self._ready:
                yield scene

    def rewind(self):
        self._return_to(self._ready)

    def _return_to(self, snapshot):
        snapshot.restore()
        self.stack.services = self.stack.new_services(self.stack.services.clock)

    def apps_for(self, scenario):
        """Its own app, and the one under hmac-time if its request depends on the scheme."""
        with self.set(scenario) as scene:
            fields = getattr(scene.request, "fields", {})
        return EITHER_SCHEME if fields.keys() & {"proof", "publicKey"} else scenario.apps


@contextmanager
def new_stage(contact=EMAIL, **options):
    with Stack(clock=FakeClock(), **options) as stack:
        yield Stage(stack, contact)
