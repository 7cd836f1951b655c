"""`apply` and `settings`."""

import codecs
import os
import sys
from argparse import Namespace
from dataclasses import asdict

from saltgate.cli.output import Result, note, show

from .. import migrate_memory, provider_checks, settings_file, stored_settings, webhook_polling
from ..confirmation import confirm
from ..errors import BadSettings, DamagedData
from ..settings_file import advice, changes, printing
from ..settings_file.checks import apis
from ..target import AuditLog, Target


def apply(target: Target, options: Namespace) -> Result:
    """Check a settings file, show what changes, and store it in the stack."""
    services = target.services
    parameter, risks = services.parameters.apps, []
    try:
        stored = stored_settings.load(services)
    except DamagedData:
        stored = {}
        risks.append("This replaces settings that do not open, with their schemes and secrets.")
    before = stored_settings.combined(stored, parameter)
    apps = settings_file.read(options.file, os.environ, before, services.keys)
    stored_settings.check(apps, parameter)
    provider_checks.check(target, stored, apps, local=bool(options.data))
    if mistakes := list(apis.under_the_issuer(apps, target.url)):
        raise BadSettings(mistakes)
    after = stored_settings.combined(apps, parameter)

    changed = changes.between(stored, apps)
    risks += changes.risks(before, after) + [
        f"Dropping {bundle_id} from the file leaves it in Apps, with no settings or clients."
        for bundle_id in stored
        if bundle_id not in apps and bundle_id in parameter
    ]
    target.warnings += advice.warnings(apps, services.parameters, target.url, target.cors_origins)
    target.warnings += migrate_memory.warnings(target.migrate_memory, apps)
    target.warnings += webhook_polling.warnings(target.webhooks, apps)
    target.warnings += advice.lost_default(before, after)
    data = {"changes": [asdict(change) for change in changed], "risks": risks, "applied": False}
    urls = provider_checks.callback_urls(target, apps)
    data |= {"callbackUrls": urls} if urls else {}
    to_do = [f"Register this callback URL at {name}: {url}" for name, url in urls.items()]
    if not (changed or risks):
        return Result([*to_do, "Nothing changes: the stack has these settings."], data)
    if not options.json:
        show(Result([str(change) for change in changed]), as_json=False)
    if options.dry_run:
        return Result([*risks, *to_do, "Nothing was changed, as this is a dry run."], data)
    if risks:
        for risk in risks[:-1]:
            note(risk)
        confirm(options, risks[-1])

    with AuditLog(target).around("adminApply", keys=[change.key for change in changed][:100]):
        stored_settings.save(services, apps, over=stored)
    done = "Applied. The service follows within a minute."
    return Result([*to_do, done], data | {"applied": True})


def settings(target: Target, options: Namespace) -> Result:
    """Print the stored settings as a file, without secrets."""
    stored = stored_settings.load(target.services)
    others = {k: v for k, v in target.services.parameters.apps.items() if k not in stored}
    # A file that Windows redirects to would otherwise be in an encoding that `apply` refuses.
    ascii_only = codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8"
    lines = printing.as_lines(stored, ascii_only=ascii_only) or ["# No settings have been applied."]
    if others:
        listed = ", ".join(f"{bundle_id} ({scheme})" for bundle_id, scheme in others.items())
        lines += ["", f"# The parameter Apps adds: {listed}"]
    tables = {bundle_id: printing.as_tables(app) for bundle_id, app in stored.items()}
    return Result(lines, {"apps": tables, "parameterApps": others})
