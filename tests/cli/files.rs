//! Whose files are replaced, and who may read what we store.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::{Folder, LISTS, NEEDS_A_LEMMA, Ran};

fn mode(folder: &Folder, name: &str) -> u32 {
    folder.path(name).metadata().unwrap().permissions().mode() & 0o777
}

fn open_up(folder: &Folder, names: &[&str]) {
    for name in names {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
}

#[test]
fn our_home_is_private_and_an_open_one_is_made_so() {
    let folder = Folder::with(&[("secret.lisp", LISTS)]);
    folder.run("learn secret.lisp").exits(0);
    let book = folder.path("home/library").read_dir().unwrap().next().unwrap().unwrap().path();
    let modes = || ["home", "home/library"].map(|name| mode(&folder, name));
    assert_eq!((modes(), mode(&folder, book.to_str().unwrap())), ([0o700; 2], 0o600));

    open_up(&folder, &["home", "home/library"]);
    folder.run("set").exits(0);
    assert_eq!(modes(), [0o700; 2]);

    // Now the folder is the user's own, and others may need to get into it.
    folder.write("home/notes.txt", "");
    open_up(&folder, &["home", "home/library"]);
    folder.run("set budget 3").exits(0);
    assert_eq!((modes(), mode(&folder, "home/settings.toml")), ([0o755, 0o700], 0o600));
}

#[test]
fn installing_the_books_writes_nothing_if_a_file_is_not_ours() {
    let own = "(ld \"~/acl2ml-books/customization.lsp\")\n";
    let edited = concat!(include_str!("../../acl2-books/tutorial.lsp"), "; My notes.\n");
    for (name, text) in [("books/customization.lsp", own), ("books/tutorial.lsp", edited)] {
        let folder = Folder::with(&[(name, text)]);
        folder.run("books install books").exits(2).says(name).says("in the way");
        assert_eq!(folder.path("books").read_dir().unwrap().count(), 1);
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), text);
    }
}

#[test]
fn a_repair_reaches_every_hard_link() {
    let folder = Folder::with(&[("one.lisp", &format!("{LISTS}{NEEDS_A_LEMMA}"))]);
    fs::hard_link(folder.path("one.lisp"), folder.path("two.lisp")).unwrap();
    folder.run("repair one.lisp --write --budget 60").exits(0);
    assert!(folder.certifies("two"));
}

#[test]
fn a_write_that_finds_no_room_leaves_the_file_as_it_was() {
    let settings = "# A long note.\n".repeat(1000);
    let folder = Folder::with(&[("home/settings.toml", &settings)]);
    for link in ["first", "second"] {
        let mut command = folder.command("sh");
        command.args(["-c", "trap '' XFSZ; ulimit -f 4; exec \"$0\" set budget 3"]);
        let ran = Ran::from(command.arg(env!("CARGO_BIN_EXE_acl2ml")).output().unwrap());
        ran.exits(2).says("it is unchanged");
        assert_eq!(folder.read("home/settings.toml"), settings);
        assert_eq!(folder.path("home").read_dir().unwrap().count(), 1);
        fs::hard_link(folder.path("home/settings.toml"), folder.path(link)).unwrap();
    }
}
