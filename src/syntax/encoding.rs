//! ACL2's text is bytes, each of which it takes for a Latin-1 character.

/// ACL2's bytes as the characters that it takes them for.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The inverse of [`latin1`]. A character that ACL2 lacks becomes its UTF-8 bytes.
pub fn to_latin1(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(byte) => bytes.push(byte),
            Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// For where only Unicode will do. Nothing that ACL2 reads or that we write goes through this.
pub fn shown(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// The same for text in ACL2's characters.
pub fn unicode(text: &str) -> String {
    shown(&to_latin1(text))
}
