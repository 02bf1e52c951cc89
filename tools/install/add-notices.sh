#!/bin/sh
# Puts in DOCS/notices the notice of each Debian package that DOCS/copyright names, and of each
# further PACKAGE, and lists them all at the end of that file.
# Usage: add-notices.sh DOCS [PACKAGE...]
set -eu
docs=$1
shift

# What only the web viewer holds is not there without it.
[ -f "$docs/../../sulcus/page.html" ] || absent=emscripten
named=$(sed -n 's/^ *Debian: //p' "$docs/copyright" | grep -vx "${absent:-}")

mkdir -p "$docs/notices"
cat >> "$docs/copyright" <<END

This copy holds parts of the Debian packages below, unchanged. The notice of each is in
notices/PACKAGE. Its source code is the Debian source package that is named after it.

END
# shellcheck disable=SC2086,SC2016  # the names are split into words; dpkg-query fills in the fields
for package in $(printf '%s\n' $named "$@" | sort -u); do
    cp "/usr/share/doc/$package/copyright" "$docs/notices/$package"
    dpkg-query -W -f '  ${Package;-28}${source:Package} ${source:Version}\n' "$package" | head -n 1
done >> "$docs/copyright"
