"""The monthly bill beside Cognito's, and the quotas that the load meets."""

from collections.abc import Mapping

from benchmarks.costs import (
    COGNITO,
    COGNITO_MACHINE_TOKEN,
    VISITS,
    WAYS,
    Month,
    cognito,
    machine_tokens,
)
from benchmarks.figures import Bars, Findings, Series, Target, number, table
from benchmarks.parts import calls
from benchmarks.rig.bench import Rig
from saltgate_local import template

SIZES = {"10,000 users": 10_000, "1 million": 1_000_000, "100 million": 100_000_000}
HEADLINE = 1_000_000


def run(rig: Rig) -> Findings:
    usage = calls.measure(rig)

    def total(users: int, habits: Mapping[str, float]) -> float:
        return sum(Month(usage, users, habits).bill().values())

    bills = [Month(usage, HEADLINE, habits).bill() for habits in WAYS.values()]
    by_line = table(
        ["a month, 1 million users", *WAYS],
        *([line, *(_dollars(bill[line]) for bill in bills)] for line in bills[0]),
    )

    longer = WAYS["JWTs"] | {"refresh with a JWT": 3 * VISITS}
    ways = {f"saltgate, with {way}": habits for way, habits in WAYS.items()}
    ways["saltgate, with three JWTs a visit"] = longer
    rows = {name: [total(n, habits) for n in SIZES.values()] for name, habits in ways.items()}
    rows |= {f"Cognito {plan}": [cognito(plan, n) for n in SIZES.values()] for plan in COGNITO}
    peer, headline = cognito("Essentials", HEADLINE), list(SIZES.values()).index(HEADLINE)
    by_size = table(
        ["a month", *SIZES, "times less than Essentials, at 1 million"],
        *(
            [name, *map(_dollars, row), f"{number(peer / row[headline])}×" if name in ways else ""]
            for name, row in rows.items()
        ),
    )

    of_machines = table(
        ["a million machine tokens", "price"],
        ["saltgate", _dollars(machine_tokens(usage, HEADLINE))],
        ["Cognito", _dollars(HEADLINE * COGNITO_MACHINE_TOKEN)],
    )

    route_limit = template.load().document["Parameters"]["RouteRateLimit"]["Default"]
    shares = [Month(usage, users, WAYS["JWTs"]).quotas(route_limit) for users in SIZES.values()]
    quotas = table(
        ["share of a default limit at the peak, with JWTs", *SIZES],
        *([name, *(_percent(share[name]) for share in shares)] for name in shares[0]),
    )

    ours = {way: total(HEADLINE, WAYS[way]) for way in ("the authorizer", "JWTs")}
    bars = {f"Cognito {plan}": cognito(plan, HEADLINE) for plan in COGNITO} | ours
    measure = "Bill at 1 million users with JWTs, times less than Cognito Essentials"
    panel = {name: Series([dollars]) for name, dollars in bars.items()}
    return Findings(
        f"{by_size}\n\n{by_line}\n\n{of_machines}\n\n{quotas}",
        [Target(measure, Series([peer / ours["JWTs"]]), "×", 20, 30, more_is_better=True)],
        [Bars("Dollars a month for 1 million users (computed)", "", panel, list(ours))],
    )


def _dollars(amount: float) -> str:
    return f"${amount:,.2f}" if 0 < amount < 100 else f"${amount:,.0f}"


def _percent(share: float) -> str:
    return f"{share:,.0%}" if share >= 0.1 else f"{share:.2%}"
