//! Reads photographs of real modules, and of virtual ones that no real one has shaped the reader for.
//! The real ones are in `LCDQUAL_PHOTOS`, or in `shared/photos` beside the repository. Without them
//! their tests are skipped.

mod support;

use lcdqual_camera::{Frame, PhotoReading, Size, read_photo};
use lcdqual_font::Rom;
use lcdqual_scene::{Panel, Scene};
use serde_json::Value;
use std::{path::PathBuf, time::Duration};

struct Photo {
    name: String,
    frame: Frame,
    corners: [[f32; 2]; 4],
    pitch: f32,
    text: Vec<String>,
}

fn real_photos() -> Vec<Photo> {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/photos");
    let folder = PathBuf::from(std::env::var("LCDQUAL_PHOTOS").unwrap_or(beside.into()));
    let Ok(labels) = std::fs::read(folder.join("labels.json")) else {
        support::say_skipped("there are no photographs in LCDQUAL_PHOTOS");
        return Vec::new();
    };
    let photo = |label: Value| {
        let name = label["file"].as_str().unwrap().to_owned();
        Photo {
            frame: Frame::decode(&std::fs::read(folder.join(&name)).unwrap()).unwrap(),
            name,
            corners: serde_json::from_value(label["corners"].clone()).unwrap(),
            pitch: label["dot_pitch_px"].as_f64().unwrap() as f32,
            text: serde_json::from_value(label["text"].clone()).unwrap(),
        }
    };
    serde_json::from_slice::<Vec<Value>>(&labels).unwrap().into_iter().map(photo).collect()
}

fn virtual_photo(seed: u64) -> Photo {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (columns, rows) = [(16, 2), (20, 4), (8, 2)][seed as usize % 3];
    let row = |_| {
        let length = rng.usize(3..=columns);
        (0..columns)
            .map(|at| if at < length { rng.char(' '..='[') } else { ' ' })
            .collect::<String>()
    };
    let text: Vec<String> = (0..rows).map(row).collect();
    let rom = Rom::ALL[seed as usize / 3 % 3];
    let dots = text.concat().bytes().flat_map(|code| rom.dots(code)).collect::<Vec<u8>>();
    let levels = dots.iter().flat_map(|row| (0..5).rev().map(move |bit| f32::from(row >> bit & 1)));
    let mut scene = Scene::new(Panel::new(columns, rows), seed, None);
    scene.drive(Duration::ZERO, &levels.collect::<Vec<_>>());
    let frame = Frame::decode(&scene.frame(Duration::from_secs(2)).unwrap()).unwrap();
    let corners @ [[x0, y0], [x1, y1], ..] = scene.corners();
    Photo {
        name: format!("seed {seed}"),
        frame,
        corners,
        pitch: (x1 - x0).hypot(y1 - y0) / (columns * 6) as f32,
        text,
    }
}

impl Photo {
    /// With a seed, each corner is moved by up to a dot each way.
    fn read(&self, seed: Option<u64>) -> PhotoReading {
        let mut rng = seed.map(fastrand::Rng::with_seed);
        let mut error = || rng.as_mut().map_or(0.0, |rng| (rng.f32() * 2.0 - 1.0) * self.pitch);
        let size = Size::new(self.text[0].chars().count(), self.text.len());
        read_photo(&self.frame, size, self.corners.map(|corner| corner.map(|at| at + error())))
            .unwrap()
    }

    /// How many labelled characters were read rightly, and how many there are. Blanks count only when wrong.
    fn score(&self, seed: Option<u64>) -> (usize, usize) {
        let read = self.read(seed).text;
        let (labels, seen) = (self.text.concat(), read.concat());
        let pairs = labels
            .chars()
            .zip(seen.chars())
            .filter(|pair| pair.0 != '\u{FFFD}' && *pair != (' ', ' '));
        let (right, all) =
            (pairs.clone().filter(|(label, seen)| label == seen).count(), pairs.count());
        if right < all {
            println!("{}, corners {seed:?}: {right} of {all}: {read:?}", self.name);
        }
        (right, all)
    }
}

fn share_read<'a>(photos: impl Iterator<Item = &'a Photo>, seeds: &[Option<u64>]) -> f64 {
    let scores = photos.flat_map(|photo| seeds.iter().map(|seed| photo.score(*seed)));
    let (right, all) = scores.fold((0, 0), |sum, score| (sum.0 + score.0, sum.1 + score.1));
    println!("{right} of {all} characters");
    if all == 0 { 1.0 } else { right as f64 / all as f64 }
}

#[test]
fn real_characters_are_read_where_a_dot_has_four_pixels() {
    let photos = real_photos();
    assert!(share_read(photos.iter().filter(|photo| photo.pitch >= 4.0), &[None, Some(1)]) >= 0.99);
}

fn read_checkerboards(seeds: &[Option<u64>]) {
    for (photo, (even, odd)) in real_photos().iter().zip([(0x0A, 0x15), (0x15, 0x0A)]) {
        for &seed in seeds {
            let reading = photo.read(seed);
            let board = [even, odd, even, odd, even, odd, even, odd];
            let wrong = reading.dots.concat().iter().filter(|dots| **dots != board).count();
            assert_eq!(wrong, 0, "{} with corners {seed:?}", photo.name);
            assert_eq!(reading.text.concat(), "\u{FFFD}".repeat(32));
        }
    }
}

#[test]
fn every_dot_of_the_real_checkerboards_is_read() {
    read_checkerboards(&[None, Some(2)]);
}

#[test]
fn missing_columns_are_shown_and_not_painted_over() {
    for photo in real_photos() {
        let cells: &[usize] = match &photo.name[..2] {
            "03" => &[7],
            "05" => &[4, 9],
            _ => continue,
        };
        for (seed, &cell) in
            [None, Some(4)].into_iter().flat_map(|seed| cells.iter().map(move |cell| (seed, cell)))
        {
            let intended = Rom::A00.dots(photo.text[0].as_bytes()[cell]);
            assert_eq!(
                photo.read(seed).dots[0][cell],
                intended.map(|row| row & 0x0F),
                "{} {seed:?}",
                photo.name
            );
        }
    }
}

#[test]
fn virtual_photographs_are_read() {
    assert!(
        share_read([3, 5, 6].into_iter().map(virtual_photo).collect::<Vec<_>>().iter(), &[Some(5)])
            >= 0.99
    );
}

#[test]
#[ignore = "slow"]
fn many_photographs_with_many_corners() {
    let (photos, seeds) = (real_photos(), (10..20).map(Some).collect::<Vec<_>>());
    read_checkerboards(&seeds);
    println!("Real, under four pixels a dot:");
    share_read(photos.iter().filter(|photo| photo.pitch < 4.0), &[None]);
    println!("Real, with the corners up to a dot out:");
    let real = share_read(photos.iter().filter(|photo| photo.pitch >= 4.0), &seeds);
    println!("Virtual:");
    let rendered = (10..70).map(|seed| virtual_photo(seed).score(Some(seed)));
    let (right, all) = rendered.fold((0, 0), |sum, score| (sum.0 + score.0, sum.1 + score.1));
    println!("{right} of {all} characters");
    assert!(real >= 0.99 && right * 100 >= all * 99);
}
