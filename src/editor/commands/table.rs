//! Everything that a menu, a button or a shortcut can ask for, with its name, icon, keys and explanation.

use egui::{Key, KeyboardShortcut, Modifiers};
use egui_phosphor::regular as icon;

pub struct Spec {
    pub label: &'static str,
    pub icon: &'static str,
    pub keys: &'static [KeyboardShortcut],
    pub help: &'static str,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
/// Cmd on macOS.
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

macro_rules! commands {
    ($($group:literal { $($name:ident: $label:literal, $icon:ident, [$($modifiers:ident $key:ident),*], $help:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($($name,)*)* }

        impl Command {
            pub const GROUPS: &[(&str, &[Self])] = &[$(($group, &[$(Self::$name),*])),*];

            pub fn spec(self) -> Spec {
                match self {
                    $($(Self::$name => Spec {
                        label: $label,
                        icon: icon::$icon,
                        keys: const { &[$(KeyboardShortcut::new($modifiers, Key::$key)),*] },
                        help: $help,
                    },)*)*
                }
            }
        }
    };
}

commands! {
    "File" {
        New: "New path", FILE, [CTRL N], "Start an empty path in the same scene.";
        Open: "Open…", FOLDER_OPEN, [CTRL O], "Open a scene or a saved path.";
        OpenDemo: "Open the demo", CASTLE_TURRET, [], "Open the built-in scene and its three shots.";
        ChangeScene: "Change scene…", CUBE, [], "Keep the path, and fly it through another scene file.";
        AddModel: "Add to the scene…", STACK_PLUS, [], "Add another file: a building on its terrain, a survey's next tile, or a map picture to drape.";
        Save: "Save", FLOPPY_DISK, [CTRL S], "Save the path.";
        SaveAs: "Save as…", FLOPPY_DISK_BACK, [CTRL_SHIFT S], "Save the path under another name.";
        Import: "Import camera…", DOWNLOAD_SIMPLE, [CTRL I], "Bring in a camera from glTF, FBX, USD, nerfstudio, COLMAP, a GPS or SLAM track, or a table.";
        Export: "Export camera…", EXPORT, [CTRL E], "Write the camera for Blender, a game engine, USD, Google Earth, nerfstudio or COLMAP.";
        ExportToBlender: "Export Blender project…", CUBE, [], "Have your Blender make a file with the scene, the camera and the light, ready to render.";
        Render: "Render…", FILM_STRIP, [CTRL R], "Make a video, a still, or a folder of pictures. It needs a key: K makes one of this view.";
        Collect: "Collect files…", PACKAGE, [], "Copy the path and all that it names into one folder, to send on.";
        Quit: "Quit", SIGN_OUT, [CTRL Q], "Close the editor.";
    }
    "Edit" {
        Undo: "Undo", ARROW_U_UP_LEFT, [CTRL Z], "Take back the last edit.";
        Redo: "Redo", ARROW_U_UP_RIGHT, [CTRL_SHIFT Z, CTRL Y], "Make the edit again.";
        SelectAll: "Select all keys", SELECTION_ALL, [CTRL A], "Select every key of every shot.";
        Copy: "Copy", COPY_SIMPLE, [CTRL C], "Copy the selected keys, or with none selected the shot. Another window can paste them too.";
        Paste: "Paste", CLIPBOARD, [CTRL V], "Put copied keys in after the playhead, or copied shots after this one.";
        Duplicate: "Duplicate keys", COPY, [CTRL D], "Repeat the selected keys a second later.";
        Delete: "Delete keys", TRASH, [PLAIN Delete, PLAIN Backspace], "Remove the selected keys.";
        Cancel: "Cancel or deselect", X, [PLAIN Escape], "Cancel a drag, leave a mode, or select nothing.";
    }
    "Keys" {
        AddKey: "Add key from view", PLUS_CIRCLE, [PLAIN K], "Key the view that you see: after the last key when the playhead is at the end, and otherwise at the playhead.";
        LookThrough: "Look through key", EYE, [PLAIN Enter], "See through the selected key, and navigate to reframe it.";
        Hold: "Hold here", HOURGLASS_MEDIUM, [PLAIN H], "Keep the camera exactly still at the selected key for two seconds, or remove that hold.";
        ToggleStop: "Stop at key", HAND_PALM, [PLAIN T], "Ease to rest at the selected keys, and away again.";
        PlaceTarget: "Aim at a point", CROSSHAIR, [SHIFT T], "Click the scene to give the selected keys their target.";
        PlaceFocus: "Focus on a point", APERTURE, [], "Click the scene, or the camera's picture, to focus the selected keys there.";
        RoundCorner: "Round corner…", BEZIER_CURVE, [], "Where two straight legs meet, take the bend with a radius instead of a stop.";
        LevelKeys: "Level keys", EQUALS, [], "Take the roll out of the selected keys.";
        LongWay: "Turn the long way", ARROWS_CLOCKWISE, [], "Turn the other way round on the leg that leaves the selected key.";
        Smooth: "Smooth keys…", WAVE_SINE, [], "Even out the selected keys, or the whole shot, with a live preview.";
        MoveTool: "Move gizmo", ARROWS_OUT_CARDINAL, [PLAIN G], "Show arrows that move the selected keys.";
        RotateTool: "Rotate gizmo", ARROW_CLOCKWISE, [PLAIN R], "Show rings that turn the selected keys.";
        LevelNewKeys: "Keep new keys level", EQUALS, [], "Take the view's roll out of each key that you add from it.";
    }
    "Shots" {
        Cut: "Cut", SCISSORS, [PLAIN C], "Split the shot at the selected key or the playhead. At the end, start a new shot.";
        RemoveCut: "Remove cut", LINK, [SHIFT C], "Join the two shots at the cut nearest to the playhead.";
        NewShot: "New shot", FILM_SLATE, [], "Start an empty shot after this one.";
        Tour: "Tour…", SPARKLE, [CTRL T], "Have a whole film proposed: an opening shot, and then the rooms or the best views.";
        Orbit: "Orbit…", PLANET, [PLAIN O], "Add a shot that circles, or spirals round, the middle of the view.";
        Record: "Record a flight", RECORD, [SHIFT R], "Fly through the scene, stop, and get a smooth shot of a few keys.";
        FollowObject: "Follow an object", PAW_PRINT, [], "Keep something that the scene animates in this shot's picture.";
        Reduce: "Reduce keys…", DOTS_THREE_OUTLINE, [], "Follow this shot with as few keys as a tolerance allows.";
        Route: "Route…", PATH, [PLAIN P], "Find a clear way between two clicks or two selected keys: through the air, on foot or along a surface.";
        Fix: "Fix collisions", MAGIC_WAND, [SHIFT P], "Reroute every stretch that comes too close to the scene, with as few new keys as will do.";
        RenameShot: "Rename shot", PENCIL_SIMPLE, [PLAIN F2], "Give this shot a name for the timeline.";
        Retime: "Retime shot…", TIMER, [], "Space the keys' times by a rule, or set the shot's duration or speed.";
        DuplicateShot: "Duplicate shot", COPY, [CTRL_SHIFT D], "Put a copy of this shot after it.";
        ReverseShot: "Reverse shot", ARROWS_LEFT_RIGHT, [], "Fly this shot's route the other way, facing as before.";
        MuteShot: "Mute shot", EYE_SLASH, [PLAIN M], "Leave this shot out of the film, and keep it in the file.";
        ShotEarlier: "Move shot earlier", ARROW_LEFT, [], "Swap this shot with the one before.";
        ShotLater: "Move shot later", ARROW_RIGHT, [], "Swap this shot with the one after.";
        DeleteShot: "Delete shot", TRASH, [], "Remove this shot and its keys.";
    }
    "The film" {
        Play: "Play or pause", PLAY, [PLAIN Space], "Play the film in the preview.";
        GoToStart: "Go to start", SKIP_BACK, [PLAIN Home], "Put the playhead at the start.";
        GoToEnd: "Go to end", SKIP_FORWARD, [PLAIN End], "Put the playhead at the end, where K adds to the path.";
        PreviousFrame: "Previous frame", CARET_LEFT, [PLAIN ArrowLeft], "Step back one frame.";
        NextFrame: "Next frame", CARET_RIGHT, [PLAIN ArrowRight], "Step on one frame.";
        PreviousKey: "Previous key", CARET_DOUBLE_LEFT, [PLAIN ArrowUp, SHIFT ArrowLeft], "Select the key before the playhead.";
        NextKey: "Next key", CARET_DOUBLE_RIGHT, [PLAIN ArrowDown, SHIFT ArrowRight], "Select the key after the playhead.";
        Repeat: "Loop playback", REPEAT, [PLAIN L], "Start again at the end. The saved path does not change.";
        AddTitle: "Add title", TEXT_T, [PLAIN N], "Put a title or a caption at the playhead.";
        AddLabel: "Add label", MAP_PIN, [SHIFT N], "Pin some words to the place in the scene that you click.";
        AddCaptions: "Caption the rooms", SUBTITLES, [], "Name each room as the film comes to it. Where the scene names none, the shots' names are used.";
        AddLogo: "Add logo…", IMAGE, [], "Show a picture in a corner throughout the film.";
        AddMusic: "Add music…", MUSIC_NOTES, [], "Play a track with the film. It is trimmed and faded to fit.";
        Marker: "Marker", FLAG, [PLAIN B], "Mark a beat at the playhead, also while the film plays. Cuts snap to markers.";
        SnapCuts: "Snap cuts to markers", MAGNET, [], "Stretch each shot to end on the nearest marker.";
        FitTimeline: "Fit timeline", ARROWS_OUT_LINE_HORIZONTAL, [SHIFT Home], "Show the whole film on the timeline.";
    }
    "Objects" {
        HideObject: "Hide or show object", EYE_SLASH, [SHIFT H], "Leave the selected object out of the picture and out of the camera's way.";
        Isolate: "Isolate object", SELECTION_FOREGROUND, [PLAIN I], "Hide everything but the selected object.";
        ShowAll: "Show all objects", EYE, [SHIFT I], "Show everything that is hidden.";
        LevelAndCrop: "Level and crop…", CROP, [], "Stand a tilted scan or capture level, and cut away stray splats. The file is not changed.";
        HideDoors: "Hide doors", DOOR_OPEN, [], "Take a building's closed doors out, so that the camera can pass.";
    }
    "View" {
        Swap: "Swap view and preview", SWAP, [PLAIN V], "Show the camera's picture large, or go back.";
        SideBySide: "Side by side", COLUMNS, [SHIFT V], "Show the camera's picture beside the view, and as large.";
        PlanView: "Plan view", MAP_TRIFOLD, [PLAIN Num7], "Look straight down, with no perspective. Dragging a key keeps its height.";
        FrontView: "Front view", SQUARE, [PLAIN Num1], "Look level from the front, with no perspective.";
        SideView: "Side view", SQUARE_HALF, [PLAIN Num3], "Look level from the right, with no perspective.";
        Frame: "Frame selection", CORNERS_OUT, [PLAIN F], "Fit the selected keys in the view, or the scene when none are selected.";
        LevelView: "Level the view", COMPASS, [SHIFT L], "Make the view's horizon level again.";
        Trackball: "Trackball", GLOBE_SIMPLE, [], "Dragging turns the scene freely, like a ball.";
        Turntable: "Turntable", VINYL_RECORD, [], "Dragging turns the scene and keeps the horizon level.";
        Fly: "Fly mode", PAPER_PLANE_TILT, [SHIFT F], "Dragging looks around, W A S D move, E and Q rise and sink, and the wheel sets the speed.";
        SeeInside: "See inside", SQUARE_HALF_BOTTOM, [PLAIN X], "Cut the roof away in the editing view, to place keys indoors. The film is not affected.";
        Grid: "Ground grid", GRID_FOUR, [], "Show a grid under the scene.";
        Guides: "Thirds and safe frames", GRID_NINE, [], "Show composition guides on the camera's picture, and what a square or an upright film would keep.";
        ColourBySpeed: "Colour path by speed", GAUGE, [], "Draw slow stretches blue and fast ones yellow.";
        Unseen: "Tint what is never shown", PAINT_BRUSH_BROAD, [], "Colour the parts of the scene that no frame of the film shows.";
        Feet: "Lengths in feet", RULER, [], "Show lengths and speeds in feet, and not in metres.";
        Ghosts: "Ghost cameras", GHOST, [], "Show the camera at even steps of time.";
        Sphere: "Quaternion sphere", SPHERE, [], "Show the shot's orientation curve on the sphere of rotations.";
        Shortcuts: "Shortcuts", KEYBOARD, [PLAIN F1], "List the mouse and keyboard controls.";
        About: "About flypath", INFO, [], "Show the version and the graphics adapter.";
    }
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::GROUPS.iter().flat_map(|(_, commands)| commands.iter().copied())
    }

    pub fn for_key(key: Key, modifiers: Modifiers) -> Option<Self> {
        let matches = |keys: &KeyboardShortcut| keys.logical_key == key && modifiers.matches_exact(keys.modifiers);
        Self::all().find(|command| command.spec().keys.iter().any(matches))
    }

    /// Whether holding its key down should repeat it.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Undo | Self::Redo | Self::PreviousFrame | Self::NextFrame | Self::PreviousKey | Self::NextKey
        )
    }

    /// Its first shortcut as this platform writes it, or nothing.
    pub fn keys_text(self, context: &egui::Context) -> String {
        self.spec().keys.first().map(|keys| context.format_shortcut(keys)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_shortcut() {
        for command in Command::all() {
            for keys in command.spec().keys {
                assert_eq!(Command::for_key(keys.logical_key, keys.modifiers), Some(command));
            }
        }
    }
}
