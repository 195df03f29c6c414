// One step of a radix sort: `count` the digits in each group of entries, `scan` those counts into places, and `scatter`.
// Each thread has a run of entries to itself, so the sort is stable with neither atomics nor subgroups.

const DIGITS = 16u;
const THREADS = 128u;
const RUN = 16u;

struct Step {
    shift: u32,
    // With the culled entries, which the first step drops.
    all: u32,
    groups: u32,
}

struct Draw {
    vertices: u32,
    instances: u32,
}

@group(0) @binding(0) var<uniform> sorting: Step;
@group(0) @binding(1) var<storage> source: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> sorted: array<vec2u>;
// For each digit, for each group.
@group(0) @binding(3) var<storage, read_write> table: array<u32>;
@group(0) @binding(4) var<storage, read_write> draw: Draw;

// For each digit, for each thread.
var<workgroup> tallies: array<u32, DIGITS * THREADS>;

// The entries of one thread.
fn run_of(group: u32, thread: u32) -> vec2u {
    let first = (group * THREADS + thread) * RUN;
    return vec2u(first, min(first + RUN, select(draw.instances, sorting.all, sorting.shift == 0u)));
}

fn tally_of(key: u32, thread: u32) -> u32 {
    return ((key >> sorting.shift) % DIGITS) * THREADS + thread;
}

fn tally(run: vec2u, thread: u32) {
    for (var at = run.x; at < run.y; at++) {
        let key = source[at].x;
        tallies[tally_of(key, thread)] += u32(key != CULLED);
    }
}

// Turns one row of counts into places from `start` on, and gives the place after them.
fn accumulate(row: u32, start: u32) -> u32 {
    var place = start;
    for (var at = row * THREADS; at < (row + 1u) * THREADS; at++) {
        let found = tallies[at];
        tallies[at] = place;
        place += found;
    }
    return place;
}

@compute @workgroup_size(THREADS)
fn count(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    tally(run_of(group.x, thread), thread);
    workgroupBarrier();
    if thread < DIGITS {
        table[thread * sorting.groups + group.x] = accumulate(thread, 0u);
    }
}

@compute @workgroup_size(THREADS)
fn scan(@builtin(local_invocation_index) thread: u32) {
    let share = (DIGITS * sorting.groups + THREADS - 1u) / THREADS;
    let end = min((thread + 1u) * share, DIGITS * sorting.groups);
    for (var at = thread * share; at < end; at++) {
        tallies[thread] += table[at];
    }
    workgroupBarrier();
    if thread == 0u {
        draw.instances = accumulate(0u, 0u);
    }
    workgroupBarrier();
    var place = tallies[thread];
    for (var at = thread * share; at < end; at++) {
        let found = table[at];
        table[at] = place;
        place += found;
    }
}

@compute @workgroup_size(THREADS)
fn scatter(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let run = run_of(group.x, thread);
    tally(run, thread);
    workgroupBarrier();
    if thread < DIGITS {
        accumulate(thread, table[thread * sorting.groups + group.x]);
    }
    workgroupBarrier();
    for (var at = run.x; at < run.y; at++) {
        let entry = source[at];
        if entry.x != CULLED {
            let place = tally_of(entry.x, thread);
            sorted[tallies[place]] = entry;
            tallies[place]++;
        }
    }
}
