import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from tests.protocols.rig import io_map
from wayside.host.certificates import ensure_certificate
from wayside.protocols.opcua.driver.credentials import load_credentials
from wayside.text.diagnostics import InputError


def credentials(keys, state):
    text = f'devices:\n  tower: {{endpoint: "opc.tcp://127.0.0.1:1", security: sign-and-encrypt, {keys}}}'
    return load_credentials(io_map(text).devices, state)["tower"]


def test_missing_secrets_are_reported_together_where_the_map_names_them(tmp_path):
    keys = f"server_certificate: {tmp_path}/none.der, user: plc, password_env: NO_SUCH_VARIABLE"
    with pytest.raises(InputError) as raised:
        credentials(keys, tmp_path)
    missing_file, missing_variable = raised.value.diagnostics
    assert "none.der: No such file" in missing_file.message
    assert "NO_SUCH_VARIABLE is not set" in missing_variable.message
    assert str(missing_variable).startswith("map.yaml:3:")


@pytest.mark.parametrize("text", ["", "\nsecret on the second line\n"])
def test_an_empty_password_is_never_sent(tmp_path, text):
    (tmp_path / "password").write_text(text)
    with pytest.raises(InputError, match="the password file is empty"):
        credentials(f"user: plc, password_file: {tmp_path}/password", tmp_path)


@pytest.mark.parametrize("text", ["", "-----BEGIN half"])
def test_a_damaged_server_certificate_does_not_mean_that_any_server_will_do(tmp_path, text):
    (tmp_path / "tower.der").write_text(text)
    with pytest.raises(InputError, match=r"tower\.der is not a usable certificate"):
        credentials(f"server_certificate: {tmp_path}/tower.der", tmp_path)


def test_the_maps_own_certificate_is_used_and_none_is_made(tmp_path):
    own = ensure_certificate(tmp_path, "own", "localhost")
    found = credentials(
        f"certificate: {own.certificate_path}, private_key: {own.key_path}", tmp_path / "state"
    )
    assert (found.certificate, found.application_uri) == (own.certificate.public_bytes(Encoding.DER), own.uri)
    assert not (tmp_path / "state").exists()


def test_security_needs_a_certificate_or_somewhere_to_keep_one():
    with pytest.raises(InputError, match="there is nowhere to keep a certificate"):
        credentials("", None)
