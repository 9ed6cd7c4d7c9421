use rmdp::marking::HandIn;

use crate::*;

#[test]
fn the_first_format_reads_as_a_file_and_as_a_link_however_it_was_sent() {
    let utf16: Vec<u8> = format!("\u{feff}{FILE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let link = LINK.trim();
    let (start, end) = link.split_at(link.len() / 2);
    let folded = |text: &str, end: &str| {
        text.as_bytes().chunks(9).map(|it| str::from_utf8(it).unwrap()).collect::<Vec<_>>().join(end)
    };
    let attached = |text: &str| {
        let data = folded(&base64::engine::general_purpose::STANDARD.encode(text), "\r\n");
        format!("From: z\r\n\r\n--b\r\nContent-Transfer-Encoding: base64\r\nContent-Type: x\r\n\r\n{data}\r\n--b--\r\n")
    };
    let texts = [
        folded(&format!("From: Zo=C3=AB\r\n\r\n{link}"), "=\r\n"),
        folded(&link.replace('#', "=23"), "=\n"),
        folded(link, "\n> "),
        attached(FILE),
        attached(LINK),
        FILE.to_owned(),
        format!("\u{feff}{}", FILE.replace('\n', "\r\n")),
        FILE.replace("  \"", "\u{a0} \""),
        LINK.to_owned(),
        format!("Dear teacher,\n> here: {start}\r\n> {end}.\nYours"),
        format!("<p><a href=\"{link}\">{link}</a></p>"),
        format!("time,link\n10:00,{}\n", link.replace('#', "%23").replace('/', "%2F")),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let Marks { rows, refused, .. } = marks(&sheet(), &[bytes]);
        assert_eq!((rows.len(), refused), (1, vec![]));
        assert_eq!((&rows[0].name[..], &grades(&rows[0])[..], rows[0].total), ("Zoë", "rw-r", 2));
        assert_eq!(rows[0].remarks, [""; 0], "the fingerprints have changed");
    }
}

#[test]
fn what_cannot_be_marked_is_named_and_the_rest_is_marked() {
    let huge = hand_in("Big", [&"1".repeat(HandIn::MAX_BYTES), "", "", ""]);
    let another = FILE.replace("Sheet 3", "Sheet 4").replacen("\"task\": \"", "\"task\": \"0", 3);
    let cases: [(Vec<u8>, &str); 16] = [
        (FILE[..FILE.len() / 2].into(), "it is cut off"),
        (FILE.replace("\"answers\"", "answers").into(), "damaged at line 6"),
        (FILE.replace("\"4\"", "4").into(), "expected a string at line 10"),
        (FILE.replace("\"toll\"", "\"cost\"").into(), "answers exercise `cost` twice"),
        (r#"{"rmdpHandIn": 3, "name": []}"#.into(), "format 3, which needs a newer release"),
        (r#"{"rmdp": 1}"#.into(), "no hand-in"),
        (format!("{{\"rmdpHandIn\": 1, \"x\": {}", "[".repeat(100_000)).into(), "cut off"),
        (link(&huge).into(), "unpacks to more than 1 MB"),
        (huge.into(), "larger than the limit of 1 MB"),
        (LINK[..LINK.len() - 9].into(), "cut off or damaged"),
        (LINK.replace("/v1/", "/v2/").into(), "newer release"),
        (another.into(), "another sheet, `Sheet 4"),
        (format!("Here it is:\n{FILE}").into(), "other text before"),
        (SHEET.into(), "it is a sheet"),
        (b"%PDF-1.7".into(), "a PDF document"),
        (Vec::new(), "it is empty"),
    ];
    for (bytes, reason) in cases {
        let Marks { rows, refused, .. } = marks(&sheet(), &[bytes, FILE.into()]);
        assert_eq!((rows.len(), refused.len(), &refused[0].source[..]), (1, 1, "1"), "{reason}");
        assert!(refused[0].refusal.as_ref().unwrap().contains(reason), "{reason}: {refused:?}");
    }
}

#[test]
fn each_link_of_a_text_stands_alone_and_together_they_unpack_within_a_limit() {
    let other = link(&hand_in("Bo", ["4", "", "", ""]));
    let Marks { rows, refused, .. } = marks(&sheet(), &[format!("{LINK}{}\n{other}", &other[..other.len() - 20])]);
    assert_eq!(rows.iter().map(|row| &row.source).collect::<Vec<_>>(), ["1, link 3", "1, link 1"]);
    assert_eq!(refused[0].source, "1, link 2");

    let padded = link(&format!("{FILE}{}", " ".repeat(900_000))) + "\n";
    let entries = read_hand_ins("many", padded.repeat(50).into());
    assert_eq!((entries.len(), entries.iter().filter(|entry| entry.hand_in.is_some()).count()), (50, 11));
    assert!(entries[49].refusal.as_ref().unwrap().contains("more than 10 MB"));
}
