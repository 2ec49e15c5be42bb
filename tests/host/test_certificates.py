import stat

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from wayside.host.certificates import ensure_certificate, load_identity
from wayside.text.diagnostics import InputError


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_certificate_is_made_once_and_its_key_is_private(tmp_path):
    made = ensure_certificate(tmp_path, "web", "127.0.0.1")
    assert mode(made.key_path) == 0o600
    assert made.tls_context()
    made.key_path.chmod(0o644)
    assert ensure_certificate(tmp_path, "web", "127.0.0.1").fingerprint == made.fingerprint
    assert mode(made.key_path) == 0o600


def test_a_key_that_does_not_fit_is_named(tmp_path):
    web, opcua = (ensure_certificate(tmp_path, name, "localhost") for name in ("web", "opcua"))
    with pytest.raises(InputError, match="is not the key of"):
        load_identity(web.certificate_path, opcua.key_path)
    web.key_path.write_text("half a k")
    with pytest.raises(InputError, match="not a usable private key"):
        load_identity(web.certificate_path, web.key_path)


@pytest.mark.parametrize("file", ["web.crt", "web.key"])
def test_a_damaged_pair_of_our_own_is_replaced_and_logged(tmp_path, file, caplog):
    old = ensure_certificate(tmp_path, "web", "localhost")
    (tmp_path / "pki" / file).write_text("-----BEGIN half")
    assert ensure_certificate(tmp_path, "web", "localhost").fingerprint != old.fingerprint
    assert (tmp_path / "pki/web.crt.damaged").exists()
    assert "was damaged" in caplog.text


def test_a_pair_whose_key_was_deleted_is_replaced(tmp_path):
    old = ensure_certificate(tmp_path, "web", "localhost")
    old.key_path.unlink()
    with pytest.raises(InputError, match=r"cannot read .*web\.key: No such file"):
        load_identity(old.certificate_path, old.key_path)
    assert ensure_certificate(tmp_path, "web", "localhost").fingerprint != old.fingerprint


def test_a_key_that_this_user_may_not_read_is_not_taken_for_a_damaged_one(tmp_path, monkeypatch):
    made = ensure_certificate(tmp_path, "web", "localhost")
    read_bytes = type(made.key_path).read_bytes

    def all_but_the_key(path):
        if path == made.key_path:
            raise PermissionError(13, "Permission denied")
        return read_bytes(path)

    # No file mode keeps root out, and the tests may run as root.
    with monkeypatch.context() as patch:
        patch.setattr("os.access", lambda path, _: path != made.key_path)
        patch.setattr("pathlib.Path.read_bytes", all_but_the_key)
        with pytest.raises(InputError, match=r"cannot read .*web\.key: Permission denied"):
            ensure_certificate(tmp_path, "web", "localhost")
    assert ensure_certificate(tmp_path, "web", "localhost").fingerprint == made.fingerprint


def test_a_state_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "pki").write_text("a file, not a folder")
    with pytest.raises(InputError, match=r"cannot write .*web\.key"):
        ensure_certificate(tmp_path, "web", "localhost")


def test_a_der_pair_loads_and_the_panel_says_that_it_needs_pem(tmp_path):
    made = ensure_certificate(tmp_path, "web", "localhost")
    made.certificate_path.write_bytes(made.certificate.public_bytes(Encoding.DER))
    made.key_path.write_bytes(made.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()))
    loaded = load_identity(made.certificate_path, made.key_path)
    assert loaded.fingerprint == made.fingerprint
    with pytest.raises(InputError, match="Give both files as PEM"):
        loaded.tls_context()


@pytest.mark.parametrize(("host", "more"), [("192.0.2.5", {"192.0.2.5"}), ("0.0.0.0", set())])
def test_a_certificate_names_the_addresses_that_a_client_can_use(tmp_path, host, more):
    extensions = ensure_certificate(tmp_path, "web", host).certificate.extensions
    names = extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    assert set(map(str, names.get_values_for_type(x509.IPAddress))) == {"127.0.0.1", "::1", *more}
