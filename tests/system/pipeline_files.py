"""Writes files as AFNI, ITK and FSL do."""
import gzip

import h5py
import nibabel
import numpy
import scipy.io

LPS = numpy.diag([-1.0, -1, 1, 1])


def afni_attribute(name, value):
    if isinstance(value, str):
        return f"\ntype = string-attribute\nname = {name}\ncount = {len(value) + 1}\n'{value}~\n"
    kind = "integer" if all(isinstance(number, int) for number in value) else "float"
    return f"\ntype  = {kind}-attribute\nname  = {name}\ncount = {len(value)}\n {' '.join(map(str, value))}\n"


def write_afni(stem, volumes, affine, order="<", packed=False, **more):
    """Volumes of their own types, on a grid whose axes are the world's in some order."""
    dicom = LPS @ affine
    along = [int(numpy.abs(dicom[:3, axis]).argmax()) for axis in range(3)]
    delta = [float(dicom[row, axis]) for axis, row in enumerate(along)]
    attributes = {
        "TYPESTRING": "3DIM_HEAD_FUNC", "SCENE_DATA": [2 * ("+tlrc" in stem.name), 11, 1],
        "ORIENT_SPECIFIC": [[(0, 1), (3, 2), (4, 5)][row][step < 0] for row, step in zip(along, delta)],
        "ORIGIN": [float(dicom[row, 3]) for row in along], "DELTA": delta,
        "DATASET_RANK": [3, len(volumes)], "DATASET_DIMENSIONS": list(volumes[0].shape),
        "BRICK_TYPES": [{"uint8": 0, "int16": 1, "float32": 3}[volume.dtype.name] for volume in volumes],
        "BYTEORDER_STRING": "LSB_FIRST" if order == "<" else "MSB_FIRST", **more}
    head = stem.with_name(stem.name + ".HEAD")
    head.write_text("".join(afni_attribute(*each) for each in attributes.items()), encoding="utf-8")
    data = b"".join(volume.astype(volume.dtype.newbyteorder(order)).tobytes("F") for volume in volumes)
    stem.with_name(stem.name + ".BRIK" + ".gz" * packed).write_bytes(gzip.compress(data) if packed else data)
    return head


def itk_affine(of_points, center=(7.0, -11, 5)):
    """A step of ITK's, from a matrix that takes RAS points."""
    lps = LPS @ of_points @ LPS
    shift = lps[:3, 3] - center + lps[:3, :3] @ center
    return "AffineTransform_float_3_3", [*lps[:3, :3].ravel(), *shift], list(center)


def itk_field(shifts, affine):
    """The same from RAS shifts [I, J, K, 3]."""
    lps = LPS @ affine
    spacing = numpy.linalg.norm(lps[:3, :3], axis=0)
    return ("DisplacementFieldTransform_float_3_3", (shifts * (-1, -1, 1)).transpose(2, 1, 0, 3).ravel(),
            [*shifts.shape[:3], *lps[:3, 3], *spacing, *(lps[:3, :3] / spacing).ravel()])


def write_itk(path, *steps, spelling="Transform"):
    """A point goes through the last step first."""
    if path.suffix == ".txt":
        kind, parameters, fixed = steps[0]
        path.write_text(f"#Insight Transform File V1.0\n#Transform 0\nTransform: {kind}\nParameters: "
                        f"{' '.join(map(str, parameters))}\nFixedParameters: {' '.join(map(str, fixed))}\n")
        return path
    if path.suffix == ".mat":
        kind, parameters, fixed = steps[0]
        scipy.io.savemat(path, {kind: numpy.float32(parameters), "fixed": numpy.float32(fixed)}, format="4", oned_as="column")
        return path
    with h5py.File(path, "w") as file:
        for number, (kind, parameters, fixed) in enumerate([("CompositeTransform_float_3_3", [], []), *steps]):
            group = file.create_group(f"TransformGroup/{number}")
            group.create_dataset("TransformType", data=[kind], dtype=h5py.string_dtype("ascii"))
            if number:
                group[f"{spelling}Parameters"] = numpy.array(parameters, "f4")
                group[f"{spelling}FixedParameters"] = numpy.array(fixed, "f8")
    return path


def write_flirt(path, reference_from_input, source, reference):
    """For two images' paths."""
    def scaled_from_world(image):
        scaled = numpy.diag([*image.header.get_zooms()[:3], 1.0])
        if numpy.linalg.det(image.affine) > 0:
            scaled[0] = -scaled[0, 0], 0, 0, scaled[0, 0] * (image.shape[0] - 1)
        return scaled @ numpy.linalg.inv(image.affine)
    source, reference = (scaled_from_world(nibabel.load(each)) for each in (source, reference))
    numpy.savetxt(path, reference @ reference_from_input @ numpy.linalg.inv(source))
    return path
