//! Formats that flypath knows of and does not read, so that a file in one is refused by that format's name.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// More than any signature.
const HEAD_BYTES: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Scene,
    Cloud,
    Splats,
    Camera,
    Files,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Foreign {
    pub name: &'static str,
    pub holds: Holds,
    endings: &'static str,
    /// How its files start.
    signatures: &'static [&'static [u8]],
}

const fn known(
    name: &'static str,
    holds: Holds,
    endings: &'static str,
    signatures: &'static [&'static [u8]],
) -> Foreign {
    Foreign { name, holds, endings, signatures }
}

const KNOWN: &[Foreign] = &[
    known("ifcXML", Holds::Scene, "ifcxml", &[]),
    known("STEP", Holds::Scene, "step stp", &[b"ISO-10303-21"]),
    known("IGES", Holds::Scene, "iges igs", &[]),
    known("Alembic", Holds::Scene, "abc", &[b"Ogawa"]),
    known("Blender", Holds::Scene, "blend", &[b"BLENDER-v", b"BLENDER17-"]),
    known("SketchUp", Holds::Scene, "skp", &[]),
    known("Rhino", Holds::Scene, "3dm", &[b"3D Geometry File Format"]),
    known("Revit", Holds::Scene, "rvt rfa", &[]),
    known("Archicad", Holds::Scene, "pln", &[]),
    known("Navisworks", Holds::Scene, "nwd nwc", &[]),
    known("AutoCAD", Holds::Scene, "dwg dxf", &[]),
    known("3ds Max", Holds::Scene, "3ds max", &[]),
    known("Maya", Holds::Scene, "ma mb", &[b"//Maya ASCII"]),
    known("Cinema 4D", Holds::Scene, "c4d", &[]),
    known("3MF", Holds::Scene, "3mf", &[]),
    known("VRML or X3D", Holds::Scene, "wrl x3d", &[b"#VRML"]),
    known("OFF", Holds::Scene, "off", &[]),
    known("VTK", Holds::Scene, "vtk vtp vtu", &[b"# vtk DataFile"]),
    known("3D Tiles", Holds::Scene, "b3dm i3dm pnts", &[]),
    known("bare Draco", Holds::Scene, "drc", &[b"DRACO\x02"]),
    known("Leica PTX", Holds::Cloud, "ptx", &[]),
    known("PCD", Holds::Cloud, "pcd", &[b"# .PCD v"]),
    known("ReCap", Holds::Cloud, "rcp rcs", &[]),
    known("KSPLAT", Holds::Splats, "ksplat", &[]),
    known("XGRIDS LCC", Holds::Splats, "lcc", &[]),
    known("HLAE camera", Holds::Camera, "", &[b"advancedfx Cam"]),
    known("BVH", Holds::Camera, "bvh", &[]),
    known("Google Earth Studio", Holds::Camera, "esp", &[]),
    known("Bundler", Holds::Camera, "", &[b"# Bundle file"]),
    known("VisualSFM", Holds::Camera, "nvm", &[b"NVM_V3"]),
    known("ROS bag", Holds::Camera, "bag mcap", &[b"#ROSBAG"]),
    known("Excel", Holds::Camera, "xlsx xls", &[]),
    known("ZIP", Holds::Files, "zip", &[b"PK\x03\x04"]),
    known("gzip", Holds::Files, "gz", &[b"\x1f\x8b\x08"]),
    known("7-Zip or RAR", Holds::Files, "7z rar", &[]),
];

impl Foreign {
    pub fn by_ending(path: &Path) -> Option<Self> {
        let ending = crate::files::ending(path);
        KNOWN.iter().copied().find(|format| format.endings.split_whitespace().any(|known| known == ending))
    }

    /// By the file's ending, or else by how it starts. Ask only once reading has failed: a title can look like anything.
    pub fn of(path: &Path) -> Option<Self> {
        // Opening a pipe would wait for its other end.
        let file = path.is_file().then(|| File::open(path).ok())??;
        Self::by_ending(path).or_else(|| {
            let mut head = Vec::new();
            file.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
            let is_there = |signature: &&[u8]| head.starts_with(signature);
            // Formats that are read may be STEP, ZIP or gzip inside.
            let is_container =
                ["ifc", "ifczip", "usdz", "kmz", "sog", "spz"].contains(&crate::files::ending(path).as_str());
            KNOWN.iter().copied().find(|format| !is_container && format.signatures.iter().any(is_there))
        })
    }

    /// Why the file is not read, and what to do.
    pub fn refusal(self) -> String {
        let remedy = match self.holds {
            Holds::Scene => "export glTF, IFC or FBX from the program that made it",
            Holds::Cloud => "convert it to E57, LAZ or PLY",
            Holds::Splats => "convert it to PLY, SOG or SPZ",
            Holds::Camera => "export the camera as glTF or CSV",
            Holds::Files => "unpack it first",
        };
        format!("the {} format is not supported; {remedy}", self.name)
    }
}
