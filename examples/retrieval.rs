//! Measures the choice of sources with no prover. For theorems of the community books, it counts how
//! many of the author's premises, and of the shapes of the author's lemmas, are among our first guesses.
//!
//! Of a theorem's own book only the part before its lemmas is in sight. The books that rest on that
//! one are hidden, and so is each that has a copy of the theorem. Only families for work are drawn on.
//!
//! ```sh
//! cargo run --release --example retrieval [COUNT [KIND...]]
//! ```

use std::error::Error;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use acl2ml::acl2::{Driver, Launch};
use acl2ml::library::index::{BarChoice, BookId, Coverage, Index, Installation, shape};
use acl2ml::library::{Library, Wait};
use acl2ml::logic::{canonical, lemmas_of, premises, run};
use acl2ml::sources::{Likeness, Neighbour, Scope, Sources};
use acl2ml::syntax::{Term, distinct};
use acl2ml::theory::{Statement, Theorem, Theory};
use acl2ml::tuning::sources::VOTE_POWER;
use clap::ValueEnum;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

const FAMILIES: &str = include_str!("../scripts/bench/families.tsv");
const CUTS: [usize; 2] = [10, 100];
const MOST_OF_A_BOOK: usize = 5;
const VOTERS: usize = 40;

/// For each theorem, the share of its author's choices that are within each cut.
#[derive(Clone, Default)]
struct Tally {
    premises: Vec<[f64; 2]>,
    shapes: Vec<[f64; 2]>,
}

fn statement(theorem: &Theorem) -> Statement {
    Statement::from_formula(&theorem.formula)
}

fn is_for_work(book: &str) -> bool {
    let unread = FAMILIES.lines().filter_map(|line| line.strip_suffix("\tunread"));
    let folder = Path::new(book).parent().unwrap_or(Path::new(""));
    !unread.into_iter().any(|family| folder.starts_with(family))
}

/// Those that the statement does not give away, and that are not its own lemmas.
fn wanted_premises(theory: &Theory, place: usize) -> Vec<&'static [u8]> {
    let theorems = theory.theorems();
    let lemmas = theorems[place - run(theory, place)..place].iter().map(|it| it.name);
    let given: Vec<_> = lemmas.chain(theorems[place].formula.functions()).collect();
    let names = premises(&theorems[place]).into_iter().map(|it| it.name());
    names.filter(|name| given.iter().all(|it| it.name() != *name)).collect()
}

fn recall<T: PartialEq>(wanted: &[T], guesses: &[T]) -> Option<[f64; 2]> {
    let share = |cut: usize| {
        let found = wanted.iter().filter(|it| guesses.iter().take(cut).any(|guess| guess == *it));
        found.count() as f64 / wanted.len() as f64
    };
    (!wanted.is_empty()).then(|| CUTS.map(share))
}

fn guessed_shapes(voters: &[&Neighbour]) -> Vec<u32> {
    let mut votes: FxHashMap<u32, f32> = FxHashMap::default();
    for voter in voters {
        let lemmas = lemmas_of(&voter.theory, voter.place).into_iter();
        for shape in distinct(lemmas.map(|it| shape(&statement(&voter.theory.theorems()[it])))) {
            *votes.entry(shape).or_default() += voter.score.powi(VOTE_POWER);
        }
    }
    let mut ranked: Vec<_> = votes.into_iter().collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    ranked.into_iter().map(|it| it.0).collect()
}

fn measure(
    library: &Arc<Library>,
    theory: &Theory,
    place: usize,
    kind: Likeness,
    into: &mut Tally,
) {
    let (theorems, first) = (theory.theorems(), place - run(theory, place));
    let mut session = Theory::default();
    theory.functions().iter().for_each(|it| session.add_function(it.clone()));
    theorems[..first].iter().for_each(|it| session.add_theorem(it.clone()));
    let sources = Sources::new(library.clone(), session.into(), Default::default(), kind);
    let goal = statement(&theorems[place]);
    let [near, far] = [Scope::Near, Scope::Books].map(|scope| sources.theorems(&goal, scope));
    let mut all: Vec<&Neighbour> = near.iter().chain(far.iter()).collect();
    all.sort_by(|a, b| b.score.total_cmp(&a.score));

    let hinted = all.iter().copied().filter(|it| !it.theorem().hints.is_nil()).take(VOTERS);
    let stated: Vec<_> = goal.terms().flat_map(Term::functions).map(|it| it.name()).collect();
    let guesses = sources.premises(&goal, hinted).into_iter().map(|it| it.0.name());
    let guesses = distinct(guesses.filter(|name| !stated.contains(name)));
    into.premises.extend(recall(&wanted_premises(theory, place), &guesses));
    let shapes = distinct(theorems[first..place].iter().map(|it| shape(&statement(it))));
    into.shapes.extend(recall(&shapes, &guessed_shapes(&all)));
}

/// Books in a seeded order, each with some of its theorems that had premises or lemmas.
fn draw(index: &Index, count: usize) -> Vec<(BookId, Vec<usize>)> {
    let (mut books, mut chance) = (index.books().to_vec(), SmallRng::seed_from_u64(1));
    books.retain(|&book| is_for_work(&index.title(book)));
    books.shuffle(&mut chance);
    let mut left = count;
    let drawn = books.into_iter().filter_map(|book| {
        let theory = index.theory(book).filter(|_| left > 0)?;
        let is_fit = |&at: &usize| run(&theory, at) > 0 || !wanted_premises(&theory, at).is_empty();
        let mut places: Vec<usize> = (0..theory.theorems().len()).filter(is_fit).collect();
        places.shuffle(&mut chance);
        places.truncate(MOST_OF_A_BOOK.min(left));
        left -= places.len();
        (!places.is_empty()).then_some((book, places))
    });
    drawn.collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let count = args.next().map_or(Ok(5000), |count| count.parse())?;
    let kinds: Vec<Likeness> =
        args.map(|it| Likeness::from_str(&it, true)).collect::<Result<_, _>>()?;
    let kinds = if kinds.is_empty() { Likeness::value_variants().to_vec() } else { kinds };
    let roots = Installation::ask(&mut Driver::start(&Launch::new(None), Path::new("."))?)?.roots;
    let mut library = Library::default();
    library.open_index(Installation::of(roots), Coverage::All, Wait::Yes, BarChoice::Hidden)?;
    let index = library.index.view_without(&[]);
    let drawn = draw(&index, count);
    let mut holders: FxHashMap<Statement, Vec<BookId>> = FxHashMap::default();
    for &book in index.books() {
        for theorem in index.theory(book).iter().flat_map(|it| it.theorems()) {
            holders.entry(canonical(&statement(theorem))).or_default().push(book);
        }
    }

    let next = AtomicUsize::new(0);
    let work = || {
        let mut tallies = vec![Tally::default(); kinds.len()];
        while let Some((book, places)) = drawn.get(next.fetch_add(1, Ordering::Relaxed)) {
            let Some(theory) = index.theory(*book) else { continue };
            let claims = places.iter().map(|&it| canonical(&statement(&theory.theorems()[it])));
            let copies: Vec<BookId> = claims.flat_map(|it| holders[&it].clone()).collect();
            let library = Arc::new(Library::of(index.view_without(&copies)));
            for (&kind, tally) in kinds.iter().zip(&mut tallies) {
                places.iter().for_each(|&place| measure(&library, &theory, place, kind, tally));
            }
        }
        tallies
    };
    let cores = std::thread::available_parallelism()?.get();
    let parts: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        threads.into_iter().map(|it| it.join().expect("a measurement broke")).collect()
    });

    println!(
        "{} theorems of {} books",
        drawn.iter().map(|it| it.1.len()).sum::<usize>(),
        drawn.len()
    );
    println!(
        "| Sources | Premises: theorems | first 10 | first 100 | Shapes: theorems | first 10 | first 100 |"
    );
    for (place, kind) in kinds.iter().enumerate() {
        let cells = |of: fn(&Tally) -> &Vec<[f64; 2]>| {
            let shares: Vec<_> = parts.iter().flat_map(|part| of(&part[place])).collect();
            let mean =
                |cut: usize| shares.iter().map(|it| it[cut]).sum::<f64>() / shares.len() as f64;
            format!("{} | {:.1}% | {:.1}%", shares.len(), 100.0 * mean(0), 100.0 * mean(1))
        };
        println!("| {kind:?} | {} | {} |", cells(|it| &it.premises), cells(|it| &it.shapes));
    }
    Ok(())
}
