"""Changes a bundle as a careless or hostile site might, with checksums that still hold."""
import contextlib
import ctypes
import shutil

import h5py
import numpy

XXH3 = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
XXH3.argtypes = ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64
XXH3.restype = ctypes.c_uint64


def xxh3(data, seed=0):
    return XXH3(data, len(data), seed)


def checksum(dataset, piece, values):
    """As docs/bundle.md defines it."""
    kind = "text" if dataset.dtype.kind == "S" else dataset.dtype.name
    heading = [dataset.name, kind, ",".join(map(str, dataset.shape)),
               dataset.attrs["unit"].decode(), dataset.attrs["meaning"].decode(), str(piece)]
    return xxh3(numpy.array(values, dataset.dtype).tobytes(), xxh3("\n".join(heading).encode()))


def datasets(file):
    found = []
    file.visititems(lambda _, item: found.append(item) if isinstance(item, h5py.Dataset) else None)
    return found


def replace(file, path, values, **storage):
    """Puts other values, of any type and shape, under a right checksum."""
    attributes = {name: numpy.bytes_(file[path].attrs[name]) for name in ("unit", "meaning")}
    del file[path]
    dataset = file.create_dataset(path, data=values, **storage)
    dataset.attrs.update(attributes)
    dataset.attrs["xxh3"] = numpy.uint64(checksum(dataset, 0, values))


@contextlib.contextmanager
def edited(bundle, copy):
    shutil.copyfile(bundle, copy)
    with h5py.File(copy, "r+") as file:
        yield file
