"""A made-up SPM analysis, with its SPM.mat in each of MATLAB's formats."""
import h5py
import numpy
import scipy.io
from nibabel.affines import from_matvec


def spm_structure(shape, affine, search_voxels, resels, fwhm, error_degrees, contrasts):
    """`contrasts` has a name, a statistic and a numerator's degrees of freedom for each."""
    rows = [dict(name=name, STAT=statistic, c=numpy.eye(2), eidf=float(degrees),
                 Vspm=dict(fname=f"C:\\Users\\someone\\spm{statistic}_{number:04}.img", dim=numpy.array(shape, float)))
            for number, (name, statistic, degrees) in enumerate(contrasts, 1)]
    volume = dict(XYZ=numpy.ones((3, 50)), M=affine @ from_matvec(numpy.eye(3), [-1, -1, -1]),
                  DIM=numpy.array(shape, "u1"), FWHM=numpy.array(fwhm, float), R=numpy.array(resels, float),
                  S=float(search_voxels))
    return dict(swd="/home/someone/study", xX=dict(X=numpy.eye(3), erdf=float(error_degrees)), xVol=volume, xCon=rows)


def as_records(rows):
    if not rows:
        return numpy.zeros((0, 0))
    return numpy.array([tuple(row.values()) for row in rows], [(key, object) for key in rows[0]])


def put_hdf5(group, name, value):
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, dict):
        item = group.create_group(name)
        for key, member in value.items():
            put_hdf5(item, key, member)
    elif isinstance(value, list) and value:
        item, heap = group.create_group(name), group.file.require_group("#refs#")
        for key in value[0]:
            item.create_dataset(key, data=[[put_hdf5(heap, str(len(heap)), row[key]).ref] for row in value],
                                dtype=h5py.ref_dtype)
    elif isinstance(value, list):
        item = group.create_dataset(name, data=numpy.zeros(2, "u8"))
        item.attrs["MATLAB_empty"] = 1
    else:
        is_text = isinstance(value, str)
        numbers = numpy.frombuffer(value.encode("utf-16-le"), "u2") if is_text else value
        item = group.create_dataset(name, data=numpy.atleast_2d(numbers).T)
        item.attrs["MATLAB_class"] = numpy.bytes_("char" if is_text else "double")
    return item


def write_spm_mat(path, structure, version="6"):
    if version == "7.3":
        with h5py.File(path, "w", userblock_size=512) as file:
            put_hdf5(file, "SPM", structure)
        with open(path, "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    else:
        scipy.io.savemat(path, {"before": numpy.eye(2), "SPM": {**structure, "xCon": as_records(structure["xCon"])}},
                         do_compression=version == "7")
    return path
