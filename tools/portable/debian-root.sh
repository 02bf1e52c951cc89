#!/bin/sh
# Makes a small Debian in FOLDER: the first of the SUITES that this machine's package source has.
# Usage: debian-root.sh FOLDER 'SUITE...' [PACKAGE...]
set -eu
folder=$1 suites=$2
shift 2
packages=$(echo "$*" | tr ' ' ,)

# shellcheck disable=SC2016  # apt fills it in
source=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
[ -n "$source" ] || { echo "apt knows no source of Debian's packages; run 'apt-get update'" >&2; exit 1; }

# What debootstrap mounts is gone with its namespace, even if it is interrupted.
mkdir -p "$(dirname "$folder")"
for suite in $suites; do
    rm -rf "$folder.partial"
    if unshare --mount debootstrap --variant=minbase ${packages:+"--include=$packages"} \
        "$suite" "$folder.partial" "$source" > "$folder.log" 2>&1; then
        mv "$folder.partial" "$folder"
        exit 0
    fi
    grep -q 'Failed getting release file' "$folder.log" || break
done
echo "$folder: debootstrap failed; $folder.log says why" >&2
exit 1
