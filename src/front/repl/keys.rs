//! What keys mean, to the line editor and to ACL2, when the terminal has passed them on as they are.

use rustix::termios::{SpecialCodeIndex, Termios};

/// The editor takes only printable UTF-8, so any other byte is shown to it as this plus its value.
const FIRST_STAND_IN: u32 = 0x10_FF00;
/// Ctrl-V, after which the editor takes a key for text.
const QUOTE: char = '\x16';
const PASTE_MARKS: [&[u8]; 2] = [b"\x1b[200~", b"\x1b[201~"];
/// So that, with stand-ins, a piece fits any terminal's queue.
const LONGEST_PIECE: usize = 200;

pub fn has_several_lines(keys: &[u8]) -> bool {
    keys.trim_ascii_end().contains(&b'\n')
}

/// How many of the keys the editor may have, up to one that can end the editing, and their spelling
/// for it. A character that is not all there yet waits.
pub fn next_for_editor(keys: &[u8], is_paste: bool) -> (usize, Vec<u8>) {
    let (mut taken, mut text) = (0, String::new());
    while taken < keys.len().min(LONGEST_PIECE) {
        let rest = &keys[taken..];
        let whole = rest[..rest.len().min(4)].utf8_chunks().next();
        let key = whole.and_then(|chunk| chunk.valid().chars().next());
        match key.filter(|key| key.is_ascii() || !key.is_control()) {
            Some(key) => {
                if key == '\t' && (is_paste || !asks_for_completion(&keys[..taken], rest)) {
                    text.push(QUOTE);
                }
                text.push(key);
                taken += key.len_utf8();
                if matches!(key, '\n' | '\r' | '\x03' | '\x04' | '\x1c') {
                    break;
                }
            }
            None if key.is_none()
                && str::from_utf8(rest).is_err_and(|it| it.error_len().is_none()) =>
            {
                break;
            }
            None => {
                text.extend(char::from_u32(FIRST_STAND_IN + u32::from(rest[0])));
                taken += 1;
            }
        }
    }
    (taken, text.into_bytes())
}

/// Keys that were typed ahead come at once too, but in those a Tab ends a word.
fn asks_for_completion(before: &[u8], from_tab: &[u8]) -> bool {
    let next = from_tab.iter().find(|&&key| key != b'\t');
    before.last().is_none_or(|&key| key != b' ') && next.is_none_or(|key| b" )\n".contains(key))
}

/// The editor's text without the quotes that it keeps inside a bracketed paste.
pub fn unquoted(text: &str) -> String {
    text.replace(&format!("{QUOTE}\t"), "\t")
}

/// The bytes that the user gave for the editor's text.
pub fn bytes_of(text: &str) -> Vec<u8> {
    let spell = |key: char| match u32::from(key).checked_sub(FIRST_STAND_IN) {
        Some(byte) => vec![byte as u8],
        None => key.to_string().into_bytes(),
    };
    text.chars().flat_map(spell).collect()
}

/// What a terminal with these modes would have made of the keys, and whether they end the input.
pub fn cooked(mut keys: &[u8], modes: &Termios) -> (Vec<u8>, bool) {
    let mut text = Vec::new();
    while let Some(&key) = keys.first() {
        let mark = PASTE_MARKS.iter().find_map(|mark| keys.strip_prefix(*mark));
        keys = mark.unwrap_or(&keys[1..]);
        let is = |special| key != 0 && key == modes.special_codes[special];
        let line = |text: &[u8]| text.iter().rposition(|&it| it == b'\n').map_or(0, |end| end + 1);
        if is(SpecialCodeIndex::VERASE) {
            let last = text.iter().rposition(|byte| !(0x80..0xC0).contains(byte));
            text.truncate(last.unwrap_or(0).max(line(&text)));
        } else if is(SpecialCodeIndex::VKILL) {
            text.truncate(line(&text));
        } else if is(SpecialCodeIndex::VINTR) {
            text.clear();
        } else if is(SpecialCodeIndex::VEOF) {
            if line(&text) == text.len() {
                return (text, true);
            }
        } else if mark.is_none() {
            text.push(key);
        }
    }
    (text, false)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_bytes_come_back_from_the_editors_spelling(mut keys in any::<Vec<u8>>()) {
            keys.push(b'\n');
            let (mut rest, mut back) = (&keys[..], Vec::new());
            while !rest.is_empty() {
                let (taken, spelled) = next_for_editor(rest, true);
                prop_assert!(taken > 0 && !rest[..taken - 1].contains(&b'\n'));
                back.extend(bytes_of(&unquoted(&String::from_utf8(spelled).unwrap())));
                rest = &rest[taken..];
            }
            prop_assert_eq!(back, keys);
        }
    }

    #[test]
    fn a_tab_completes_only_where_it_ends_a_word() {
        let is_key = |keys: &str| !next_for_editor(keys.as_bytes(), false).1.contains(&0x16);
        assert_eq!(["\t", "(ap\t", "(ap\t x)\n", "ap\t\t"].map(is_key), [true; 4]);
        assert_eq!(["\t(f x)\n", "1\t2", "x\t\t; why", "x \t)"].map(is_key), [false; 4]);
    }

    #[test]
    fn half_a_character_waits_for_the_rest() {
        assert_eq!(next_for_editor(&"aé".as_bytes()[..2], false), (1, b"a".to_vec()));
    }
}
