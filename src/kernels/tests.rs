//! The small kernels against plain loops. Those that run automata are held against the oracle, in
//! `select`.

use fastrand::Rng;

use super::simd::{Simd, Vectorized};
use super::*;
use crate::charset::LineEnd;

/// Each instruction set in turn, for so many rounds.
fn rounds(count: usize) -> impl Iterator<Item = Isa> {
    (0..count).flat_map(|_| Isa::available())
}

fn with_vectors(isa: &Isa) -> bool {
    isa.abilities().has_vectors
}

/// Of bytes from `pool`, in a buffer that holds others beyond it.
fn block(rng: &mut Rng, isa: Isa, pool: &[u8], line_length: usize, length: usize) -> Lines {
    let mut byte = |_| match rng.usize(..line_length) {
        0 => b'\n',
        _ => pool[rng.usize(..pool.len())],
    };
    let mut lines = Lines::new(LineEnd::LfOrCrlf, isa);
    for length in [length + 400, length] {
        lines.fill(&Vec::from_iter((0..length).map(&mut byte).chain(*b"\n")));
    }
    lines
}

fn marked(length: usize, is_marked: impl FnMut(&usize) -> bool) -> Bitmap {
    let mut marks = Bitmap::default();
    marks.reset(length);
    (0..length).filter(is_marked).for_each(|at| marks.set(at));
    marks
}

#[test]
fn a_survey_finds_the_ends_and_the_odd_bytes() {
    let mut rng = Rng::with_seed(1);
    for isa in rounds(300) {
        let pool = rng
            .choice([&b"ab"[..], b"aaaaaaaaaaaaab\r", b"aaaaaaaaaaaaab\x80"])
            .unwrap();
        let length = rng.usize(..200);
        let lines = block(&mut rng, isa, pool, 10, length);
        let text = lines.bytes();
        assert_eq!(*lines.ends(), marked(text.len(), |&at| text[at] == b'\n'));
        assert_eq!(lines.count(), lines.ends().ones().count());
        assert_eq!(
            lines.may_have_crlf(),
            text.contains(&b'\r') || !with_vectors(&isa)
        );
        assert_eq!(
            lines.may_exceed_ascii(),
            !text.is_ascii() || !with_vectors(&isa)
        );
        let mut crs = Bitmap::default();
        lines.find_ending_crs(&mut crs);
        assert_eq!(
            crs,
            marked(text.len(), |&at| text[at..].starts_with(b"\r\n"))
        );
    }
}

#[test]
fn bitmap_tricks_agree_with_plain_loops() {
    let mut rng = Rng::with_seed(9);
    for isa in rounds(100) {
        let (line_length, length) = (rng.choice([2, 10, 100, 900]).unwrap(), rng.usize(..6_000));
        let lines = block(&mut rng, isa, b"abc", line_length, length);
        let rarity = rng.choice([1, 30, 2_000]).unwrap();
        let mut marks = marked(lines.len(), |_| rng.usize(..rarity) == 0);

        let batch: &mut Batch = &mut [0; _];
        let words = &marks.words[..marks.words.len().min(BATCH_WORDS)];
        let listed = list_ones::<2>(words, batch)
            .iter()
            .map(|&bit| usize::from(bit));
        assert!(listed.eq(marks.ones_within(0..64 * BATCH_WORDS)));

        let has_mark = |line: &std::ops::Range<usize>| line.clone().any(|at| marks.get(at));
        let ends = Vec::from_iter(lines.ranges().filter(has_mark).map(|line| line.end));
        marks.carry_to(lines.ends());
        assert!(marks.ones().eq(ends));

        let gap = lines.len() / 3..rng.usize(lines.len() / 3..=lines.len());
        let mut cleared = marks.clone();
        cleared.clear(gap.clone());
        assert!(
            cleared
                .ones()
                .eq(marks.ones().filter(|end| !gap.contains(end)))
        );
    }
}

#[test]
fn lines_are_packed_alike_however_many_are_chosen() {
    let mut rng = Rng::with_seed(2);
    for (round, isa) in rounds(100).enumerate() {
        // A large block has its room measured.
        let length = if round < 8 {
            1 << 21
        } else {
            rng.usize(..6_000)
        };
        let line_length = rng.choice([2, 10, 100, 900]).unwrap();
        let mut lines = block(&mut rng, isa, b"abcdefgh", line_length, length);
        let percent = rng.choice([1, 10, 50, 98, 100]).unwrap();
        let text = lines.bytes().to_vec();
        let chosen = marked(text.len(), |&at| {
            text[at] == b'\n' && rng.usize(..100) < percent
        });
        let ranges = Vec::from_iter(lines.ranges().filter(|line| chosen.get(line.end)));
        let expected = Vec::from_iter(
            ranges
                .iter()
                .flat_map(|line| &text[line.start..=line.end])
                .copied(),
        );

        // Now and then without its ends being known.
        if rng.bool() {
            lines.fill(&text);
        }
        let (mut packed, mut copy) = (Vec::new(), Lines::new(lines.line_end, isa));
        let length = lines.pack(&chosen, ranges.len(), &mut packed);
        assert!(packed[..length] == expected);
        copy.fill_from(&lines, &chosen, ranges.len());
        assert!(copy.bytes() == expected);
        copy.fill_with_lines(&text, &ranges);
        assert!(copy.bytes() == expected);
        lines.keep_lines(&ranges);
        assert!(lines.bytes() == expected);
    }
}

#[test]
fn a_class_holds_just_its_bytes() {
    struct Members(ByteClass);

    impl Vectorized for Members {
        type Output = Bitmap;

        fn run<S: Simd>(self, simd: S) -> Bitmap {
            let (bytes, mut words) = (Vec::from_iter(0..=u8::MAX), vec![0; 4]);
            self.0.find(simd, bytes.as_chunks().0, &mut words);
            Bitmap { words }
        }
    }

    let (mut rng, mut forms) = (Rng::with_seed(3), std::collections::HashSet::new());
    for isa in rounds(1_000).filter(with_vectors) {
        let (last, fold) = (
            rng.choice([127, 127, 255]).unwrap(),
            rng.choice([0, 0x20]).unwrap(),
        );
        let edge = |rng: &mut Rng| [0, last, rng.u8(..=last), rng.u8(..=last)][rng.usize(..4)];
        let ranges = Vec::from_iter((0..rng.usize(..3)).map(|_| edge(&mut rng)..=edge(&mut rng)));
        let has = |byte: u8| ranges.iter().any(|range| range.contains(&(byte | fold)));
        let class = ByteClass::of(has);
        forms.insert(std::mem::discriminant(&class));
        assert_eq!(
            isa.run(Members(class)),
            marked(256, |&byte| has(byte as u8)),
            "{ranges:?}"
        );
    }
    assert!(forms.len() == 4 || !with_vectors(&Isa::best()));
}

#[test]
fn a_phrase_is_found_just_where_it_starts() {
    struct Starts<'a>(Phrase, &'a [u8]);

    impl Vectorized for Starts<'_> {
        type Output = Vec<u64>;

        fn run<S: Simd>(self, simd: S) -> Vec<u64> {
            let mut words = [u64::MAX; 3];
            self.0.find(simd, self.1, &mut words);
            words.to_vec()
        }
    }

    let mut rng = Rng::with_seed(6);
    for isa in rounds(200).filter(with_vectors) {
        let lines = block(&mut rng, isa, b"aab\0\xE1", 30, 3 * 64 + Phrase::LONGEST);
        let text = lines.bytes();
        let bytes = &text[rng.usize(..3 * 64)..][..rng.usize(1..=Phrase::LONGEST)];
        assert_eq!(
            isa.run(Starts(Phrase::of(bytes), text)),
            marked(3 * 64, |&at| text[at..].starts_with(bytes)).words
        );
    }
}

#[test]
fn a_star_runs_as_far_as_a_walk_over_the_bits() {
    struct Star<'a>(&'a Bitmap, &'a Bitmap, bool);

    impl Vectorized for Star<'_> {
        type Output = (Vec<u64>, bool);

        fn run<S: Simd>(self, simd: S) -> Self::Output {
            let mut words = vec![0; self.0.words.len()];
            let carry = bitmap::star(simd, &self.0.words, &self.1.words, self.2, &mut words);
            (words, carry)
        }
    }

    let mut rng = Rng::with_seed(7);
    for isa in rounds(200).filter(with_vectors) {
        let length = 64 * rng.usize(..50);
        let [markers, gaps] = [(); 2].map(|()| rng.choice([3, 100, 1_500]).unwrap());
        let markers = marked(length, |_| rng.usize(..markers) == 0);
        let class = marked(length, |_| rng.usize(..gaps) != 0);
        let carry = rng.bool();
        let mut is_running = carry;
        let reached = marked(length, |&at| {
            let is_reached = is_running || markers.get(at);
            is_running = is_reached && class.get(at);
            is_reached
        });
        assert_eq!(
            isa.run(Star(&markers, &class, carry)),
            (reached.words, is_running)
        );
    }
}

#[test]
fn probes_miss_no_needle() {
    const POOL: &[u8] = b"aaaabbAq\xE1";
    let mut rng = Rng::with_seed(4);
    for isa in rounds(200).filter(with_vectors) {
        let length = rng.usize(..9_000);
        let lines = block(&mut rng, isa, POOL, 30, length);
        let count = rng.choice([1, 1, 2, 8, 20]).unwrap();
        let mut needle =
            |_| Vec::from_iter((0..rng.usize(2..7)).map(|_| *rng.choice(POOL).unwrap()));
        let needles = Vec::from_iter((0..count).map(&mut needle));
        let spell = |needle: &Vec<u8>| Vec::from_iter(needle.iter().copied().map(Allowed::only));
        let places = Vec::from_iter(needles.iter().map(spell));
        let aims = Vec::from_iter(places.iter().map(|places| Aim {
            places,
            base: rng.usize(..places.len()),
        }));
        let (stride, most) = (
            rng.usize(1..3),
            if count == 1 {
                MAX_COMPARES
            } else {
                MAX_SHUFFLES
            },
        );
        let offsets = Vec::from_iter((0..rng.usize(1..=most)).map(|index| stride * index));

        let (text, stretch) = (lines.bytes(), rng.usize(..=lines.len() / 2)..lines.len());
        let mut found = Vec::new();
        Probes::new(&aims, &offsets).find(isa, lines.padded(), stretch.clone(), &mut found);
        assert!(
            found
                .iter()
                .all(|&(start, number)| text[start..].starts_with(&needles[number]))
        );
        for (number, needle) in needles.iter().enumerate() {
            for start in (0..text.len()).filter(|&start| text[start..].starts_with(needle)) {
                assert!(
                    found.contains(&(start, number)) || start + aims[number].base < stretch.start
                );
            }
        }
    }
}

#[test]
fn grams_are_found_alike_and_none_is_missed() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..100 {
        let length = rng.usize(20..3_000);
        let plain = block(&mut rng, Isa::Portable, b"abcd\xE1", 30, length);
        let (text, length, stride) = (plain.padded(), rng.usize(1..=8), rng.usize(1..=2));
        let starts = [(); 5].map(|()| rng.usize(..plain.len() - length));
        let grams = Grams::new(starts.iter().map(|&start| &text[start..]), length, stride);
        let is_gram = |&at: &usize| {
            starts
                .iter()
                .any(|&start| text[start..][..length] == text[at..][..length])
        };
        let mut expected = Bitmap::default();
        grams.find(&plain, &mut expected);
        assert!(
            (0..plain.len())
                .step_by(stride)
                .filter(is_gram)
                .all(|at| expected.get(at))
        );
        for isa in Isa::available() {
            let (mut lines, mut marks) = (Lines::new(plain.line_end, isa), Bitmap::default());
            lines.fill(
                &text[..plain.len() + 8]
                    .iter()
                    .copied()
                    .chain(*b"\n")
                    .collect::<Vec<u8>>(),
            );
            grams.find(&lines, &mut marks);
            marks.truncate(plain.len());
            assert_eq!(marks, expected);
        }
    }
}

#[test]
fn marks_are_gathered_at_the_next_end_and_moved_back_from_there() {
    let mut rng = fastrand::Rng::with_seed(1);
    for isa in Isa::available().into_iter().cycle().take(600) {
        let length = rng.usize(..10_000);
        let [marks, ends] = [(); 2].map(|()| {
            let (mut bits, one_in) = (Bitmap::default(), rng.choice([2, 30, 900]).unwrap());
            bits.reset(length);
            for at in 0..length {
                bits.set_if(at, rng.usize(..one_in) == 0);
            }
            bits
        });
        let expected = |end_of: &dyn Fn(usize) -> Option<usize>| {
            let mut places = Vec::from_iter(marks.ones().filter_map(end_of));
            places.dedup();
            places
        };
        let mut after = marks.clone();
        after.gather_at(&ends, isa);
        let mut before = after.clone();
        before.move_back(&ends, isa);
        assert_eq!(Vec::from_iter(after.ones()), expected(&|at| ends.next(at)));
        let last_end = |at| ends.start_of(ends.next(at)?).checked_sub(1);
        assert_eq!(Vec::from_iter(before.ones()), expected(&last_end));
    }
}
