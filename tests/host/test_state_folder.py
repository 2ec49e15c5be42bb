from wayside.host.state_folder import state_folder


def test_sites_of_one_name_get_state_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.delenv("STATE_DIRECTORY", raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    one, other = (state_folder(tmp_path / place / "pump/site.yaml", None) for place in "ab")
    assert one != other
    assert one.parent == other.parent == tmp_path / "wayside"
    assert str(state_folder(tmp_path / "/etc/wayside/pump/site.yaml", None)) == "/var/lib/wayside/pump"
