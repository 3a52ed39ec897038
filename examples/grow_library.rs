//! Makes a large library for benchmarks: `grow_library FROM_HOME TO_HOME THEOREMS` copies the books
//! of one home into another, again and again under new names, until that has so many theorems.

use std::path::Path;

use acl2ml::library::{Library, Store};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [from, to, wanted] = &args[..] else {
        return Err("usage: grow_library FROM_HOME TO_HOME THEOREMS".into());
    };
    let (library, _) = Library::load(Path::new(from));
    let books: Vec<_> = library.books().collect();
    let (store, wanted) = (Store::new(Path::new(to)), wanted.parse()?);
    let (mut theorems, mut copy) = (0, 0);
    while theorems < wanted {
        if copy > 0 && theorems == 0 {
            return Err(format!("{from} has no learned theorems").into());
        }
        copy += 1;
        for (name, theory) in &books {
            if theorems < wanted {
                theorems += store.save(&format!("copy-{copy}/{name}"), [0; 32], theory)?.theorems;
            }
        }
    }
    println!("{theorems}");
    Ok(())
}
