//! A small file of each format.

use std::io::Cursor;

use base64::Engine;
use serde_json::{Value, json};

pub const OBJ: &str = "mtllib a.mtl\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nvt 0 0\nvt 1 1\nvn 0 0 1\nusemtl brick\n\
                       f 1/1/1 2/1/1 3/2/1 4/2/1\nl 1 2 3\n";
pub const MTL: &str = "newmtl brick\nKd 0.5\nNs 30\nd 0.25\nmap_Kd -s 2 2 1 -clamp on Old Bricks.png\n";
pub const STL: &str =
    "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 1 0\nendloop\nendfacet\nendsolid\n";

/// Corners of a rectangle at map coordinates, where an f32 is half a metre coarse.
pub const SURVEY: [[f64; 3]; 4] = [
    [515_369.001, 4_918_340.002, 2323.003],
    [515_371.004, 4_918_340.002, 2323.003],
    [515_371.004, 4_918_341.005, 2323.003],
    [515_369.001, 4_918_341.005, 2323.003],
];

pub fn png(pixel: [u8; 4]) -> Vec<u8> {
    picture(image::ImageFormat::Png, [pixel; 2])
}

/// An image two pixels square, of two columns.
pub fn picture(format: image::ImageFormat, columns: [[u8; 4]; 2]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image::RgbaImage::from_fn(2, 2, |x, _| image::Rgba(columns[x as usize])).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// [`SURVEY`] as one orange quad.
pub fn ply(format: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {format} 1.0\nelement vertex 4\nproperty double x\nproperty double y\nproperty double z\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n\
         element face 1\nproperty list uchar int vertex_indices\nend_header\n"
    )
    .into_bytes();
    let is_big = format == "binary_big_endian";
    if format == "ascii" {
        bytes.extend(SURVEY.iter().flat_map(|[x, y, z]| format!("{x} {y} {z} 255 128 0\n").into_bytes()));
        bytes.extend(b"4 0 1 2 3\n");
        return bytes;
    }
    for corner in SURVEY {
        bytes.extend(corner.iter().flat_map(|value| if is_big { value.to_be_bytes() } else { value.to_le_bytes() }));
        bytes.extend([255, 128, 0]);
    }
    bytes.push(4);
    bytes.extend((0..4_i32).flat_map(|index| if is_big { index.to_be_bytes() } else { index.to_le_bytes() }));
    bytes
}

/// One triangle, under a title that looks like the start of a text file.
pub fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid with a facet\n").into_bytes();
    bytes.extend(1_u32.to_le_bytes());
    bytes.extend(bytemuck::cast_slice(&[0_f32, 0., 1., 0., 0., 0., 2., 0., 0., 2., 1., 0.]));
    bytes.extend([0, 0]);
    bytes
}

/// [`SURVEY`] as points whose red channel is `red`.
pub fn las(point_format: u8, is_compressed: bool, red: u16) -> Vec<u8> {
    las_with(point_format, is_compressed, |point| point.color.iter_mut().for_each(|colour| colour.red = red))
}

pub fn las_with(point_format: u8, is_compressed: bool, change: impl Fn(&mut las::Point)) -> Vec<u8> {
    let mut builder = las::Builder::from((1, 4));
    builder.point_format = las::point::Format { is_compressed, ..las::point::Format::new(point_format).unwrap() };
    builder.transforms.y.offset = 4_900_000.0;
    let format = builder.point_format;
    let mut writer = las::Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for [x, y, z] in SURVEY {
        let (color, gps_time) = (format.has_color.then(las::Color::default), format.has_gps_time.then_some(0.0));
        let mut point = las::Point { x, y, z, color, gps_time, ..Default::default() };
        change(&mut point);
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

/// A glTF file under construction. It starts as one node with one triangle.
pub struct Gltf {
    pub json: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    pub fn triangle() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "accessors": [], "bufferViews": [],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        });
        let mut file = Self { json, buffer: Vec::new() };
        file.floats("VEC3", &[0., 0., 0., 1., 0., 0., 0., 1., 0.]);
        file
    }

    /// The triangle, whose top corner follows a joint that moves 4 along X in the 2 seconds of the clip "lean".
    pub fn skinned() -> Self {
        let mut file = Self::triangle();
        file.primitive()["attributes"]["JOINTS_0"] =
            file.accessor("VEC4", 5121, 3, &[0, 9, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
        file.primitive()["attributes"]["WEIGHTS_0"] = file.floats("VEC4", &[2., 0., 0., 0.].repeat(3));
        let sampler = json!({"input": file.floats("SCALAR", &[0., 2.]), "output": file.floats("VEC3", &[0., 0., 0., 4., 0., 0.])});
        let channel = json!({"sampler": 0, "target": {"node": 2, "path": "translation"}});
        file.json["animations"] = json!([{"name": "lean", "samplers": [sampler], "channels": [channel]}]);
        file.json["nodes"] = json!([
            {"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {"children": [2], "translation": [0, 0, 4_918_340.125]}, {},
        ]);
        file.json["skins"] = json!([{"joints": [1, 2]}]);
        file.json["scenes"][0]["nodes"] = json!([0, 1]);
        file
    }

    /// The triangle, whose top corner rises by 2 at full weight. Its clip goes from none to full in 2 seconds.
    pub fn morphing() -> Self {
        let mut file = Self::triangle();
        let [still, rise] =
            [0., 2.].map(|y| json!({"POSITION": file.floats("VEC3", &[0., 0., 0., 0., 0., 0., 0., y, 0.])}));
        file.primitive()["targets"] = json!([still, rise]);
        file.json["meshes"][0]["weights"] = json!([0, 0.25]);
        file.animate("rise", json!({"node": 0, "path": "weights"}), 2.0, "SCALAR", &[1., 0., 1., 1.]);
        file
    }

    /// Adds a clip of one channel, with keys at 0 and at `secs`.
    pub fn animate(&mut self, name: &str, target: Value, secs: f32, kind: &str, values: &[f32]) {
        let sampler = json!({"input": self.floats("SCALAR", &[0., secs]), "output": self.floats(kind, values)});
        let clip = json!({"name": name, "samplers": [sampler], "channels": [{"sampler": 0, "target": target}]});
        self.json.as_object_mut().unwrap().entry("animations").or_insert(json!([])).as_array_mut().unwrap().push(clip);
    }

    /// The triangle at twice the size, compressed with meshopt.
    pub fn meshopt() -> Self {
        let mut file = Self::triangle();
        let vertices = meshopt::encode_vertex_buffer(&[[0_f32, 0., 0.], [2., 0., 0.], [0., 2., 0.]]).unwrap();
        let indices = meshopt::encode_index_buffer(&[0, 1, 2], 3).unwrap();
        file.primitive()["attributes"]["POSITION"] = file.accessor("VEC3", 5126, 3, &vertices);
        file.primitive()["indices"] = file.accessor("SCALAR", 5123, 3, &indices);
        for (view, mode, stride) in [(1, "ATTRIBUTES", 12), (2, "TRIANGLES", 2)] {
            let mut extension = file.json["bufferViews"][view].clone();
            (extension["mode"], extension["byteStride"], extension["count"]) = (mode.into(), stride.into(), 3.into());
            file.json["bufferViews"][view]["extensions"] = json!({"EXT_meshopt_compression": extension});
        }
        file
    }

    /// The triangle with this image as its base colour.
    pub fn textured(uri: &str) -> Self {
        let mut file = Self::triangle();
        file.primitive()["attributes"]["TEXCOORD_0"] = file.floats("VEC2", &[0., 0., 1., 0., 0., 1.]);
        file.primitive()["material"] = 0.into();
        file.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
        file.json["textures"] = json!([{"source": 0}]);
        file.json["images"] = json!([{"uri": uri}]);
        file
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn floats(&mut self, kind: &str, values: &[f32]) -> Value {
        let width = kind.strip_prefix("VEC").map_or(1, |width| width.parse().unwrap());
        self.accessor(kind, 5126, values.len() / width, bytemuck::cast_slice(values))
    }

    /// Adds an accessor and a buffer view of the same number, and returns that number.
    pub fn accessor(&mut self, kind: &str, component: u32, count: usize, bytes: &[u8]) -> Value {
        let views = self.json["bufferViews"].as_array_mut().unwrap();
        let index = views.len();
        views.push(json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        let accessor = json!({"bufferView": index, "type": kind, "componentType": component, "count": count});
        self.json["accessors"].as_array_mut().unwrap().push(accessor);
        index.into()
    }

    pub fn text(&self) -> Vec<u8> {
        let uri = format!(
            "data:application/octet-stream;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(&self.buffer)
        );
        self.with_buffer(json!({"byteLength": self.buffer.len(), "uri": uri}))
    }

    pub fn binary(&self) -> Vec<u8> {
        let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
        let json = self.with_buffer(json!({"byteLength": self.buffer.len()})).into();
        gltf::Glb { header, json, bin: Some(self.buffer[..].into()) }.to_vec().unwrap()
    }

    fn with_buffer(&self, buffer: Value) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([buffer]);
        json.to_string().into_bytes()
    }
}

pub const HUT_IFC: &str = include_str!("../../../tests/fixtures/scenes/hut.ifc");
pub const CHAIRS_DAE: &str = include_str!("../../../tests/fixtures/scenes/chairs.dae");
pub const YARD_USDA: &str = include_str!("../../../tests/fixtures/scenes/yard.usda");
/// The same stage, as OpenUSD writes it.
pub const YARD_USDC: &[u8] = include_bytes!("../../../tests/fixtures/scenes/yard.usdc");
/// From Blender: a box that slides, a column that a bone bends, and a sheet with a blend shape.
pub const RIG_FBX: &[u8] = include_bytes!("../../../tests/fixtures/scenes/rig.fbx");

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut writer, bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Two scans of two red points, the second far to the east.
#[cfg(feature = "e57")]
pub fn e57() -> Vec<u8> {
    use e57::{Record, RecordDataType, RecordName, RecordValue, Transform, Translation};
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = e57::E57Writer::new(&mut bytes, "file").unwrap();
    for x in [0.0, 500_000.0] {
        let colours = [RecordName::ColorRed, RecordName::ColorGreen, RecordName::ColorBlue]
            .map(|name| Record { name, data_type: RecordDataType::U8 });
        let fields =
            [Record::CARTESIAN_X_F64, Record::CARTESIAN_Y_F64, Record::CARTESIAN_Z_F64].into_iter().chain(colours);
        let mut scan = writer.add_pointcloud("scan", fields.collect()).unwrap();
        scan.set_transform(Some(Transform { translation: Translation { x, y: 0.0, z: 0.0 }, ..Transform::default() }));
        for point in [[0.0; 3], [1.0, 2.0, 3.0]] {
            scan.add_point(
                point.map(RecordValue::Double).into_iter().chain([255, 0, 0].map(RecordValue::Integer)).collect(),
            )
            .unwrap();
        }
        scan.finalize().unwrap();
    }
    writer.finalize().unwrap();
    drop(writer);
    bytes.into_inner()
}

/// Where a GeoTIFF lies.
#[derive(Clone, Copy)]
pub struct Grid {
    pub epsg: u16,
    /// The north-west one.
    pub corner: [f64; 2],
    pub cell: f64,
}

impl Grid {
    pub const UTM: Self = Self { epsg: 32632, corner: [500_000.0, 5_200_030.0], cell: 10.0 };

    pub fn heights(self, heights: &[f32; 9]) -> Vec<u8> {
        self.encode::<tiff::encoder::colortype::Gray32Float>([3, 3], heights)
    }

    pub fn picture(self, [width, height]: [u32; 2], colour: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
        let pixels = image::RgbImage::from_fn(width, height, |x, y| colour(x, y).into());
        self.encode::<tiff::encoder::colortype::RGB8>([width, height], &pixels)
    }

    fn encode<C: tiff::encoder::colortype::ColorType>(self, [width, height]: [u32; 2], samples: &[C::Inner]) -> Vec<u8>
    where
        [C::Inner]: tiff::encoder::TiffValue,
    {
        use tiff::tags::Tag;
        let mut bytes = std::io::Cursor::new(Vec::new());
        let mut encoder = tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
        let mut image = encoder.new_image::<C>(width, height).unwrap();
        image.rows_per_strip(2).unwrap();
        let (model, key) = if self.epsg == 4326 { (2, 2048) } else { (1, 3072) };
        let (tags, keys): (_, [u16; 12]) = (image.encoder(), [1, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, self.epsg]);
        tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
        tags.write_tag(Tag::ModelPixelScaleTag, &[self.cell, self.cell, 0.0][..]).unwrap();
        tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, self.corner[0], self.corner[1], 0.0][..]).unwrap();
        tags.write_tag(Tag::GdalNodata, "-9999").unwrap();
        image.write_data(samples).unwrap();
        bytes.into_inner()
    }
}
