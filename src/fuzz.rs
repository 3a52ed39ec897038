//! A seeded mutation fuzzer, for the tests of our decoders.
//!
//! A test tries a fixed number of inputs, or as many as fit in `$FUZZ_SECONDS`; `$FUZZ_SEED` picks
//! others. An input that overflows the stack or hangs ends the process, so each is first written to
//! a file, which a run that passes removes.

use std::os::unix::fs::FileExt;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng, rngs::SmallRng};

use crate::inquiry::memory::{held_by_thread, take_peak};

const CASES: usize = 1000;
const LONGEST_INPUT: usize = 1 << 17;
/// Inputs that a decoder takes are mutated further, if they are no longer than this.
const LONGEST_KEPT: usize = 1 << 13;
const MOST_KEPT: usize = 500;
const MOST_BYTES: isize = 1 << 28;
/// Of the processor's time, which other work on the machine does not stretch.
const SLOW: Duration = Duration::from_secs(2);
const HUNG: Duration = Duration::from_secs(300);

/// Lengths and counts at their bounds, in the encodings of seven bits a byte.
const NUMBERS: [&[u8]; 6] = [
    b"\0",
    b"\x7f",
    b"\x80\x01",
    b"\xff\xff\xff\x7f",
    b"\xff\xff\xff\xff\x0f",
    b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01",
];

fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only fills in `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn mutate(input: &mut Vec<u8>, pool: &[Vec<u8>], words: &[&[u8]], random: &mut SmallRng) {
    let mut span = |length: usize| {
        let (start, most) = (random.random_range(0..=length), 1 << random.random_range(0..7));
        start..length.min(start + random.random_range(0..=most))
    };
    let other = &pool[span(pool.len() - 1).start];
    let (place, foreign) = (span(input.len()), other[span(other.len())].to_vec());
    let (at, one) = (place.start, place.start..input.len().min(place.start + 1));
    let word = words.choose(random).copied().unwrap_or_default();
    let (times, bit) = (1 << random.random_range(1..16), 1 << random.random_range(0..8));
    let (range, new) = match random.random_range(0..20) {
        0..4 => (one, vec![random.random()]),
        4..8 => (one.clone(), input[one].iter().map(|it| it ^ bit).collect()),
        8..10 => (one, NUMBERS[random.random_range(0..NUMBERS.len())].to_vec()),
        10..12 => (place, Vec::new()),
        12..14 => (place, foreign),
        14..17 => (at..at, word.to_vec()),
        17 => (at..input.len(), Vec::new()),
        18 => (at..at, word.repeat(times)),
        _ => (at..at, input[place].repeat(times)),
    };
    input.splice(range, new);
    input.truncate(LONGEST_INPUT);
}

/// Gives `decode` mutants of the samples, with the format's `words` among the changes. It returns
/// whether it took the input, as it must each sample.
pub fn fuzz(name: &str, samples: &[Vec<u8>], words: &[&[u8]], decode: impl Fn(&[u8]) -> bool) {
    let setting = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    let end = setting("FUZZ_SECONDS").map(|it| Instant::now() + Duration::from_secs(it));
    let mut random = SmallRng::seed_from_u64(setting("FUZZ_SEED").unwrap_or(1));
    let path = std::env::temp_dir().join(format!("acl2ml-fuzz-{name}-{}", std::process::id()));
    let file = std::fs::File::create_new(&path).unwrap();
    println!("Each input is in {}.", path.display());
    let (pulse, pulses) = channel();
    std::thread::spawn(move || {
        if std::iter::repeat_with(|| pulses.recv_timeout(HUNG)).find_map(Result::err)
            == Some(RecvTimeoutError::Timeout)
        {
            std::process::abort();
        }
    });
    assert!(samples.iter().all(|sample| decode(sample)), "a sample is refused");
    let (mut pool, mut tried, mut taken) = (samples.to_vec(), 0, 0);
    while end.map_or(tried < CASES, |end| Instant::now() < end) {
        let from = if random.random() { samples } else { &pool };
        let mut input = from.choose(&mut random).unwrap().clone();
        for _ in 0..1 << random.random_range(0..3) {
            mutate(&mut input, &pool, words, &mut random);
        }
        file.write_all_at(&input, 0).and_then(|()| file.set_len(input.len() as u64)).unwrap();
        pulse.send(()).unwrap();
        take_peak();
        let (start, held) = (processor_time(), held_by_thread());
        let is_taken = decode(&input);
        assert!(take_peak() - held < MOST_BYTES, "{} bytes took too much memory", input.len());
        assert!(processor_time() - start < SLOW, "{} bytes took too long", input.len());
        (tried, taken) = (tried + 1, taken + usize::from(is_taken));
        if is_taken && input.len() <= LONGEST_KEPT {
            if pool.len() == MOST_KEPT {
                pool.swap_remove(random.random_range(samples.len()..MOST_KEPT));
            }
            pool.push(input);
        }
    }
    println!("{name}: {taken} of {tried} inputs were taken.");
    assert!(0 < taken && taken < tried);
    std::fs::remove_file(path).unwrap();
}
