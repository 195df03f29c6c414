//! Transitions, titles and the logo.

use super::*;
use crate::path::{Corner, Logo, Title, TitleStyle, Transition, TransitionKind};

/// Four seconds before a red square, and four before a blue one.
fn red_then_blue(transition: Option<Transition>) -> (Scene, Document) {
    let scene = scene_of([
        (square(9.0), unlit(1.0, 0.0, 0.0), at(0.0, 0.0, 0.0)),
        (square(9.0), unlit(0.0, 0.0, 1.0), at(50.0, 0.0, 0.0)),
    ]);
    let shot =
        |x: f64| Shot::new([0.0, 4.0].map(|time| Key::new(time, DVec3::new(x, 0.0, 5.0), DQuat::IDENTITY)).into());
    (scene, Document { size: [320, 180], ..Document::new(vec![shot(0.0), Shot { transition, ..shot(50.0) }]) })
}

fn title(text: &str, style: TitleStyle) -> Title {
    Title { text: text.to_owned(), start: 1.5, end: 2.5, style, point: None }
}

/// The least and the greatest column and row in which two pictures differ.
fn changed(one: &RgbaImage, other: &RgbaImage) -> Option<[glam::UVec2; 2]> {
    let places = one
        .enumerate_pixels()
        .filter(|(x, y, it)| other[(*x, *y)] != **it)
        .map(|(x, y, _)| [glam::UVec2::new(x, y); 2]);
    places.reduce(|[least, most], [place, _]| [least.min(place), most.max(place)])
}

#[test]
fn transitions_are_centred_on_the_cut_and_change_no_time() {
    let _turn = Studio::new(Scene::default());
    let colours = |kind, secs, fades: [f64; 2]| {
        let (scene, mut document) = red_then_blue(Some(Transition { kind, secs }));
        (document.finish.fade_in_secs, document.finish.fade_out_secs) = (fades[0], fades[1]);
        assert_eq!(Sampler::new(&document).film_frames(1.0), 9);
        let frames = frames_of(&document, &scene, 0..9, |film| film.size = [8, 8]);
        [0, 2].map(|channel| {
            Vec::from_iter(frames.iter().map(|it| (f64::from(it[(4, 4)][channel]) / 255.0 * 8.0).round() as u8))
        })
    };
    assert_eq!(
        colours(TransitionKind::Dissolve, 4.0, [0.0; 2]),
        [[8, 8, 8, 6, 4, 2, 0, 0, 0], [0, 0, 0, 2, 4, 6, 8, 8, 8]]
    );
    assert_eq!(colours(TransitionKind::Dissolve, 99.0, [0.0; 2])[1], [0, 1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(
        colours(TransitionKind::Fade, 4.0, [2.0, 1.0]),
        [[0, 4, 8, 4, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 4, 8, 8, 0]]
    );
}

#[test]
fn in_a_dissolve_the_camera_carries_on_past_its_shot_and_slows_to_rest() {
    let key = |time: f64| Key::new(time, DVec3::X * time, DQuat::from_rotation_y(0.1 * time));
    let sampler = Sampler::new(&Document::new(vec![Shot::new([0.0, 2.0, 4.0].map(key).into())]));
    for (time, expected) in [(4.0, 4.0), (4.01, 4.00995), (4.5, 4.375), (5.0, 4.5), (9.0, 4.5), (-1.0, -0.5)] {
        let pose = Take { shot: 0, overrun: 1.0 }.pose(&sampler, time).unwrap();
        assert!(
            (pose.position.x - expected).abs() < 1e-6 && pose.rotation.angle_between(key(expected).rotation) < 5e-3,
            "{pose:?}"
        );
    }
}

#[test]
fn titles_show_in_their_time_and_place_in_any_script() {
    let (_turn, (scene, mut document)) = (Studio::new(Scene::default()), red_then_blue(None));
    let mut film = |title: Title| {
        document.finish.titles = vec![title];
        let frames = frames_of(&document, &scene, 1..4, |_| {});
        assert!(frames[0] == frames[2] && cards::missing_letters_warning(&document.finish).is_none());
        (changed(&frames[0], &frames[1]).unwrap(), frames[1].clone())
    };
    let ([least, most], _) = film(title("Hall", TitleStyle::Title));
    assert!((least + most).as_ivec2().distance_squared([320, 180].into()) < 50, "{least} to {most}");
    let ([least, most], _) = film(title("Hall", TitleStyle::Caption));
    assert!(least.x < 14 && most.x < 60 && least.y > 140 && most.y < 172, "{least} to {most}");
    let ([least, most], _) = film(title(&"Some words that wrap. ".repeat(9), TitleStyle::Subtitle));
    assert!(least.x > 20 && most.x < 300 && most.y - least.y > 24, "{least} to {most}");
    // The point is a fifth of the picture's height to the right of its middle.
    let point = Some(DVec3::X * 0.4 * 5.0 * 25_f64.to_radians().tan());
    let ([least, most], _) = film(Title { point, ..title("Door", TitleStyle::Title) });
    assert!((least.x + most.x).abs_diff(2 * 196) <= 2 && most.y.abs_diff(90) <= 1, "{least} to {most}");

    // Arabic letters that join are narrower than the same ones kept apart, and no two scripts are the same boxes.
    let width = |([least, most], _): ([glam::UVec2; 2], RgbaImage)| most.x - least.x;
    let [joined, apart] = ["ببببببب", "ب\u{200c}ب\u{200c}ب\u{200c}ب\u{200c}ب\u{200c}ب\u{200c}ب"]
        .map(|text| width(film(title(text, TitleStyle::Caption))));
    assert!(joined + 10 < apart, "{joined} and {apart}");
    assert!(film(title("שלום", TitleStyle::Title)).1 != film(title("ოთახ", TitleStyle::Title)).1);
    document.finish.titles = vec![title("a\u{10FFFD}", TitleStyle::Title)];
    assert!(cards::missing_letters_warning(&document.finish).unwrap().contains('\u{10FFFD}'));
}

#[test]
fn any_text_is_set_at_any_size() {
    let (mut document, mut cards) = (red_then_blue(None).1, Cards::default());
    let (long, lines) = ("W".repeat(1000), "a\n".repeat(500));
    for text in [
        "\0",
        "a\rب\u{2029}b\u{85}ב\u{1c}c\u{2028}ב\tb\u{b}\u{c}",
        "\u{202e}a\u{301}\u{301}",
        "\u{200b}",
        "👩‍👩‍👧 %{pts}:'\\",
        &long,
        &lines,
    ] {
        for (size, style) in
            [[1, 1], [3, 900], [320, 180]].into_iter().flat_map(|size| TitleStyle::ALL.map(|style| (size, style)))
        {
            document.finish.titles = vec![title(text, style)];
            let mix = Mix::at(&document, &Sampler::new(&document), 0, 2.0);
            let [card] = &cards.at(&document, 2.0, &mix, Default::default(), size)[..] else { panic!("{text:?}") };
            assert!(card.picture.size[1] < 2 * size[1] + 8, "{text:?} is {:?}", card.picture.size);
            card.draw(&mut picture::Picture::clear(size, false).unwrap());
        }
    }
}

#[test]
fn a_logo_stands_in_its_corner_and_a_missing_one_is_named() {
    let (_turn, (scene, mut document), folder) =
        (Studio::new(Scene::default()), red_then_blue(None), tempfile::tempdir().unwrap());
    let (bare, file) = (frames_of(&document, &scene, 0..1, |_| {}).remove(0), folder.path().join("logo.png"));
    document.finish.logo = Some(Logo { file: file.clone(), corner: Corner::BottomRight, size: 0.2 });
    let film = Film::new(folder.path().join("out"), &document);
    let error = render_film(&document, Arc::new(scene.clone()), &film, &Progress::default()).unwrap_err();
    assert!(error.to_string().contains("logo.png") && !film.output.exists());
    RgbaImage::from_pixel(400, 100, image::Rgba([0, 255, 0, 128])).save(&file).unwrap();
    let marked = frames_of(&document, &scene, 0..1, |_| {}).remove(0);
    assert_eq!(changed(&bare, &marked), Some([[237, 151].into(), [308, 168].into()]));
    crate::render::tests::assert_colour(&marked, [270, 160], [127, 128, 0]);
}
