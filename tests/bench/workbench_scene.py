"""The peer's picture: both pial surfaces with the first map, in Connectome Workbench at 1024x1024."""
import h5py
import nibabel
import numpy
from nibabel.gifti import GiftiDataArray, GiftiImage, GiftiMetaData

from harness import run

STRUCTURES = {"lh": ("CortexLeft", "CORTEX_LEFT"), "rh": ("CortexRight", "CORTEX_RIGHT")}
ZOOM = 0.93


def value(kind, name, text):
    return f'<Object Type="{kind}" Name="{name}">{text}</Object>'


def record(kind, name, *members, version=1):
    return f'<Object Type="class" Class="{kind}" Name="{name}" Version="{version}">{"".join(members)}</Object>'


def array(kind, name, items):
    elements = "".join(f'<Element Index="{i}">{item}</Element>' for i, item in enumerate(items))
    return f'<ObjectArray Type="{kind}" Name="{name}" Length="{len(items)}">{elements}</ObjectArray>'


def scene_text():
    """One tab with the whole brain. Whatever a scene leaves out keeps Workbench's default."""
    files = [record("SpecFileDataFile", "specFileDataFile", value("enumeratedType", "dataFileType", kind),
                    value("enumeratedType", "structure", structure),
                    value("pathName", "fileName", f"{side}.{ending}.gii"), value("boolean", "selected", "true"))
             for kind, ending in (("SURFACE", "pial.surf"), ("METRIC", "map.func"))
             for side, (_, structure) in STRUCTURES.items()]
    overlays = [record("Overlay", "m_overlays", value("float", "m_opacity", 1), value("boolean", "m_enabled", "true"),
                       value("pathName", "selectedMapFileNameWithPath", f"{side}.map.func.gii"),
                       value("integer", "selectedMapIndex", 0)) for side in STRUCTURES]
    model = record("Model", "models", value("enumeratedType", "m_modelType", "MODEL_TYPE_WHOLE_BRAIN"),
                   array("class", "m_overlaySet", [record(
                       "OverlaySet", "modelOverlay[0]", value("integer", "tabIndex", 0),
                       record("OverlaySet", "overlaySet", array("class", "m_overlays", overlays)))]))
    brain = record("Brain", "m_brains", record("SpecFile", "specFile", array("class", "dataFilesArray", files)),
                   array("class", "models", [model]), array("class", "m_brainStructures", []),
                   array("class", "allCaretDataFiles_V2", []))
    from_left = [0, -1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 0, 0, 0, 0, 1]
    tab = record("BrowserTabContent", "m_browserTabs", value("integer", "m_tabNumber", 0),
                 value("enumeratedType", "m_selectedModelType", "MODEL_TYPE_WHOLE_BRAIN"),
                 record("ViewingTransformations", "m_viewingTransformation", value("float", "m_scaling", ZOOM),
                        array("float", "m_rotationMatrix", from_left)), version=7)
    window = record("BrowserWindowContent", "m_browserWindowContent", value("boolean", "m_validFlag", "true"),
                    value("integer", "m_sceneSelectedTabIndex", 0), array("integer", "m_sceneTabIndices", [0]),
                    version=2)
    session = record("SessionManager", "m_sessionManager", array("class", "m_brains", [brain]),
                     array("class", "m_browserTabs", [tab]),
                     f'<ObjectMap Type="class" Name="browserWindowContentMap"><Value Key="0">{window}</Value></ObjectMap>')
    return ('<?xml version="1.0" encoding="UTF-8"?><SceneFile Version="3"><SceneInfoDirectory>'
            '<SceneInfo Index="0"><Name>map</Name></SceneInfo></SceneInfoDirectory>'
            f'<Scene Index="0" Type="SCENE_TYPE_FULL"><Name>map</Name>{record("GuiManager", "guiManager", session)}'
            '</Scene></SceneFile>')


def write_inputs(bundle, folder):
    """Without compression, which Workbench reads fastest."""
    statistic = bundle["maps/0"]
    for side, (structure, _) in STRUCTURES.items():
        faces = GiftiDataArray(bundle[f"cortex/{side}/faces"][()].astype("i4"), "triangle", encoding="B64BIN")
        points = GiftiDataArray(bundle[f"cortex/{side}/pial/positions"][()], "pointset", encoding="B64BIN",
                                meta=GiftiMetaData(AnatomicalStructurePrimary=structure, GeometricType="Anatomical"))
        nibabel.save(GiftiImage(darrays=[points, faces]), folder / f"{side}.pial.surf.gii")
        values = GiftiDataArray(numpy.nan_to_num(statistic[f"on_cortex/{side}/values"][()]), encoding="B64BIN")
        nibabel.save(GiftiImage(meta=GiftiMetaData(AnatomicalStructurePrimary=structure), darrays=[values]),
                     folder / f"{side}.map.func.gii")
    (folder / "map.scene").write_text(scene_text())


def scene_command(bundle_path, folder):
    """Writes the inputs, and returns the command that draws them."""
    with h5py.File(bundle_path) as bundle:
        write_inputs(bundle, folder)
        low, high = float(bundle["maps/0/threshold"][()]), float(bundle["maps/0/range"][1])
    for side in STRUCTURES:
        run("wb_command", "-metric-palette", folder / f"{side}.map.func.gii", "MODE_USER_SCALE", "-palette-name", "FSL",
            "-pos-user", low, high, "-neg-user", -low, -high,
            "-thresholding", "THRESHOLD_TYPE_NORMAL", "THRESHOLD_TEST_SHOW_OUTSIDE", -low, low)
    return ["wb_command", "-show-scene", folder / "map.scene", 1, folder / "workbench.png", 1024, 1024]
