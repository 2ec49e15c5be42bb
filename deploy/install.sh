#!/bin/sh
# Installs wayside as a systemd service. Running it again upgrades wayside, and leaves sites and state alone.
set -eu

usage() {
    cat <<'END'
usage: install.sh [--root DIR] [--package WHEEL] [--site SITE] [--name NAME]

  --root DIR       install under DIR, as into an image, and leave the running system alone
  --package WHEEL  install this wheel or source tree (default: the tree that holds this script)
  --site SITE      also copy this site, with its I/O map, to /etc/wayside/NAME
  --name NAME      the site's name under systemd (default: its folder's name)

Each installed site is allowed the serial ports of its I/O map, as by `wayside ports SITE --install`.
It starts nothing. Set PYTHON to choose the interpreter, and pip's own variables to install offline.
END
}

fail() {
    echo "error: $1" >&2
    exit 2
}

here=$(cd "$(dirname "$0")" && pwd)
tree=$(dirname "$here")
python=${PYTHON:-python3}
root='' package=$tree site='' name=''
while [ $# -gt 0 ]; do
    case $1 in
    -h | --help) usage && exit 0 ;;
    --root | --package | --site | --name) [ -n "${2:-}" ] || fail "$1 needs a value" ;;
    *) usage >&2 && fail "unknown argument $1" ;;
    esac
    case $1 in
    --root) root=$(realpath -m -- "$2") ;;
    --package) package=$(realpath -m -- "$2") ;;
    --site) site=$2 ;;
    --name) name=$2 ;;
    esac
    shift 2
done
root=${root%/}

[ -n "$root" ] || [ "$(id -u)" = 0 ] || fail "run this as root, or give --root DIR"
[ -e "$package" ] || fail "there is no $package"
"$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "wayside needs Python 3.11 or newer with its venv module (Debian: apt install python3-venv)"
[ -n "$site" ] || [ -z "$name" ] || fail "--name needs --site"
if [ -n "$site" ]; then
    folder=$site
    [ ! -f "$site" ] || folder=$(dirname -- "$site")
    name=${name:-$(basename -- "$(realpath -m -- "$folder")")}
    case $name in
    '' | [!A-Za-z0-9]* | *[!A-Za-z0-9_-]*) fail "'$name' cannot name a service: give --name, in letters, digits, _ and -" ;;
    esac
    [ ! -e "$root/etc/wayside/$name" ] || fail "$root/etc/wayside/$name exists: edit it there, or leave out --site"
fi

umask 022
prefix=$root/opt/wayside
"$python" -m venv "$prefix"
pip="$prefix/bin/python"
set -- install --quiet --disable-pip-version-check
[ ! -f "$tree/constraints.txt" ] || set -- "$@" --constraint "$tree/constraints.txt"
"$pip" -m pip "$@" "$package"
# pip passes over a wheel whose version is installed already, whatever it holds.
[ -d "$package" ] || "$pip" -m pip "$@" --force-reinstall --no-deps "$package"
# A site runs without the prover, so a machine that has no build of it is no reason to stop.
"$pip" -m pip "$@" "${package}[prove]" ||
    echo "warning: the prover could not be installed, so 'wayside reload --check' will refuse" >&2

if [ -n "$site" ]; then
    "$prefix/bin/python" -m wayside check "$site" >/dev/null
    "$prefix/bin/python" -m wayside new "$root/etc/wayside/$name" --from "$site" >/dev/null
fi

# The launcher that pip wrote names the interpreter by its path under --root.
printf '#!/opt/wayside/bin/python\nfrom wayside.__main__ import main\n\nmain()\n' >"$prefix/bin/wayside"
mkdir -p "$root/etc/wayside" "$root/etc/systemd/system" "$root/etc/sysusers.d" "$root/usr/local/bin"
ln -sf /opt/wayside/bin/wayside "$root/usr/local/bin/wayside"
install -m 644 "$here/wayside@.service" "$root/etc/systemd/system/"
install -m 644 "$here/wayside.sysusers" "$root/etc/sysusers.d/wayside.conf"

if [ -z "$root" ]; then
    systemd-sysusers /etc/sysusers.d/wayside.conf
    [ -z "$site" ] || install -d -m 755 /var/lib/wayside
    [ -z "$site" ] || install -d -o wayside -g wayside -m 700 "/var/lib/wayside/$name"
    systemctl daemon-reload
fi

# After the user exists, for udev. A site whose map does not load keeps the ports that it has.
for installed in "$root"/etc/wayside/*/site.yaml; do
    [ ! -f "$installed" ] || "$prefix/bin/python" -m wayside ports "$installed" --install ||
        echo "warning: mend that, then run: wayside ports /etc/wayside/$(basename "$(dirname "$installed")") --install" >&2
done

echo "wayside is installed in $prefix."
[ -n "$site" ] || echo "Put a site in /etc/wayside/NAME: wayside new /etc/wayside/NAME --from SITE"
echo "Start it, now and at every boot: systemctl enable --now wayside@${name:-NAME}"
echo "A site that is running already keeps the old version until you restart it."
