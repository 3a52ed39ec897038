use bytes::BytesMut;
use tokio_util::codec::{Decoder, Encoder};

use super::wire::Codec;
use crate::fuzz::fuzz;
use crate::syntax::read;

#[test]
fn fuzz_the_wire() {
    let text = r#"(:value (a p::b a . -7) 1/2 #c(1 -2/3) #\a "text" 123456789012345678901234567890
                          #1=(x (y) "z") #1# (#1# . #1#))"#;
    let mut frame = BytesMut::new();
    Codec::default().encode(&read(text).unwrap(), &mut frame).unwrap();
    let instructions: Vec<_> = (0..16).flat_map(|tag| [[tag, 0], [tag, 1], [tag, 2]]).collect();
    let words: Vec<&[u8]> = instructions.iter().map(|it| &it[..]).collect();
    fuzz("wire", &[frame[4..].into()], &words, |body| {
        // As a stream, its first bytes are taken for a length.
        let _ = Codec::default().decode(&mut body.into());
        let frame = [&(body.len() as u32).to_be_bytes(), body].concat();
        Codec::default().decode(&mut frame[..].into()).is_ok_and(|value| value.is_some())
    });
}
