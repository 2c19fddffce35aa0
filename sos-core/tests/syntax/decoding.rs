//! Files as people save them.

use sos_core::syntax::decode;

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    let text = "größe := 2 × 3; // ‘€’\nskip\n";
    for saved in [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r") + "\u{1a}"] {
        for saved in [format!("\u{feff}{saved}"), saved] {
            let files: [Vec<u8>; 5] = [
                saved.bytes().collect(),
                saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            files.iter().for_each(|file| assert_eq!(decode(file).as_deref(), Ok(text), "{file:?}"));
        }
    }
    assert_eq!(decode(b"gr\xf6\xdfe := 2 \xd7 3; // \x91\x80\x92\r\nskip\r\n").as_deref(), Ok(text));
    assert_eq!(decode(b"").as_deref(), Ok(""));
    assert_eq!(decode(b"1\0").as_deref(), Ok("1"));
}

#[test]
fn what_is_no_text_is_an_error_with_its_place() {
    let cases: [(&[u8], &str); 5] = [
        (b"PK\x03\x04\x14\0\0", "1:3: this is binary data"),
        (b"skip;\r\nskip;\0 skip; skip; skip; skip; skip", "2:6: this is binary data"),
        (b"\xff\xfea\0\0\xd8", "1:2: the text is damaged here"),
        (b"\xff\xfea\0b", "1:2: the text is damaged here"),
        (b"\xc3\xa4\xc3\xb6\n\xc3", "2:1: the text is damaged here"),
    ];
    for (bytes, start) in cases {
        let error = decode(bytes).unwrap_err();
        assert!(error.to_string().starts_with(start), "{error}");
        assert!(start.starts_with(&format!("{}:{}:", error.line(), error.column())), "{error}");
    }
}
