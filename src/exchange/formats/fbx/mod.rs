//! FBX for game engines and animation packages: one camera, with a key on every frame.

mod binary;

use std::f64::consts::FRAC_PI_2;
use std::io::{self, Write};

use glam::{DQuat, DVec3};

use self::binary::{Record, Value, record};
use crate::exchange::EulerOrder;
use crate::exchange::bake::Baked;
use crate::exchange::conventions::{focal_of_fov, fov_of_focal};
use crate::path::UpAxis;

const TICKS_PER_SEC: f64 = 46_186_158_000.0;
const FILM_WIDTH_MM: f64 = 36.0;
const INCH_MM: f64 = 25.4;
const TAKE: &str = "Take 001";
/// The rates that have a code of their own. Any other is custom.
const TIME_MODES: [(f64, i32); 12] = [
    (120.0, 1),
    (100.0, 2),
    (60.0, 3),
    (50.0, 4),
    (48.0, 5),
    (30.0, 6),
    (29.97, 9),
    (25.0, 10),
    (24.0, 11),
    (23.976, 13),
    (96.0, 15),
    (59.94, 17),
];
const CUSTOM_TIME_MODE: i32 = 14;
/// A key's flags: it holds until the next, or runs straight to it.
const HOLD: i32 = 2;
const LINEAR: i32 = 4;

const MODEL: i64 = 101;
const LENS: i64 = 102;
const STACK: i64 = 103;
const LAYER: i64 = 104;

/// An animated property of the model or the lens, with a list of values for each of its parts.
struct Animated {
    owner: i64,
    property: &'static str,
    /// Of its curve node.
    name: &'static str,
    parts: Vec<(&'static str, Vec<f64>)>,
}

impl Animated {
    fn at_rest(&self) -> Record {
        let kind = if self.property == "FocalLength" { "Number" } else { self.property };
        property(self.property, [kind, "", "A+"], self.parts.iter().map(|(_, values)| values[0].into()))
    }
}

fn property(name: &str, kinds: [&str; 3], values: impl IntoIterator<Item = Value>) -> Record {
    let head = [name].into_iter().chain(kinds).map(Value::from);
    Record { name: "P", values: head.chain(values).collect(), children: None }
}

fn number(name: &str, value: f64) -> Record {
    property(name, ["double", "Number", ""], [value.into()])
}

fn integer(name: &str, value: i32) -> Record {
    property(name, ["int", "Integer", ""], [value.into()])
}

fn choice(name: &str, value: i32) -> Record {
    property(name, ["enum", "", ""], [value.into()])
}

fn instant(name: &str, ticks: i64) -> Record {
    property(name, ["KTime", "Time", ""], [ticks.into()])
}

fn full_name(name: &str, class: &str) -> Value {
    format!("{name}\0\x01{class}").as_str().into()
}

/// `metres` is the length of the scene's unit. The file is in centimetres.
pub fn write(out: &mut dyn Write, baked: &Baked, metres: f64) -> io::Result<()> {
    let (is_z_up, centimetres) = (baked.up == UpAxis::Z, 100.0 * metres);
    // The up axis comes last in the order, or a level camera would meet gimbal lock as it turns.
    let (order, order_code) = if is_z_up { (EulerOrder::Xyz, 0) } else { (EulerOrder::Xzy, 1) };
    let animated = animate(baked, order, centimetres);
    let ticks = Vec::from_iter(baked.frames.iter().map(|frame| (frame.time * TICKS_PER_SEC).round() as i64));
    let end = ticks[ticks.len() - 1];
    let at_rest = |owner| animated.iter().filter(move |it| it.owner == owner).map(Animated::at_rest);

    let model = [
        choice("RotationOrder", order_code),
        property("RotationActive", ["bool", "", ""], [1.into()]),
        choice("InheritType", 1),
        integer("DefaultAttributeIndex", 0),
    ];
    let ([width, height], [near, far]) = (baked.document.size.map(f64::from), baked.depth_range);
    let lens = [
        choice("AspectRatioMode", 2),
        number("AspectWidth", width),
        number("AspectHeight", height),
        number("FilmWidth", FILM_WIDTH_MM / INCH_MM),
        number("FilmHeight", FILM_WIDTH_MM / INCH_MM / baked.aspect()),
        number("FilmAspectRatio", baked.aspect()),
        choice("ApertureMode", 3),
        choice("GateFit", 1),
        number("NearPlane", near * centimetres),
        number("FarPlane", far * centimetres),
    ];
    let span = [("LocalStart", 0), ("LocalStop", end), ("ReferenceStart", 0), ("ReferenceStop", end)];
    let mut objects = vec![
        record!("Model", MODEL, full_name("Camera", "Model"), "Camera"; [
            record!("Version", 232),
            record!("Properties70"; model.into_iter().chain(at_rest(MODEL))),
        ]),
        record!("NodeAttribute", LENS, full_name("Camera", "NodeAttribute"), "Camera"; [
            record!("Properties70"; lens.into_iter().chain(at_rest(LENS))),
            record!("TypeFlags", "Camera"),
            record!("GeometryVersion", 124),
        ]),
        record!("AnimationStack", STACK, full_name(TAKE, "AnimStack"), ""; [record!("Properties70"; span.map(|(name, at)| instant(name, at)))]),
        record!("AnimationLayer", LAYER, full_name("BaseLayer", "AnimLayer"), ""; []),
    ];
    let mut links =
        vec![record!("C", "OO", MODEL, 0_i64), record!("C", "OO", LENS, MODEL), record!("C", "OO", LAYER, STACK)];
    let flags = Vec::from_iter((0..ticks.len()).map(|key| match baked.frames.get(key + 1) {
        Some(next) if next.shot != baked.frames[key].shot => HOLD,
        _ => LINEAR,
    }));
    for (Animated { owner, property: target, name, parts }, node) in animated.iter().zip((200_i64..).step_by(10)) {
        let defaults = parts.iter().map(|(part, values)| property(part, ["Number", "", "A"], [values[0].into()]));
        objects.push(record!("AnimationCurveNode", node, full_name(name, "AnimCurveNode"), ""; [record!("Properties70"; defaults)]));
        links.extend([record!("C", "OO", node, LAYER), record!("C", "OP", node, *owner, *target)]);
        for ((part, values), id) in parts.iter().zip(node + 1..) {
            objects.push(curve(id, &ticks, values, &flags));
            links.push(record!("C", "OP", id, node, *part));
        }
    }

    let creator = concat!("flypath ", env!("CARGO_PKG_VERSION"));
    let header = [
        record!("FBXHeaderVersion", 1003),
        record!("FBXVersion", binary::VERSION),
        record!("EncryptionType", 0),
        record!("Creator", creator),
    ];
    let active = property("ActiveAnimStackName", ["KString", "", ""], [TAKE.into()]);
    let take =
        [record!("FileName", "Take_001.tak"), record!("LocalTime", 0_i64, end), record!("ReferenceTime", 0_i64, end)];
    let records = [
        record!("FBXHeaderExtension"; header),
        record!("FileId", binary::FILE_ID),
        record!("CreationTime", binary::CREATION_TIME),
        record!("Creator", creator),
        settings(is_z_up, baked.fps, end),
        record!("Documents"; [record!("Count", 1), record!("Document", 100_i64, "Scene", "Scene"; [record!("Properties70"; [active]), record!("RootNode", 0_i64)])]),
        record!("References"; []),
        definitions(&objects),
        record!("Objects"; objects),
        record!("Connections"; links),
        record!("Takes"; [record!("Current", TAKE), record!("Take", TAKE; take)]),
    ];
    binary::write(out, &records)
}

fn animate(baked: &Baked, order: EulerOrder, centimetres: f64) -> Vec<Animated> {
    let poses = || baked.frames.iter().map(|frame| frame.pose);
    let angles = poses().scan(DVec3::ZERO, |angles, pose| {
        // FBX's camera looks along +X.
        *angles = order.degrees_near(pose.rotation * DQuat::from_rotation_y(FRAC_PI_2), *angles);
        Some(*angles)
    });
    let by_axis = |vectors: Vec<DVec3>| {
        (0..3).map(|axis| (["d|X", "d|Y", "d|Z"][axis], vectors.iter().map(|it| it[axis]).collect())).collect()
    };
    let focals = Vec::from_iter(poses().map(|pose| focal_of_fov(pose.fov_degrees, FILM_WIDTH_MM / baked.aspect())));
    // Some importers zoom by the focal length, and others by the horizontal angle.
    let across = focals.iter().map(|&focal| fov_of_focal(focal, FILM_WIDTH_MM)).collect();
    vec![
        Animated {
            owner: MODEL,
            property: "Lcl Translation",
            name: "T",
            parts: by_axis(poses().map(|pose| pose.position * centimetres).collect()),
        },
        Animated { owner: MODEL, property: "Lcl Rotation", name: "R", parts: by_axis(angles.collect()) },
        Animated { owner: LENS, property: "FocalLength", name: "FocalLength", parts: vec![("d|FocalLength", focals)] },
        Animated { owner: LENS, property: "FieldOfView", name: "FieldOfView", parts: vec![("d|FieldOfView", across)] },
    ]
}

fn curve(id: i64, ticks: &[i64], values: &[f64], flags: &[i32]) -> Record {
    let (kinds, counts): (Vec<i32>, Vec<i32>) = flags.chunk_by(i32::eq).map(|run| (run[0], run.len() as i32)).unzip();
    record!("AnimationCurve", id, full_name("", "AnimCurve"), ""; [
        record!("Default", values[0]),
        record!("KeyVer", 4008),
        record!("KeyTime", ticks.to_vec()),
        record!("KeyValueFloat", Vec::from_iter(values.iter().map(|&value| value as f32))),
        record!("KeyAttrFlags", kinds),
        record!("KeyAttrDataFloat", vec![0_f32; 4 * counts.len()]),
        record!("KeyAttrRefCount", counts),
    ])
}

fn settings(is_z_up: bool, fps: f64, end: i64) -> Record {
    let (up, front, front_sign) = if is_z_up { (2, 1, -1) } else { (1, 2, 1) };
    let axes = [
        ("UpAxis", up),
        ("UpAxisSign", 1),
        ("FrontAxis", front),
        ("FrontAxisSign", front_sign),
        ("CoordAxis", 0),
        ("CoordAxisSign", 1),
    ];
    let mode =
        TIME_MODES.into_iter().find(|(rate, _)| (rate - fps).abs() < 1e-3).map_or(CUSTOM_TIME_MODE, |(_, mode)| mode);
    let rest = [
        number("UnitScaleFactor", 1.0),
        choice("TimeMode", mode),
        number("CustomFrameRate", fps),
        instant("TimeSpanStart", 0),
        instant("TimeSpanStop", end),
    ];
    record!("GlobalSettings"; [record!("Version", 1000), record!("Properties70"; axes.map(|(name, value)| integer(name, value)).into_iter().chain(rest))])
}

/// Autodesk's SDK reads only the kinds of object that are counted here.
fn definitions(objects: &[Record]) -> Record {
    let mut counts = std::collections::BTreeMap::from([("GlobalSettings", 1)]);
    objects.iter().for_each(|object| *counts.entry(object.name).or_default() += 1);
    let head = [record!("Version", 100), record!("Count", objects.len() as i32 + 1)];
    record!("Definitions"; head.into_iter().chain(counts.into_iter().map(|(name, count)| record!("ObjectType", name; [record!("Count", count)]))))
}
