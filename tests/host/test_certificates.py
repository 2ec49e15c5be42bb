import stat

import pytest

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
