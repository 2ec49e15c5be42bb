"""Each test is a way in that asyncua leaves open by default, tried on our own server."""

import asyncio
import os
import stat
import struct

import pytest
import pytest_asyncio
from asyncua import ua
from asyncua.common.utils import ServiceError
from asyncua.ua import uaerrors
from structlog.testing import capture_logs

from tests.protocols.opcua.server.support import PASSWORD, Heard, call, node, serving, write
from tests.support import until
from wayside.host.accounts import Accounts, UserRole
from wayside.host.certificates import ensure_certificate
from wayside.protocols.opcua.server.admission import Admission
from wayside.protocols.opcua.settings import OpcUaSettings
from wayside.site.addresses import Address

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def served(tmp_path_factory, patient_hub):
    async with serving(tmp_path_factory.mktemp("open"), "max_clients: 4") as served:
        yield served


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def locked(tmp_path_factory, patient_hub):
    settings = "security: sign-and-encrypt, trusted_only: true, anonymous: false"
    async with serving(tmp_path_factory.mktemp("locked"), settings) as served:
        yield served


@pytest.fixture(scope="module")
def trusted(locked):
    identity = ensure_certificate(locked.folder, "scada", "localhost")
    folder = locked.rig.state / "pki" / "trusted"
    folder.mkdir(exist_ok=True)
    (folder / "scada.crt").write_bytes(identity.certificate_path.read_bytes())
    (folder / "notes.txt").write_text("not a certificate")
    return identity


async def open_channel(client):
    await client.connect_socket()
    await client.send_hello()
    await client.open_secure_channel()
    return client


def token_of(client):
    return client.uaclient.protocol.authentication_token


async def activate(client, token, identity):
    client.uaclient.protocol.authentication_token = token
    return await client.uaclient.activate_session(ua.ActivateSessionParameters(UserIdentityToken=identity))


def plain_login(user, password=PASSWORD):
    return ua.UserNameIdentityToken("username", user, password.encode())


async def logged_in(served, user=None):
    """A client that sends nothing of its own accord."""
    client = await open_channel(await served.client())
    await client.create_session()
    await activate(client, token_of(client), plain_login(user) if user else ua.AnonymousIdentityToken())
    return client


async def refresh_alarms(client, *arguments, method=ua.ObjectIds.ConditionType_ConditionRefresh):
    variants = [ua.Variant(argument) for argument in arguments]
    request = ua.CallMethodRequest(ua.NodeId(ua.ObjectIds.ConditionType), ua.NodeId(method), variants)
    return (await client.uaclient.call([request]))[0].StatusCode.name


@pytest.mark.parametrize("user", ["admin", "Admin", "operator"])
async def test_a_wrong_password_is_refused_even_for_admin(served, user):
    with pytest.raises(uaerrors.BadUserAccessDenied):
        async with served.session(user, "anything"):
            pass


@pytest.mark.parametrize(
    ("user", "command", "force"),
    [(None, False, False), ("viewer", False, False), ("operator", True, False), ("engineer", True, True)],
)
async def test_each_role_may_do_only_its_own(served, user, command, force):
    status = {True: "Good", False: "BadUserAccessDenied"}
    async with served.session(user) as client:
        assert await node(client, "note").read_value() == "ready"
        assert await write(client, "enable", True) == status[command]
        assert await call(client, "force", "pump", True, 0) == status[force]
        assert await call(client, "unforce", "pump") == status[force]
        assert await call(client, "reset_fault") == status[force]
        assert await call(client, "reload") == status[force]
        assert (
            ua.AccessLevel.CurrentWrite in await node(client, "enable").get_user_access_level()
        ) == command
        executable = await node(client, "runtime.force").read_attribute(ua.AttributeIds.UserExecutable)
        assert executable.Value.Value == force


async def test_two_users_at_once_stay_distinct(served):
    async with served.session("engineer") as engineer, served.session("viewer") as viewer:
        statuses = await asyncio.gather(*(call(client, "reset_fault") for client in (engineer, viewer) * 3))
    assert statuses == ["Good", "BadUserAccessDenied"] * 3


async def test_not_even_an_engineer_changes_the_address_space(served):
    async with served.session("engineer") as client:
        assert await write(client, ua.ObjectIds.Server_ServiceLevel, 0) == "BadNotWritable"
        assert await write(client, "enable", 3, ua.AttributeIds.AccessLevel) == "BadNotWritable"
        assert await write(client, "batch", 1, IndexRange="0") == "BadWriteNotSupported"
        with pytest.raises(uaerrors.BadServiceUnsupported):
            await client.nodes.objects.add_variable(2, "mine", 1)
        with pytest.raises(uaerrors.BadServiceUnsupported):
            await client.delete_nodes([client.nodes.server])
        with pytest.raises(uaerrors.BadServiceUnsupported):
            await client.uaclient.register_server(ua.RegisteredServer(ServerUri="urn:other"))
        with pytest.raises(uaerrors.BadServiceUnsupported):
            await node(client, "pump").read_raw_history()


async def test_an_open_session_follows_its_account(served):
    accounts = Accounts(served.rig.state)
    accounts.add("ann", UserRole.OPERATOR, PASSWORD)
    async with served.session("ann") as client:
        assert await write(client, "enable", False) == "Good"
        accounts.set_role("ann", UserRole.VIEWER)
        assert await write(client, "enable", True) == "BadUserAccessDenied"
        accounts.remove("ann")
        with pytest.raises(uaerrors.BadUserAccessDenied):
            await node(client, "note").read_value()


async def test_a_slowed_login_holds_up_no_other_client(served, monkeypatch):
    monkeypatch.setattr("wayside.host.logins.wait_after", lambda failures: 3600 * bool(failures))
    guesser = await open_channel(await served.client())
    await guesser.create_session()
    with pytest.raises(uaerrors.BadUserAccessDenied):
        await activate(guesser, token_of(guesser), plain_login("bob", "a guess"))
    second_guess = asyncio.create_task(activate(guesser, token_of(guesser), plain_login("bob", "another")))
    async with served.session("engineer") as client:
        assert await write(client, "enable", True) == "Good"
    assert not second_guess.done()
    second_guess.cancel()
    guesser.disconnect_socket()


async def test_a_session_cannot_be_guessed_or_taken_without_its_password(served):
    async with served.session("engineer") as owner:
        assert len(token_of(owner).Identifier) == 32
        other = await open_channel(await served.client())
        for identity in (
            ua.AnonymousIdentityToken(),
            plain_login("viewer"),
            plain_login("engineer", "wrong"),
        ):
            with pytest.raises(ua.UaStatusCodeError):
                await activate(other, token_of(owner), identity)
            with pytest.raises(uaerrors.BadSessionIdInvalid):
                await write(other, "enable", True)
        other.disconnect_socket()
        assert await write(owner, "enable", True) == "Good"


async def test_a_session_and_its_subscription_survive_a_lost_connection(served):
    client = await served.client("operator")
    async with client:
        heard = Heard()
        await (await client.create_subscription(10, heard)).subscribe_data_change(node(client, "batch"))
        await until(lambda: heard.changes)
        (session,) = (s for s in served.server.iserver.sessions if s.auth_token == token_of(client))
        moved = await open_channel(await served.client())
        await activate(moved, token_of(client), plain_login("operator"))
        assert await write(moved, "batch", 9) == "Good"
        published = await moved.uaclient.publish([])
        assert (
            published.Parameters.NotificationMessage.NotificationData[0].MonitoredItems[0].Value.Value.Value
            == 9
        )
        with pytest.raises(uaerrors.BadSessionIdInvalid):
            await write(client, "batch", 1)
        await moved.uaclient.close_session(True)
        moved.disconnect_socket()
    assert session.is_closed()


async def test_a_recorded_login_cannot_be_sent_again(served):
    first, second = [await open_channel(await served.client("operator")) for _ in range(2)]
    for client in (first, second):
        await client.create_session()
    params = ua.ActivateSessionParameters()
    first._add_user_auth(params, "operator", PASSWORD)
    assert PASSWORD.encode() not in params.UserIdentityToken.Password
    await activate(first, token_of(first), params.UserIdentityToken)
    with pytest.raises(uaerrors.BadIdentityTokenInvalid):
        await activate(second, token_of(second), params.UserIdentityToken)
    for client in (first, second):
        client.disconnect_socket()


async def test_a_client_cannot_touch_anothers_subscription(served):
    async with served.session() as owner, served.session() as other:
        subscription = await owner.create_subscription(0.001, Heard())
        number = subscription.subscription_id
        (status,) = await other.uaclient.delete_subscriptions([number])
        assert status.name == "BadSubscriptionIdInvalid"
        with pytest.raises(uaerrors.BadSubscriptionIdInvalid):
            await other.uaclient.delete_monitored_items(ua.DeleteMonitoredItemsParameters(number, [112]))
        (status,) = await other.uaclient.set_publishing_mode(ua.SetPublishingModeParameters(False, [number]))
        assert status.name == "BadSubscriptionIdInvalid"
        (moved,) = await other.uaclient.transfer_subscriptions(ua.TransferSubscriptionsParameters([number]))
        assert moved.StatusCode.name == "BadSubscriptionIdInvalid"
        assert await refresh_alarms(other, number) == "BadSubscriptionIdInvalid"
        silence = ua.SetMonitoringModeParameters(number, ua.MonitoringMode.Disabled, [112])
        for ask in (
            lambda: other.uaclient.set_monitoring_mode(silence),
            lambda: other.uaclient.modify_monitored_items(ua.ModifyMonitoredItemsParameters(number)),
            lambda: other.uaclient.modify_subscription(ua.ModifySubscriptionParameters(number, 60_000)),
            lambda: other.uaclient.session.republish(number, 1),
        ):
            with pytest.raises(uaerrors.BadSubscriptionIdInvalid):
                await ask()
        with pytest.raises(uaerrors.BadNoSubscription):
            await other.uaclient.publish([ua.SubscriptionAcknowledgement(number, 1)])
        kept = served.server.iserver.subscription_service.subscriptions[number]
        assert kept.data.RevisedPublishingInterval == 10


async def test_idle_connections_do_not_keep_a_client_out(served):
    idle = [await asyncio.open_connection("127.0.0.1", served.port) for _ in range(6)]
    async with served.session() as client:
        assert await node(client, "note").read_value() == "ready"
        assert len(served.server.bserver.clients) <= 4
    for _, writer in idle:
        writer.close()


@pytest.mark.parametrize(
    "data",
    [b"MSGF" + struct.pack("<I", 2**31) + bytes(200_000), b"OPNF" + struct.pack("<I", 40) + b"\xfe" * 32],
    ids=["endless", "garbled"],
)
async def test_a_malformed_message_ends_only_its_own_connection(served, data):
    reader, writer = await asyncio.open_connection("127.0.0.1", served.port)
    writer.write(data)
    await asyncio.wait_for(asyncio.gather(reader.read(), return_exceptions=True), 20)
    writer.close()
    async with served.session() as client:
        assert await node(client, "note").read_value() == "ready"


async def test_a_client_that_does_not_read_is_dropped(served, monkeypatch):
    monkeypatch.setattr("wayside.protocols.opcua.server.connection.MAX_UNSENT_BYTES", 1000)
    client = await open_channel(await served.client())
    await client.create_session()
    await client.activate_session()
    connection = served.server.bserver.clients[-1]
    client.uaclient.protocol.transport.pause_reading()
    namespaces = [client.get_node(ua.ObjectIds.OpcUa_BinarySchema)] * 100
    reading = asyncio.create_task(client.read_attributes(namespaces))
    await until(lambda: connection not in served.server.bserver.clients)
    reading.cancel()
    client.disconnect_socket()


async def test_the_key_is_private_and_no_legacy_policy_is_offered(served, locked):
    assert stat.S_IMODE((served.rig.state / "pki" / "opcua.key").stat().st_mode) == 0o600
    offered = await (await served.client()).connect_and_get_server_endpoints()
    policies = {endpoint.SecurityPolicyUri.partition("#")[2] for endpoint in offered}
    assert policies == {"None", "Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"}
    offered = await (await locked.client()).connect_and_get_server_endpoints()
    assert {endpoint.SecurityMode for endpoint in offered} == {ua.MessageSecurityMode.SignAndEncrypt}


async def test_an_encrypted_server_gives_no_session_on_a_plain_channel(locked, trusted):
    plain = await open_channel(await locked.client())
    certificate = ua.CreateSessionParameters(ClientCertificate=trusted.certificate_path.read_bytes())
    with pytest.raises(uaerrors.BadSecurityModeRejected):
        await plain.uaclient.create_session(certificate)
    async with locked.session("operator", identity=trusted) as secure:
        assert await write(secure, "enable", True) == "Good"
        with pytest.raises(uaerrors.BadSecurityModeRejected):
            await activate(plain, token_of(secure), plain_login("operator"))
    plain.disconnect_socket()


async def test_a_stranger_is_refused_until_its_certificate_is_moved_to_trusted(locked):
    stranger, pki = ensure_certificate(locked.folder, "stranger", "localhost"), locked.rig.state / "pki"
    with pytest.raises(uaerrors.BadCertificateUntrusted):
        async with locked.session("operator", identity=stranger):
            pass
    (rejected,) = (pki / "rejected").iterdir()
    rejected.rename(pki / "trusted" / rejected.name)
    async with locked.session("operator", identity=stranger) as client:
        assert await node(client, "note").read_value() == "ready"


async def test_anonymous_clients_can_be_turned_away(locked, trusted):
    client = await open_channel(await locked.client(identity=trusted))
    await client.create_session()
    with pytest.raises(uaerrors.BadIdentityTokenRejected):
        await client.activate_session()
    with pytest.raises(uaerrors.BadSessionNotActivated):
        await node(client, "note").read_value()
    client.disconnect_socket()


async def test_off_loopback_only_trusted_clients_are_let_in_by_default(tmp_path):
    def trusted_only(host, **settings):
        settings = OpcUaSettings.model_construct(listen=Address(host, 4840), **settings)
        return Admission(settings, None, None, tmp_path).trusted_only

    assert trusted_only("0.0.0.0", security="sign-and-encrypt")
    assert not trusted_only("0.0.0.0", insecure=True)
    assert not trusted_only("127.0.0.1", security="sign-and-encrypt")


async def test_only_the_last_20_strangers_are_kept_and_each_is_logged_once(tmp_path):
    admission = Admission(OpcUaSettings.model_construct(trusted_only=True), None, None, tmp_path)
    rejected = tmp_path / "rejected"
    with capture_logs() as logs:
        for number in (*range(22), 21, 21):
            with pytest.raises(ServiceError):
                await admission.check_channel(ua.MessageSecurityMode.SignAndEncrypt, bytes([number]), "there")
            # Files that are made in the same tick of the clock would have no order.
            os.utime(logs[-1]["certificate"], (number, number))
    assert sorted(path.read_bytes()[0] for path in rejected.iterdir()) == list(range(2, 22))
    assert len(logs) == 22


async def test_a_client_whose_certificate_was_deleted_gets_no_other_session(locked, trusted):
    leaver = ensure_certificate(locked.folder, "leaver", "localhost")
    pki = locked.rig.state / "pki"
    (pki / "trusted/leaver.crt").write_bytes(leaver.certificate_path.read_bytes())
    client = await open_channel(await locked.client(identity=leaver))
    await client.create_session()
    (pki / "trusted/leaver.crt").unlink()
    with pytest.raises(uaerrors.BadCertificateUntrusted):
        await client.activate_session("operator", PASSWORD)
    with pytest.raises(uaerrors.BadCertificateUntrusted):
        await client.create_session()
    client.disconnect_socket()
    for copy in (pki / "rejected").iterdir():
        copy.unlink()


async def test_the_right_password_is_not_enough_without_the_clients_signature(locked, trusted):
    client = await open_channel(await locked.client(identity=trusted))
    await client.create_session()
    with pytest.raises(uaerrors.BadApplicationSignatureInvalid):
        await activate(client, token_of(client), plain_login("operator"))
    with pytest.raises(uaerrors.BadSessionNotActivated):
        await write(client, "enable", True)
    client.disconnect_socket()


async def test_an_encrypted_session_does_not_move_to_a_plain_channel(served, trusted):
    async with served.session("operator", identity=trusted) as owner:
        plain = await open_channel(await served.client())
        with pytest.raises(uaerrors.BadSessionIdInvalid):
            await activate(plain, token_of(owner), plain_login("operator"))
        plain.disconnect_socket()
        assert await write(owner, "enable", True) == "Good"


@pytest.mark.parametrize(
    ("password", "cipher"),
    [
        (PASSWORD.encode(), "http://www.w3.org/2001/04/xmlenc#rsa-1_5"),
        (PASSWORD.encode(), "http://www.w3.org/2001/04/xmlenc#rsa-oaep"),
        (b"\xff" * 8, None),
    ],
    ids=["weak cipher", "not encrypted as it says", "not UTF-8"],
)
async def test_a_password_that_cannot_be_read_is_refused(served, password, cipher):
    client = await open_channel(await served.client())
    await client.create_session()
    with pytest.raises(uaerrors.BadIdentityTokenInvalid):
        await activate(
            client, token_of(client), ua.UserNameIdentityToken("username", "operator", password, cipher)
        )
    client.disconnect_socket()


async def test_a_new_session_on_a_channel_ends_the_old_one_and_inherits_no_role(served):
    client = await logged_in(served, "engineer")
    old = token_of(client)
    await client.create_session()
    await client.activate_session()
    assert await write(client, "enable", True) == "BadUserAccessDenied"
    with pytest.raises(uaerrors.BadSessionIdInvalid):
        await activate(client, old, plain_login("engineer"))
    client.disconnect_socket()


async def test_a_client_that_lost_its_connection_gets_its_own_session_back_in_place_of_a_new_one(served):
    first = await logged_in(served, "operator")
    token, parameters = token_of(first), ua.CreateSubscriptionParameters(1000, 600, 10)
    request = ua.CreateSubscriptionRequest(Parameters=parameters)
    await first.uaclient.protocol.send_request(request)
    (session,) = (s for s in served.server.iserver.sessions if s.auth_token == token)
    first.disconnect_socket()
    await until(lambda: session.channel is None)

    second = await logged_in(served)
    spare = token_of(second)
    await activate(second, token, plain_login("operator"))
    assert await write(second, "enable", True) == "Good"
    assert len(session.subscriptions) == 1
    assert spare not in [s.auth_token for s in served.server.iserver.sessions]
    await second.uaclient.close_session(True)
    second.disconnect_socket()


async def test_a_full_server_turns_a_newcomer_away_and_keeps_its_sessions(served):
    await until(lambda: not any(client.processor.in_use for client in served.server.bserver.clients))
    clients = [await logged_in(served, "operator") for _ in range(4)]
    reader, writer = await asyncio.open_connection("127.0.0.1", served.port)
    await asyncio.wait_for(reader.read(), 20)
    writer.close()
    for client in clients:
        assert await write(client, "enable", True) == "Good"
        client.disconnect_socket()
    await until(lambda: not served.server.bserver.clients)


async def test_a_connection_is_closed_once_it_has_been_without_a_session_for_long(served, monkeypatch):
    monkeypatch.setattr("wayside.protocols.opcua.server.connection._IDLE_SECONDS", 0.4)
    client = await logged_in(served)
    connection = served.server.bserver.clients[-1]
    reader, writer = await asyncio.open_connection("127.0.0.1", served.port)
    await asyncio.wait_for(asyncio.gather(reader.read(), return_exceptions=True), 20)
    writer.close()
    assert await node(client, "note").read_value() == "ready"
    await client.uaclient.close_session(True)
    await until(lambda: connection not in served.server.bserver.clients)
    client.disconnect_socket()


async def test_a_request_for_too_much_or_for_nothing_is_refused_whole(served, monkeypatch):
    command = ua.WriteValue(ua.NodeId("batch", 2), ua.AttributeIds.Value, Value=ua.DataValue(77))
    monkeypatch.setattr("wayside.protocols.opcua.server.session._MAX_REFERENCES", 10)
    async with served.session("operator") as client:
        with pytest.raises(uaerrors.BadTooManyOperations):
            await client.uaclient.write(ua.WriteParameters([command] * 1001))
        with pytest.raises(uaerrors.BadTooManyOperations):
            await client.browse_nodes([client.nodes.objects] * 10)
        with pytest.raises(uaerrors.BadNothingToDo):
            await client.uaclient.write(ua.WriteParameters([]))
        with pytest.raises(uaerrors.BadNothingToDo):
            await client.uaclient.read(ua.ReadParameters())
    assert served.rig["batch"] != 77


async def test_a_session_may_have_100_subscriptions(served):
    async with served.session() as client:
        for _ in range(100):
            await client.create_subscription(60_000, Heard())
        with pytest.raises(uaerrors.BadTooManySubscriptions):
            await client.create_subscription(60_000, Heard())


async def test_only_the_listed_methods_can_be_called(served):
    async with served.session("engineer") as client:
        assert await call(client, "stop") == "BadMethodInvalid"
        elsewhere = ua.CallMethodRequest(ua.NodeId("/inputs", 2), ua.NodeId("runtime.reload", 2))
        assert (await client.uaclient.call([elsewhere]))[0].StatusCode.name == "BadMethodInvalid"
        arguments = await (await node(client, "runtime.force").get_child("0:InputArguments")).read_value()
        assert [argument.Name for argument in arguments] == ["name", "value", "duration"]


async def test_asking_again_for_what_a_subscription_does_not_have_is_refused(served):
    async with served.session() as client:
        number = (await client.create_subscription(10, Heard())).subscription_id
        assert await refresh_alarms(client, "all") == "BadInvalidArgument"
        one_item = ua.ObjectIds.ConditionType_ConditionRefresh2
        assert await refresh_alarms(client, number, 999, method=one_item) == "BadMonitoredItemIdInvalid"
        with pytest.raises(uaerrors.BadMessageNotAvailable):
            await client.uaclient.session.republish(number, 999)
