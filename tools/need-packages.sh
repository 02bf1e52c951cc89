#!/bin/sh
# Installs the Debian packages that tools/packages/LIST.txt names and this machine lacks.
# Usage: need-packages.sh LIST...
# shellcheck disable=SC2086  # the lists of packages are split into words on purpose
set -eu

wanted=$(for list in "$@"; do sed 's/#.*//' "$(dirname "$0")/packages/$list.txt"; done)
if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so these packages' equivalents are taken to be installed:" $wanted >&2
    exit 0
fi

missing=
for package in $wanted; do
    status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
    case $status in installed*) ;; *) missing="$missing $package" ;; esac
done
[ -n "$missing" ] || exit 0

echo "Installing missing Debian packages:$missing" >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
