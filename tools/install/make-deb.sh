#!/bin/sh
# Makes a Debian package of what `make install` has put under WORK/debian/sulcus.
# Usage: make-deb.sh WORK VERSION MAINTAINER FOLDER
set -eu
version=$2 maintainer=$3 folder=$(realpath "$4") tools=$(realpath "$(dirname "$0")")
cd "$1"
root=debian/sulcus

strip "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man1/*.1
sh "$tools/add-notices.sh" "$root/usr/share/doc/sulcus"

mkdir -p "$root/DEBIAN"
echo 'Source: sulcus' > debian/control # dpkg-shlibdeps works only in a source tree
linked=$(dpkg-shlibdeps -O "$root"/usr/bin/*)
size=$(du -sk --apparent-size "$root/usr" | cut -f 1)

# OpenGL, its driver and cairo are loaded at run time, so dpkg-shlibdeps does not see them.
cat > "$root/DEBIAN/control" <<END
Package: sulcus
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $size
Depends: ${linked#shlibs:Depends=}, libgl1, libgl1-mesa-dri, libcairo2, mricron-data
Suggests: bash-completion, python3-h5py, slurm-client
Section: science
Priority: optional
Description: brain viewer for FreeSurfer, SPM, atlases and tracts
 sulcus-bake turns a subject and its results into one HDF5 bundle, for one
 subject or for a cohort. sulcus-view opens a bundle at once and draws it, in a
 window or to a file, with or without a GPU.
END
(cd "$root" && find usr -type f | sort | xargs md5sum > DEBIAN/md5sums)
chmod -R u=rwX,go=rX "$root"
dpkg-deb --root-owner-group --build "$root" "$folder"
