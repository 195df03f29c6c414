//! The ways in which tools describe one and the same camera.

use glam::{DMat3, DQuat, DVec3, EulerRot};

use super::report::{Fault, fail};

/// The order in which three angles apply, about fixed axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum EulerOrder {
    Xyz,
    Xzy,
    Yxz,
    Yzx,
    #[default]
    Zxy,
    Zyx,
}

impl EulerOrder {
    pub fn name(self) -> String {
        self.axes().1.map(|axis| ["X", "Y", "Z"][axis]).concat()
    }

    fn axes(self) -> (EulerRot, [usize; 3]) {
        match self {
            Self::Xyz => (EulerRot::XYZEx, [0, 1, 2]),
            Self::Xzy => (EulerRot::XZYEx, [0, 2, 1]),
            Self::Yxz => (EulerRot::YXZEx, [1, 0, 2]),
            Self::Yzx => (EulerRot::YZXEx, [1, 2, 0]),
            Self::Zxy => (EulerRot::ZXYEx, [2, 0, 1]),
            Self::Zyx => (EulerRot::ZYXEx, [2, 1, 0]),
        }
    }

    /// From the angles about X, Y and Z.
    pub fn rotation(self, degrees: DVec3) -> DQuat {
        let (order, axes) = self.axes();
        let [first, second, third] = axes.map(|axis| degrees[axis].to_radians());
        DQuat::from_euler(order, first, second, third)
    }

    /// Of all the angles about X, Y and Z that give `rotation`, those nearest to `previous`.
    pub fn degrees_near(self, rotation: DQuat, previous: DVec3) -> DVec3 {
        let (order, axes) = self.axes();
        let [first, second, third] = <[f64; 3]>::from(rotation.to_euler(order)).map(f64::to_degrees);
        let [plain, flipped] = [[first, second, third], [first + 180.0, 180.0 - second, third + 180.0]].map(|angles| {
            let mut by_axis = DVec3::ZERO;
            for (axis, angle) in axes.into_iter().zip(angles) {
                by_axis[axis] = angle + 360.0 * ((previous[axis] - angle) / 360.0).round();
            }
            by_axis
        });
        if flipped.distance(previous) < plain.distance(previous) { flipped } else { plain }
    }
}

/// How far rounded numbers may stray from a rotation. More than this means that the columns are something else.
const ROUNDING: f64 = 0.05;

pub fn unit_quaternion(xyzw: [f64; 4]) -> Result<DQuat, Fault> {
    let quaternion = DQuat::from_array(xyzw);
    if (quaternion.length() - 1.0).abs() > ROUNDING {
        fail!("the quaternion's length is {:.4}, not 1, so it is no rotation", quaternion.length().min(1e9));
    }
    Ok(quaternion.normalize())
}

/// The rotation in a matrix, which may also scale.
pub fn rotation_of(matrix: DMat3) -> Result<DQuat, Fault> {
    let [x, y, z] = [0, 1, 2].map(|axis| matrix.col(axis).normalize_or_zero());
    let handedness = x.cross(y).dot(z);
    if handedness < ROUNDING - 1.0 {
        fail!("the matrix mirrors, so it is no rotation; one axis has the wrong sign");
    }
    if handedness < 0.5 || [x.dot(y), y.dot(z), z.dot(x)].iter().any(|dot| dot.abs() > ROUNDING) {
        fail!("the matrix's axes are not at right angles, so it is no rotation");
    }
    Ok(DQuat::from_mat3(&DMat3::from_cols(x, y, z)).normalize())
}

/// Position and rotation from the top three rows of a 4x4 matrix, row after row.
pub fn pose_of_rows(rows: &[f64]) -> Result<(DVec3, DQuat), Fault> {
    if rows.len() != 12 && rows.len() != 16 {
        fail!("the matrix has {} numbers, not 12 or 16", rows.len());
    }
    if rows.len() == 16 && rows[12..15].iter().any(|value| value.abs() > 1e-4) {
        fail!("the matrix's last row is not 0 0 0 1; it may be transposed");
    }
    let column = |index: usize| DVec3::new(rows[index], rows[4 + index], rows[8 + index]);
    Ok((column(3), rotation_of(DMat3::from_cols(column(0), column(1), column(2)))?))
}

/// The angle in degrees that a focal length gives to an extent of the picture, in the same unit.
pub fn fov_of_focal(focal: f64, extent: f64) -> f64 {
    2.0 * (extent / 2.0).atan2(focal).to_degrees()
}

pub fn focal_of_fov(fov_degrees: f64, extent: f64) -> f64 {
    extent / 2.0 / (fov_degrees.to_radians() / 2.0).tan()
}

/// In degrees. Unlike the arc cosine of a dot product, this is exact for small angles too.
pub fn degrees_between(a: DQuat, b: DQuat) -> f64 {
    let turn = a.conjugate() * b;
    2.0 * turn.xyz().length().atan2(turn.w.abs()).to_degrees()
}

/// `rotation` or its negative, whichever is nearer to `previous`.
pub fn same_side(rotation: DQuat, previous: DQuat) -> DQuat {
    if rotation.dot(previous) < 0.0 { -rotation } else { rotation }
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::exchange::CameraAxes;

    #[test]
    fn each_kind_of_camera_looks_where_its_description_says() {
        for (axes, forward, up) in [
            (CameraAxes::OpenGl, DVec3::NEG_Z, DVec3::Y),
            (CameraAxes::OpenCv, DVec3::Z, DVec3::NEG_Y),
            (CameraAxes::Imu, DVec3::Z, DVec3::X),
            (CameraAxes::Ros, DVec3::X, DVec3::Z),
        ] {
            assert!((axes.to_ours() * DVec3::NEG_Z).abs_diff_eq(forward, 1e-15), "{axes:?}");
            assert!((axes.to_ours() * DVec3::Y).abs_diff_eq(up, 1e-15), "{axes:?}");
        }
    }

    #[test]
    fn an_order_names_the_axes_as_they_apply() {
        let degrees = DVec3::new(10.0, 20.0, 30.0);
        let [x, y, z] = [0, 1, 2].map(|axis| DQuat::from_axis_angle(DVec3::AXES[axis], degrees[axis].to_radians()));
        assert!(degrees_between(EulerOrder::Xyz.rotation(degrees), z * y * x) < 1e-12);
        assert!(degrees_between(EulerOrder::Zxy.rotation(degrees), y * x * z) < 1e-12);
    }

    #[test]
    fn angles_run_on_through_whole_turns_in_every_order() {
        for &order in EulerOrder::value_variants() {
            let mut previous = DVec3::ZERO;
            for step in 1..100 {
                let expected = DVec3::new(7.1, -11.3, 5.3) * f64::from(step);
                previous = order.degrees_near(order.rotation(expected), previous);
                assert!(previous.abs_diff_eq(expected, 1e-6), "{order:?}: {previous} for {expected}");
            }
        }
    }
}
