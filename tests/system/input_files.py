"""Small files of every input format, also in the shapes that nibabel will not write.

Nothing here is symmetric: a mirrored or shifted reading gives other numbers.
"""
import base64
import codecs
import gzip
import html
import struct
import zlib
from pathlib import Path

import nibabel
import numpy
import scipy.io
from nibabel.affines import apply_affine, from_matvec
from scipy.spatial.transform import Rotation

import phantom

TEMPLATES = Path("/usr/share/mricron/templates")

VALUES = (numpy.arange(60).reshape(3, 4, 5) * 7 % 61 + 1).astype(numpy.float32)
TURN = Rotation.from_euler("xyz", [12, -7, 20], degrees=True).as_matrix()
OBLIQUE = from_matvec(TURN @ numpy.diag([-2.0, 3, 2.5]), [11, -17, 23])
LIA = numpy.array([[-1.0, 0, 0], [0, 0, 1], [0, -1, 0]])


def integers(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def patch(path, offset, layout, *numbers):
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, offset, *numbers)
    path.write_bytes(data)
    return path


def written(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def as_people_save_it(text):
    yield text.encode()
    yield codecs.BOM_UTF8 + text.replace("\n", "\r\n\r\n").encode()
    yield text.replace("\n", "\r").encode("latin-1")
    yield text.replace("\n", "\r\n").encode("utf-16")
    yield text.rstrip().replace(" 1", "\xa01").encode("utf-16-be")


# ---- Images ----

def nifti(path, values=VALUES, affine=OBLIQUE, kind=nibabel.Nifti1Image, order="<", **fields):
    """The values and the fields are stored just as given."""
    header = kind.header_class(endianness=order)
    header.set_data_shape(values.shape)
    header.set_data_dtype(values.dtype)
    header.set_qform(affine, 1)
    header.set_sform(affine, 2)
    header["vox_offset"] = header.single_vox_offset if header.is_single else 0
    for name, value in fields.items():
        header[name] = value
    voxels = values.astype(values.dtype.newbyteorder(order)).tobytes("F")
    if header.is_single:
        start = (header.binaryblock + bytes(4)).ljust(int(header["vox_offset"]), b"\0")
        return written(path, start + voxels)
    written(path.with_suffix(".img"), voxels)
    return written(path, header.binaryblock)


def analyze(path, values=VALUES, order="<", **fields):
    header = nibabel.Spm2AnalyzeHeader(endianness=order)
    header.set_data_shape(values.shape)
    header.set_data_dtype(values.dtype)
    header["pixdim"][1:4] = 2, 3, 4
    for name, value in fields.items():
        header[name] = value
    written(path.with_suffix(".img"), values.astype(values.dtype.newbyteorder(order)).tobytes("F"))
    return written(path, header.binaryblock)


def counting_from_one(affine):
    return affine @ from_matvec(numpy.eye(3), [-1, -1, -1])


def mgh(path, values=VALUES, affine=OBLIQUE, trailer=b""):
    header = nibabel.MGHImage(values.astype(numpy.float32), affine).header
    header["type"] = {"uint8": 0, "int32": 1, "float32": 3, "int16": 4,
                      "uint16": 10}[values.dtype.name]
    voxels = values.astype(values.dtype.newbyteorder(">")).tobytes("F")
    return written(path, header.binaryblock[:90].ljust(284, b"\0") + voxels + trailer)


def gzipped(path, name=None):
    target = written(path.with_name(name or path.name + ".gz"),
                     gzip.compress(path.read_bytes(), mtime=0))
    if target != path:
        path.unlink()
    return target


# ---- Surfaces ----

def blob(vertices=40):
    """Positions in tkregister space, and faces."""
    directions, faces = phantom.unit_sphere(vertices)
    return (directions * [20, 40, 30] + [-25, 6, 9]).round(2), faces


def geometry_lines(shape, affine, valid="1  # volume info valid"):
    sizes = numpy.linalg.norm(affine[:3, :3], axis=0)
    rows = {"volume": shape, "voxelsize": sizes,
            **dict(zip(("xras  ", "yras  ", "zras  "), (affine[:3, :3] / sizes).T)),
            "cras  ": apply_affine(affine, numpy.divide(shape, 2))}
    return f"valid = {valid}\nfilename = /a folder/orig.mgz\n" + "".join(
        f"{key} = {' '.join(map(str, numbers))}\n" for key, numbers in rows.items())


def tkr_from_voxel(shape, affine):
    return nibabel.MGHImage(numpy.zeros(shape, numpy.uint8), affine).header.get_vox2ras_tkr()


# An oblique anatomy of unequal sides, where adding c_ras alone is wrong.
CONFORMED = (101, 90, 120), from_matvec(TURN @ LIA @ numpy.diag([1.5, 2, 1.25]), [70, -80, 60])
SCANNER_FROM_TKR = CONFORMED[1] @ numpy.linalg.inv(tkr_from_voxel(*CONFORMED))
GEOMETRY_TAG = integers(20) + geometry_lines(*CONFORMED).encode()
USUAL_TRAILER = integers(2, 0) + GEOMETRY_TAG


def long_tag(number, payload):
    return struct.pack(">iq", number, len(payload)) + payload


def triangles(positions, faces, trailer=USUAL_TRAILER, creator=b"created by a test\n\n"):
    return (b"\xff\xff\xfe" + creator + integers(len(positions), len(faces))
            + positions.astype(">f4").tobytes() + faces.astype(">i4").tobytes() + trailer)


def quads(positions, corners, short, trailer=USUAL_TRAILER):
    def three_bytes(numbers):
        return b"".join(int(number).to_bytes(3, "big") for number in numbers)
    stored = (positions * 100).round().astype(">i2") if short else positions.astype(">f4")
    return (three_bytes([0xffffff if short else 0xfffffd, len(positions), len(corners)])
            + stored.tobytes() + three_bytes(corners.ravel()) + trailer)


def color_table(entries, version=2):
    """From {index: (name, colour)}."""
    def text(words):
        return integers(len(words) + 1) + words.encode() + b"\0"
    start = (integers(-2, max(entries) + 2, 0, len(entries)) if version == 2
             else integers(len(entries)) + text("colors.txt"))
    return integers(1) + start + b"".join(
        (integers(index) if version == 2 else b"") + text(name) + integers(*color, 0)
        for index, (name, color) in entries.items())


def packed(color):
    return color[0] + 256 * color[1] + 65536 * color[2]


def annot(values, table):
    """The vertices stand in reverse, which their numbers make up for."""
    pairs = numpy.column_stack([numpy.arange(len(values)), values])[::-1]
    return integers(len(values)) + pairs.astype(">i4").tobytes() + table


ENCODINGS = ["ASCII", "Base64Binary", "GZipBase64Binary", "ExternalFileBinary"]


def gifti_array(path, intent, values, inside="", encoding="GZipBase64Binary", by_columns=False,
                big=False):
    flat = values.ravel("F" if by_columns else "C")
    raw = flat.astype(values.dtype.newbyteorder(">" if big else "<")).tobytes()
    external = f"{path.stem}.{intent}.dat"
    if encoding == "ExternalFileBinary":
        written(path.with_name(external), bytes(5) + raw)
    data = {"ASCII": " ".join(map(str, flat)), "Base64Binary": base64.encodebytes(raw).decode(),
            "GZipBase64Binary": base64.b64encode(zlib.compress(raw)).decode()}.get(encoding, "")
    sizes = " ".join(f'Dim{axis}="{size}"' for axis, size in enumerate(values.shape))
    return (f'<DataArray Intent="NIFTI_INTENT_{intent}" DataType="NIFTI_TYPE_{values.dtype.name.upper()}" '
            f'ArrayIndexingOrder="{"Column" if by_columns else "Row"}MajorOrder" '
            f'Dimensionality="{values.ndim}" {sizes} Encoding="{encoding}" '
            f'Endian="{"Big" if big else "Little"}Endian" ExternalFileName="{external}" '
            f'ExternalFileOffset="5">{inside}<Data>{data}</Data></DataArray>\n')


def gifti(path, *parts):
    return written(path,
                   f'<?xml version="1.0" encoding="UTF-8"?>\n<GIFTI Version="1.0">\n{"".join(parts)}</GIFTI>\n')


def gifti_space(space, with_geometry=True):
    """What mris_convert puts in a point set."""
    shape, affine = CONFORMED
    sizes = numpy.linalg.norm(affine[:3, :3], axis=0)
    vectors = [*(affine[:3, :3] / sizes).T, apply_affine(affine, numpy.divide(shape, 2))]
    keys = dict(zip(["Width", "Height", "Depth", "Xsize", "Ysize", "Zsize"], [*shape, *sizes]))
    for name, vector in zip("XYZC", vectors if with_geometry else []):
        keys.update(zip([f"{name}_{axis}" for axis in "RAS"], vector))
    items = "".join(f"<MD><Name><![CDATA[VolGeom{key}]]></Name><Value>{value}</Value></MD>"
                    for key, value in keys.items())
    return (f"<MetaData>{items}</MetaData><CoordinateSystemTransformMatrix><DataSpace>NIFTI_XFORM_{space}</DataSpace>"
            f"<MatrixData>{matrix_lines(OBLIQUE)}</MatrixData></CoordinateSystemTransformMatrix>")


def gifti_surface(path, positions, faces, inside="", **storage):
    """Triangles first, as in SPM's."""
    return gifti(path, gifti_array(path, "TRIANGLE", faces.astype(numpy.int32), **storage),
                 gifti_array(path, "POINTSET", positions.astype(numpy.float32), inside, **storage))


def gifti_labels(path, keys, entries, **storage):
    table = "".join(
        f'<Label Key="{key}" Red="{red / 255}" Green="{green / 255}" Blue="{blue / 255}">{name}</Label>'
                    for key, (name, (red, green, blue)) in entries.items())
    return gifti(path, f"<LabelTable>{table}</LabelTable>",
                 gifti_array(path, "LABEL", keys.astype(numpy.int32), **storage))


# ---- Transforms ----

def matrix_lines(matrix):
    return "".join(" ".join(f"{number:.12e}" for number in row) + "\n" for row in matrix)


def lta(target_from_source, source, target, kind=1):
    """`source` and `target` are each a shape and an affine."""
    matrix = target_from_source if kind else numpy.linalg.inv(
        target[1]) @ target_from_source @ source[1]
    return (f"# transform file a.lta\ntype      = {kind} # a comment\nnxforms   = 1\nmean      = 0.0 0.0 0.0\n"
            f"sigma     = 1.0000\n1 4 4\n{matrix_lines(matrix)}src volume info\n{geometry_lines(*source)}"
            f"dst volume info\n{geometry_lines(*target)}subject someone\nfscale 0.15\n")


def register_dat(anatomy_from_image, image, anatomy):
    matrix = (tkr_from_voxel(*image) @ numpy.linalg.inv(anatomy_from_image @ image[1])
              @ anatomy[1] @ numpy.linalg.inv(tkr_from_voxel(*anatomy)))
    return f"someone\n3.0\n3.0\n0.15\n{matrix_lines(matrix)}round\n"


def xfm(matrix):
    return ("MNI Transform File\n% a comment\n\nTransform_Type = Linear;\nLinear_Transform =\n"
            f"{matrix_lines(matrix[:3]).rstrip()};\n")


# ---- Name lists: each calls 1, 2 and 101 by NAMES ----

NAMES = {1: "Précentral_L", 2: "Précentral_R", 101: "Vermis_3"}


def rows(pattern):
    return "".join(pattern.format(id=number, name=name, before=number - 1) + "\n"
                   for number, name in sorted(NAMES.items(), key=str))


NAME_LISTS = {
    "mricron.txt": rows("{id} {name} 200{id}"),
    "tabs.txt": "0\tUnclassified\n\n" + rows("{id}\t{name}"),
    "freesurfer.txt": "#No. Label Name:   R G B A\n\n" + rows("{id}  \t{name}   10 20  {id} 0"),
    "snap.txt": "# IDX -R- -G- -B- -A-- VIS MSH LABEL\n" + rows('  {id} 10 20 {id} 1 1 1 "{name}"'),
    "dseg.tsv": "name\tabbreviation\tindex\tmapping\n" + rows("{name}\t\t{id}\tn/a"),
    "sheet.csv": "My atlas;\n;\nIndex;Name\n" + rows('{id};"{name}"'),
    "bare.csv": rows("{id},{name}"),
    "code first.txt": rows("F{id}G\t{name}\t{id}"),
    "number last.txt": rows("{name} {id}"),
    "color first.csv": "color,ROI Name,roi_id\n" + rows("#ff0010,{name},{id}"),
    "workbench.txt": rows("{name}\n{id} 10 20 {id} 255"),
    "workbench.xml": '<CaretExtension><VolumeInformation Index="0"><LabelTable>\n'
                     + rows('<Label Key="{id}" Red="1" Green="0.2" Blue="0"><![CDATA[{name}]]></Label>')
                     + "</LabelTable></VolumeInformation></CaretExtension>\n",
    "afni.niml.lt": '<VALUE_LABEL_DTABLE\n ni_type="2*String"\n ni_dimen="3" >\n'
                    + rows('"{id}" "{name}"') + "</VALUE_LABEL_DTABLE>\n",
    "afni points.niml": "<atlas_point_list>\n"
                        + rows('<ATLAS_POINT\n STRUCT="{name}"\n VAL="{id}"\n OKEY="9" />')
                        + "</atlas_point_list>\n",
    "spm.xml": '<?xml version="1.0" encoding="ISO-8859-1"?>\n<atlas><data>\n'
               + rows("<label><index>{id}</index><name>{name}</name></label>")
    + "</data></atlas>\n",
    "fsl.xml": "<atlas><header><type>Probabilistic</type></header><data>\n"
               + rows('<label index="{before}" x="1">{name}</label>') + "</data></atlas>\n",
}


def afni_attribute(name, text, piece=40):
    """A header's extension in which AFNI has cut a long text into pieces."""
    pieces = [html.escape(text[at:at + piece]).replace("\n", "&#x0a;") for at in range(0, len(text), piece)]
    quoted = "".join(f' "{piece}"\n' for piece in pieces)
    return ("<?xml version='1.0' ?>\n<AFNI_attributes ni_form=\"ni_group\" >\n"
            f'<AFNI_atr ni_type="String" ni_dimen="{len(pieces)}" atr_name="{name}" >\n{quoted}</AFNI_atr>\n'
            "</AFNI_attributes>\n")


def extended(path, code, text, values, affine=OBLIQUE):
    """A NIfTI image with one extension."""
    image = nibabel.Nifti1Image(values, affine)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(code, text.encode()))
    image.to_filename(path)
    return path


LABELS = numpy.select([VALUES < 15, VALUES < 25, VALUES < 50], list(NAMES)).astype(numpy.uint8)
PARCELS = {0: ("unknown", (25, 5, 25)), 1: ("cuneus", (220, 20, 100)),
           2: ("insula", (255, 192, 32))}


# ---- One of each ----

def write_samples(folder):
    """Returns the files of each fuzz target, which also go in a folder of its name."""
    def at(target, name):
        (folder / target).mkdir(parents=True, exist_ok=True)
        return folder / target / name

    positions, faces = blob(12)
    keys = numpy.arange(len(positions)) % len(PARCELS)
    colors = [packed(PARCELS[key][1]) for key in keys]
    moved, image = from_matvec(TURN, [1, 2, 3]), (VALUES.shape, OBLIQUE)
    for version in "45":
        scipy.io.savemat(at("sidecar", f"level{version}.mat"), {"M": OBLIQUE, "mat": OBLIQUE},
                         format=version)
    scipy.io.savemat(at("sidecar", "level7.mat"), {"mat": OBLIQUE}, do_compression=True)
    return {
        "image": [nifti(at("image", "one.nii"), VALUES.astype(numpy.int16), scl_slope=2),
                  nifti(at("image", "two.nii"), kind=nibabel.Nifti2Image, order=">", sform_code=0),
                  gzipped(nifti(at("image", "packed.nii"))),
                  analyze(at("image", "old.hdr"), VALUES.astype(numpy.uint8)),
                  mgh(at("image", "table.mgh"), LABELS, trailer=bytes(20) + color_table(PARCELS))],
        "sidecar": [at("sidecar", f"level{version}.mat") for version in "457"],
        "surface": [written(at("surface", "lh.triangles"), triangles(positions, faces)),
                    written(at("surface", "lh.quads"),
                            quads(positions, faces[:, [0, 1, 2, 2]], True)),
                    *(gifti_surface(at("surface", f"{encoding}.gii"), positions, faces,
                                    gifti_space("UNKNOWN"), encoding=encoding)
                      for encoding in ENCODINGS)],
        "surface_labels": [*(written(at("surface_labels", f"{version}.annot"),
                                     annot(colors, color_table(PARCELS, version)))
                             for version in (1, 2)),
                           gifti_labels(at("surface_labels", "label.gii"), keys, PARCELS,
                                        encoding="Base64Binary")],
        "transform": [written(at("transform", "voxels.lta"), lta(moved, image, CONFORMED, kind=0)),
                      written(at("transform", "register.dat"),
                              register_dat(moved, image, CONFORMED)),
                      written(at("transform", "linear.xfm"), xfm(moved))],
        "name_list": [written(at("name_list", name), text) for name, text in NAME_LISTS.items()],
    }
