//! GPX tracks and routes, as satellite receivers and hiking maps write them.

use std::io::{self, Write};

use glam::{DVec2, DVec3};
use roxmltree::Node;

use crate::columns::{parse_number, parse_timestamp};
use crate::exchange::ImportOptions;
use crate::exchange::bake::Baked;
use crate::exchange::globe::{self, Fix, Height};
use crate::exchange::markup::{self, Lines};
use crate::exchange::report::{Fault, fail, quote};
use crate::exchange::track::Track;
use crate::xml::Element;

/// 2000-01-01, on which a film's track starts: it has no date of its own.
const START_SECS: f64 = 946_684_800.0;

pub fn read(text: &str, options: &ImportOptions) -> Result<Track, Fault> {
    let document = markup::parse(text, "gpx")?;
    let (root, lines) = (document.root_element(), Lines::new(&document));
    let segments =
        root.all("trk").flat_map(|track| track.all("trkseg")).map(|segment| Vec::from_iter(segment.all("trkpt")));
    let routes = root.all("rte").map(|route| Vec::from_iter(route.all("rtept")));
    let kinds = [Vec::from_iter(segments), routes.collect(), vec![root.all("wpt").collect()]];
    let runs = kinds.into_iter().find(|runs| runs.iter().any(|run| !run.is_empty())).unwrap_or_default();
    let mut fixes: Vec<Fix> = Vec::new();
    for run in runs {
        let mut delay = 0.0;
        for (index, point) in run.into_iter().enumerate() {
            let place = lines.place(point);
            let mut fix = read_point(point, place).map_err(|fault| place.blame(fault))?;
            // The receiver was off between two segments, and the film cuts.
            if let Some(last) = fixes.last().filter(|_| index == 0) {
                (fix.starts_shot, delay) = (true, last.time.zip(fix.time).map_or(0.0, |(end, start)| end - start));
            }
            fixes.push(Fix { time: fix.time.map(|time| time + delay), ..fix });
        }
    }
    globe::track(&fixes, options)
}

fn read_point(point: Node, place: crate::exchange::track::Place) -> Result<Fix, Fault> {
    let [Some(longitude), Some(latitude)] = [markup::attribute(point, "lon")?, markup::attribute(point, "lat")?] else {
        fail!("the point lacks `lat` or `lon`")
    };
    let time = point.child_text("time").map(|text| {
        parse_timestamp(text)
            .or(parse_number(text))
            .ok_or_else(|| Fault::new(format_args!("{} is not a date and time", quote(text))))
    });
    let height = markup::number(point, "ele")?.map_or(Height::OnGround, Height::Absolute);
    Ok(Fix { time: time.transpose()?, ..Fix::new(place, DVec2::new(longitude, latitude), height) })
}

/// `places` has each frame's on the globe.
pub fn write(out: &mut dyn Write, baked: &Baked, places: &[DVec3]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gpx version="1.1" creator="flypath" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>"#)?;
    for (index, (frame, DVec3 { x, y, z })) in baked.frames.iter().zip(places).enumerate() {
        if index > 0 && baked.frames[index - 1].shot != frame.shot {
            writeln!(out, "</trkseg><trkseg>")?;
        }
        let time = jiff::Timestamp::from_microsecond(((START_SECS + frame.time) * 1e6).round() as i64)
            .map_err(io::Error::other)?;
        writeln!(out, r#"  <trkpt lat="{y:.10}" lon="{x:.10}"><ele>{z:.4}</ele><time>{time}</time></trkpt>"#)?;
    }
    writeln!(out, "</trkseg></trk></gpx>")
}
