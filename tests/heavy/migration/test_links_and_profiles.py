"""Links, profiles and metadata, from another system or another stack to a login."""

import json
from contextlib import ExitStack

import pytest

from saltgate_admin.exporting import envelope
from saltgate_auth.store.tables import Tables
from tests.migration import linked
from tests.migration.exports import ANN, lines
from tests.migration.hashes import BCRYPT
from tests.migration.linked import OID, SUB, firebase, firebase_row
from tests.support.code_login import by_code, last_code, log_in
from tests.support.provider import TENANT, MockProvider
from tests.support.wire import all_items, new_user

APP = """
[apps.demo]
migration = true
login = ["password", "passkey", "code"]
claims = {plan = "metadata.plan"}
fields = {company = {}, news = {type = "boolean"}}
"""


# An app that keeps anyone out may not be in this parameter.
OTHER_APPS = "demo-hmac:hmac-time"


@pytest.fixture
def site(make_site):
    return make_site(Apps=OTHER_APPS)


@pytest.fixture
def offer(site, clock):
    """Gives a site one provider, whose id is its type."""
    with ExitStack() as mocks:

        def make(kind="google", app=APP, to=site, **more):
            mock = mocks.enter_context(MockProvider(clock, kind))
            to.stack.apply(app + mock.settings("demo", kind, **more), mock.environ)
            return mock

        yield make


def enter(site, mock, sub=SUB, **claims):
    device = site.device()
    log_in(device, provider=mock.offer(device, mock.type, sub=sub, **claims)).ok()
    return device


def found(site, who="7"):
    return site.admin.json("find", who, "--app", "demo")


def said(run):
    return "\n".join(one["cause"] for one in run.data["problems"])


@pytest.mark.parametrize("source", linked.ALL)
def test_the_next_login_at_the_provider_opens_the_same_account(site, offer, source):
    text, kind, name, profile, metadata = linked.ALL[source]
    mock = offer(kind)
    run = site.load(text, "--json").ok()
    assert (run.data["problems"], run.data["traits"][f"with a link to {kind}"]) == ([], 1)
    assert site.load(text, "--update", "--json").ok().data["alreadyThere"] == 1
    user_id = site.users()[name].user_id
    facts = found(site, user_id)
    assert (facts["profile"], facts["metadata"]) == (profile, metadata)
    assert (facts["contact"] == ANN) == (source in ("Clerk", "Django"))
    assert enter(site, mock).session["userId"] == user_id
    assert site.load(text, "--undo", "--yes", "--json").data["inUse"] == 1


def test_microsofts_link_is_its_tenant_and_object(site, offer):
    mock = offer("microsoft")
    claims = {"sub": "pairwise", "custom_claims": {"tid": TENANT, "oid": OID}}
    site.load(lines(linked.supabase("azure", identity_data=claims))).ok()
    assert enter(site, mock, OID).session["userId"] == "7"
    waad = {"user_id": "waad|x", "identifiers": [], "tenantid": TENANT, "oid": OID[:-1] + "2"}
    site.load(lines(waad)).ok()
    assert enter(site, mock, waad["oid"]).session["userId"] == "waad|x"
    bare = lines(firebase("9", "microsoft.com", OID[:-1] + "3"))
    assert "tid and oid" in said(site.load(bare, "--json"))
    mock = offer("microsoft", tenant=TENANT)
    site.load(bare).ok()
    assert enter(site, mock, OID[:-1] + "3").session["userId"] == "9"


def test_each_link_that_stays_behind_is_counted_with_its_cause(site, offer):
    offer()
    site.load(lines(firebase("0", sub="held"))).ok()
    causes = {
        "no such provider": firebase("1", "twitter.com"),
        "damaged the id": firebase("2", sub="1.08E+20"),
        "an address in place": firebase("3", sub=ANN),
        "another account has it": firebase("4", sub="held"),
        "": firebase("5"),
        "line 5 has it too": firebase("6"),
    }
    named = [
        {**user, "email": f"u{user['localId']}@example.com", "emailVerified": True}
        for user in causes.values()
    ]
    dry, run = (site.load(lines(*named), "--json", *more).ok() for more in (["--dry-run"], []))
    assert {**dry.data, "dryRun": False} == run.data
    assert (run.data["imported"], run.data["linksLeftBehind"]) == (6, 5)
    for one, cause in zip(run.data["problems"], filter(None, causes), strict=True):
        assert cause in one["cause"]
    assert sum(len(user.links) for user in site.users().values()) == 2
    run = site.load(lines(firebase("8", sub="held")), "--json")
    assert (run.code, "no way in" in said(run)) == (14, True)
    assert "not verified" in said(site.load(lines(linked.clerk("unverified")), "--json"))
    assert site.users()[ANN].links == []


def test_a_users_own_text_does_not_become_a_link(site, offer):
    offer()
    for text in (f"https://example.com/,{SUB}", f"https://example.com/,{SUB},,"):
        run = site.load(firebase_row(at1=ANN, at2="true", at6=text), "--json", "--dry-run")
        assert "with a link to google" not in run.data["traits"]
        assert run.data["problems"]
    spilled = firebase_row(at1=ANN, at2="true", at27='{"a":[0', at28="1", at29="2]}")
    assert '"apple" is left behind: the row' in site.load(spilled, "--dry-run").out
    record = linked.supabase()
    del record["identities"]
    run = site.load(lines(record), "--json", "--trust-contacts").ok()
    assert (site.users()[ANN].links, "no column identities" in str(run.data)) == ([], True)


def test_a_provider_of_another_name_needs_the_operators_word(site, offer):
    mock, text = offer("oidc"), linked.cognito("Example Corp", "OIDC")
    assert "--provider" in site.load(text).out
    assert "no provider typo" in site.load(text, "--provider", "Example Corp=typo").err
    assert "SAML" in site.load(linked.cognito("oidc", "SAML")).out
    site.load(text, "--provider", "Example Corp=oidc").ok()
    assert enter(site, mock).session["userId"] == "7"


def test_a_link_or_a_code_stands_in_for_a_name(site, offer):
    mock = offer(app=APP.replace("migration = true", 'migration = true\nsign_up = "verified"'))
    site.load(f"email,verified,hash\n{ANN},1,{BCRYPT}\n").ok()
    bo = {"email": "bo@example.com", "emailVerified": True}
    text = lines(
        firebase("1", sub="1", email=ANN, emailVerified=True),
        firebase("2", sub="2", email="unconfirmed@example.com"),
        firebase("3", sub="3", **bo),
        firebase("4", sub="4", **bo),
    )
    assert site.load(text, "--json").ok().data["traits"]["with no name"] == 3
    assert site.load(text, "--json").ok().data["alreadyThere"] == 4
    names = [enter(site, mock, sub).me().ok()["account"] for sub in "1234"]
    assert names == ["", "", "bo@example.com", ""]
    site.load("id,nick,email,verified\n5,,jo@example.com,1\n", "--map", "account=nick").ok()
    assert by_code(site.device("jo@example.com")).ok()["userId"] == "5"


def test_another_systems_user_of_the_same_id_gets_no_link_here(site, offer):
    offer()
    site.imported()
    site.load(lines(firebase("8", sub="8"))).ok()
    for user_id in "78":
        assert "has this id" in site.load(lines(firebase(user_id)), "--update").out
    assert [link.subjects[0][1] for u in site.users().values() for link in u.links] == ["8"]


def test_a_reset_leaves_an_imported_link(site, offer):
    mock = offer()
    site.load(lines(firebase(email=ANN, emailVerified=True))).ok()
    ann = site.device(ANN)
    ann.reset_password("chosen here", ann.ticket("reset")).ok()
    assert [link.provider for link in site.users()[ANN].links] == ["google"]
    assert enter(site, mock).session["userId"] == "7"
    assert f"google    {ANN}" in site.admin("find", ANN, "--app", "demo").out


def test_mapped_columns_and_values_past_a_limit(site, offer):
    mock = offer()
    header = "id,login,gid,First Name,firm,letter,tier,paid,extra,avatar_url"
    rows = [
        f'7,ann,{SUB},Ann,Acme,yes,pro,FALSE,"{{""a"":{{""b"":1}}}}",',
        f'8,bob,2,{"B" * 257},Acme,maybe,pro,,"{{""a"":""{"x" * 9000}""}}",http://example.com/',
        f"9,cy,3,Cy,,,{'x' * 3000},,{{broken,",
    ]
    mapping = "link.google=gid,profile.company=firm,profile.news=letter,metadata=extra"
    mapping += ",metadata.plan=tier,metadata.a.paid=paid"
    run = site.load("\n".join([header, *rows, ""]), "--map", mapping, "--json").ok()
    assert (run.data["imported"], run.data["valuesLeftBehind"]) == (3, 6)
    assert [one["line"] for one in run.data["problems"]] == [3, 3, 3, 3, 4, 4]
    assert run.data["unusedColumns"] == []
    assert found(site)["profile"] == {"givenName": "Ann", "company": "Acme", "news": True}
    assert found(site)["metadata"] == {"plan": "pro", "a": {"b": 1, "paid": False}}
    assert (found(site, "8")["profile"], found(site, "8")["metadata"]) == ({"company": "Acme"}, {})
    assert enter(site, mock).session["userId"] == "7"
    assert "no field typo" in site.load(header + "\n7,a\n", "--map", "profile.typo=firm").err
    assert "no column typo" in site.load(header + "\n7,a\n", "--map", "metadata=typo").err


def test_what_users_could_write_reaches_only_the_profile(site, offer):
    offer()
    text = linked.as_csv(linked.supabase(provider_id=SUB))
    for mapping in ("metadata=raw_user_meta_data", "metadata.plan=unsafeMetadata.plan"):
        run = site.load(text, "--map", mapping)
        assert (run.code, "users could write" in run.err) == (2, True)
    site.load(text, "--map", "profile.company=raw_user_meta_data.plan").ok()
    assert (found(site)["profile"]["company"], found(site)["metadata"]) == ("forged", linked.PLAN)


def test_a_block_in_the_metadata_still_stops_the_import(site, offer):
    offer()
    run = site.load(lines(linked.AUTH0 | {"app_metadata": {"suspended": True}}))
    assert (run.code, "looks like a block" in run.err) == (2, True)


def test_update_mends_them_and_undo_leaves_nothing(site, offer):
    mock = offer()

    def kept():
        items = all_items(site.stack)
        return [len(items[name]) for name in ("UsersTable", "SaltsTable", "RowsTable")]

    site.load("id,login\n1,nobody\n", "--dry-run")
    before, own = kept(), {"email": ANN, "photoUrl": linked.PICTURE}
    wrong = firebase(sub="wrong", displayName="A", customAttributes='{"plan":0,"a":1}', **own)
    right = firebase(email=ANN, displayName="Ann", customAttributes='{"plan":"pro"}')
    right["createdAt"] = "1700000000000"
    for again in (True, False):
        site.load(lines(wrong)).ok()
        assert "Updated: 1." in site.load(lines(right), "--update").ok().out
        assert found(site)["profile"] == {"name": "Ann", "picture": linked.PICTURE}
        assert found(site)["metadata"] == {"plan": "pro", "a": 1}
        assert [link.subjects[0][1] for link in site.users()[ANN].links] == [SUB]
        if again:
            site.load(lines(right), "--undo", "--yes").ok()
            assert kept() == before
    assert site.users()[ANN].claimed == {"metadata.plan": '"pro"'}
    assert enter(site, mock).session["userId"] == "7"


def test_many_full_rows_fit_their_transactions(site, offer):
    offer()
    more = {"displayName": "A", "customAttributes": '{"a":1}', "emailVerified": True}
    users = [firebase(str(n), sub=str(n), email=f"u{n}@example.com", **more) for n in range(40)]
    assert site.load(lines(*users), "--json").ok().data["imported"] == 40
    assert len(exported(site).splitlines()) == 42


def test_an_export_reads_accounts_with_no_rows_in_one_call(site, monkeypatch):
    site.load("login,hash\n" + "".join(f"user{n},{BCRYPT}\n" for n in range(30))).ok()
    sizes, read = [], Tables.read

    def counted(tables, keys, deadline):
        sizes.extend(len(keys) for _ in {key.table for key in keys} & {"rows"})
        return read(tables, keys, deadline)

    monkeypatch.setattr(Tables, "read", counted)
    assert (len(exported(site).splitlines()), sizes) == (32, [90])


def exported(site):
    path = site.folder / f"export{len(list(site.folder.iterdir()))}"
    site.admin("export", str(path), "--plain").ok()
    return path.read_text()


def test_an_export_carries_all_of_it_to_other_keys(site, make_site, offer, monkeypatch):
    joy = new_user(site.stack)
    assert json.loads(exported(site).splitlines()[0])["saltgateExport"] == 1
    app = APP.replace("migration = true", 'terms_version = "1"\nsign_up = "verified"')
    mock, ann = offer("apple", app), site.device()
    answer = mock.offer(ann, "apple", sub=SUB, email=ANN, email_verified=True)
    log_in(ann, provider=answer, acceptTerms="1", profile={"company": "Acme", "news": False}).ok()
    bo = site.device("bo@example.com")
    by_code(bo, acceptTerms="1").ok()
    code = {"purpose": "contact", "contact": "new@example.com"}
    bo.with_token("sendCode", code).ok()
    bo.with_token("setContact", {"contact": code["contact"], "code": last_code(site.stack)}).ok()
    site.load(lines(firebase("7", "apple.com", "2", customAttributes='{"plan":"pro"}'))).ok()
    link = site.users()[ANN].links[0]
    assert link.revocation_token
    assert link.added_by == ann.id
    assert site.users()["new@example.com"].renamed

    text, other = exported(site), make_site(Apps=OTHER_APPS)
    run = other.load(text, "--dry-run")
    assert ("until the app has that provider" in run.out, "no way in" in run.out) == (True, True)
    # It has dropped the field news, whose values stay all the same.
    mock = offer("apple", app.replace(', news = {type = "boolean"}', ""), other)
    assert other.load(text, "--json").ok().data["imported"] == 4
    assert other.load(text, "--update", "--json").ok().data["alreadyThere"] == 4
    assert sorted(exported(other).splitlines()) == sorted(text.splitlines())
    assert other.users()[ANN].links == [link]
    again = enter(other, mock)
    assert again.session["userId"] == ann.session["userId"]
    assert "needsTerms" not in again.me().ok()
    assert again.with_token("myData").ok()["profile"] == {"company": "Acme", "news": False}
    assert enter(other, mock, "2").with_token("myData").ok()["metadata"] == {"plan": "pro"}
    assert by_code(other.device("new@example.com")).ok()["userId"] == bo.session["userId"]
    joy.stack = other.stack
    joy.login().ok()

    monkeypatch.setattr(envelope, "VERSIONS", (1,))  # As in 0.2.0.
    assert "Upgrade" in other.load(text).err
