//! A prim's attributes as plain numbers and words, whatever precision they were written in.

use glam::{DAffine3, DMat4, DQuat, DVec3};
use openusd::schemas::geom::{Imageable, Xformable};
use openusd::sdf::Value;
use openusd::usd::{Prim, SchemaBase, SchemaKind, TimeCode};

use crate::scene::Fault;
use crate::scene::animation::unit_rotation;
use crate::scene::error::invalid;

pub fn fault(error: impl std::fmt::Display) -> Fault {
    let text = format!("{error:#}");
    invalid!("{}", text.lines().next().unwrap_or_default().chars().take(400).collect::<String>())
}

/// A prim at one time code.
#[derive(Clone)]
pub struct At {
    pub prim: Prim,
    pub time: f64,
}

impl SchemaBase for At {
    const KIND: SchemaKind = SchemaKind::ConcreteTyped;

    fn prim(&self) -> &Prim {
        &self.prim
    }
}

impl Imageable for At {}
impl Xformable for At {}

impl At {
    pub fn of(&self, prim: Prim) -> Self {
        Self { prim, time: self.time }
    }

    pub fn name(&self) -> &str {
        self.prim.path().name().unwrap_or_default()
    }

    pub fn kind(&self) -> String {
        self.prim.type_name().ok().flatten().map(|name| name.as_str().to_owned()).unwrap_or_default()
    }

    /// Those that are defined and active.
    pub fn children(&self) -> Result<Vec<Self>, Fault> {
        let is_real = |prim: &Prim| {
            Ok::<_, Fault>(
                prim.is_active().map_err(fault)?
                    && prim.is_defined().map_err(fault)?
                    && !prim.is_abstract().map_err(fault)?,
            )
        };
        let children = self.prim.children().map_err(fault)?.into_iter();
        children.filter_map(|prim| is_real(&prim).map(|is_real| is_real.then(|| self.of(prim))).transpose()).collect()
    }

    pub fn targets(&self, relationship: &str) -> Vec<Self> {
        let paths = self.prim.relationship(relationship).forwarded_targets().unwrap_or_default();
        paths.into_iter().map(|path| self.of(self.prim.stage().prim(path.prim_path()))).collect()
    }

    pub fn value(&self, name: &str) -> Result<Option<Value>, Fault> {
        self.prim.attribute(name).get_at(TimeCode::new(self.time)).map_err(fault)
    }

    pub fn word(&self, name: &str) -> Option<String> {
        word(self.value(name).ok()??)
    }

    /// Every component of every element. A quaternion's are x, y, z and w.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>, Fault> {
        Ok(self.value(name)?.map(numbers).unwrap_or_default())
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name).ok()?.first().copied().filter(|it| it.is_finite())
    }

    pub fn vectors(&self, name: &str) -> Result<Vec<DVec3>, Fault> {
        Ok(self.numbers(name)?.as_chunks().0.iter().map(|&xyz| xyz.into()).collect())
    }

    pub fn rotations(&self, name: &str) -> Result<Vec<DQuat>, Fault> {
        Ok(self.numbers(name)?.as_chunks().0.iter().map(|&xyzw| unit_rotation(xyzw.into())).collect())
    }

    /// A negative one is in no range.
    pub fn indices(&self, name: &str) -> Result<Vec<usize>, Fault> {
        Ok(self.numbers(name)?.into_iter().map(|index| index as isize as usize).collect())
    }

    pub fn parent_from_prim(&self) -> Result<DAffine3, Fault> {
        // USD's rows act on row vectors, which is the same memory as our columns.
        Ok(DAffine3::from_mat4(DMat4::from_cols_array(
            &self.local_to_parent_transform(TimeCode::new(self.time)).map_err(fault)?.0,
        )))
    }

    pub fn ignores_parent(&self) -> bool {
        self.resets_xform_stack().unwrap_or(false)
    }

    /// The first and the last time code at which its transform, or one of `others`, has a sample.
    pub fn animated_span(&self, others: &[&str]) -> Option<[f64; 2]> {
        let steps = self.xform_op_order().ok().flatten().unwrap_or_default();
        let names = steps
            .iter()
            .filter(|step| !step.contains("resetXformStack"))
            .map(|step| step.trim_start_matches("!invert!"));
        let span = |name: &str| match self.prim.attribute(name).time_sample_times().ok()?[..] {
            [first, .., last] => Some([first, last]),
            _ => None,
        };
        names.chain(others.iter().copied()).filter_map(span).reduce(widest)
    }
}

pub fn widest(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

pub fn word(value: Value) -> Option<String> {
    match value {
        Value::Token(token) => Some(token.as_str().to_owned()),
        Value::String(text) => Some(text),
        _ => None,
    }
}

pub fn numbers(value: Value) -> Vec<f64> {
    macro_rules! by_kind {
        ($([$($one:ident $many:ident),*] $parts:tt)*) => {
            match value {
                $($(Value::$one(it) => by_kind!(@ it $parts).into(),
                Value::$many(list) => list.into_iter().flat_map(|it| by_kind!(@ it $parts)).collect(),)*)*
                Value::Double(number) => vec![number],
                Value::DoubleVec(numbers) => numbers,
                Value::Int64Vec(numbers) => numbers.into_iter().map(|number| number as f64).collect(),
                _ => Vec::new(),
            }
        };
        (@ $it:ident ()) => { [f64::from($it)] };
        (@ $it:ident ($($part:ident)*)) => { [$(Into::<f64>::into($it.$part)),*] };
    }
    by_kind! {
        [Int IntVec, Uint UintVec, Half HalfVec, Float FloatVec] ()
        [Vec2h Vec2hVec, Vec2f Vec2fVec, Vec2d Vec2dVec] (x y)
        [Vec3h Vec3hVec, Vec3f Vec3fVec, Vec3d Vec3dVec] (x y z)
        [Vec4h Vec4hVec, Vec4f Vec4fVec, Vec4d Vec4dVec, Quath QuathVec, Quatf QuatfVec, Quatd QuatdVec] (x y z w)
    }
}
