//! A learning platform's zip.

use rmdp::marking::MAX_ZIP_BYTES;

use crate::*;

fn refusals(bytes: Vec<u8>) -> Vec<String> {
    read_hand_ins("class.zip", bytes).into_iter().filter_map(|entry| entry.refusal).collect()
}

#[test]
fn every_students_folder_is_in_the_table() {
    let online = format!("<html><p><a href=\"{}\">mine</a></p></html>", link(&hand_in("Bo", ["4", "", "", ""])));
    let zip = zipped(&[
        ("Zoë_11/", Vec::new()),
        ("Zoë_11/answers.rmdp-hand-in", FILE.into()),
        ("Bo_12/onlinetext.html", online.into()),
        ("Cy_13/essay.pdf", b"%PDF-1.7".into()),
        ("Di_14/", Vec::new()),
        ("Di_14/.DS_Store", vec![0]),
        ("Ed_15\\mine.zip", zipped(&[("work/a.txt", hand_in("Ed", ["", "bridge", "", ""]))])),
        ("Flo_16/essay.docx", zipped(&[("[Content_Types].xml", "")])),
        ("../=Gil_17/copied.rmdp-hand-in", FILE.into()),
        ("__MACOSX/Zoë_11/._answers", vec![0]),
    ]);
    let csv = marks(&sheet(), &[zip, LINK.into()]).to_csv().replace("2026-03-02T10:00:00Z", "T");
    assert_eq!(
        csv.lines().collect::<Vec<_>>(),
        [
            "name,exercise cost,exercise 2,exercise 3,exercise toll,total,saved,source,remarks,folder",
            "Bo,1,,,,1,T,onlinetext.html,,Bo_12",
            "Ed,,1,,,1,T,a.txt,,Ed_15/mine.zip/work",
            "Zoë,1,0,,1,2,T,copied.rmdp-hand-in,2 hand-ins have this name,'=Gil_17",
            "Zoë,1,0,,1,2,T,answers.rmdp-hand-in,2 hand-ins have this name,Zoë_11",
            ",,,,,,,essay.pdf,\"not marked: the file is a PDF document, not plain text\",Cy_13",
            ",,,,,,,,not marked: the folder is empty,Di_14",
            ",,,,,,,essay.docx,\"not marked: it is an office document; copy the links out of it\",Flo_16",
        ]
    );
}

#[test]
fn a_zip_unpacks_within_its_limits() {
    let numbered =
        |count: usize, text: &str| zipped(&(0..count).map(|at| (format!("{at}/a"), text)).collect::<Vec<_>>());
    let padded = FILE.to_owned() + &" ".repeat(HandIn::MAX_BYTES - FILE.len());
    let beyond = "it comes in a file that unpacks to more than 50 MB";
    assert_eq!(refusals(numbered(52, &padded)), [beyond; 2]);
    assert_eq!(refusals(numbered(52, &link(&padded))), [beyond; 3]);
    assert_eq!(refusals(numbered(5001, "")), ["the zip holds more than 5000 files and folders"]);
    assert_eq!(refusals(numbered(11, &"#hand-in/v".repeat(1000))), ["the zip holds more than 10000 files and links"]);

    let mut large = numbered(1, &(padded + " "));
    assert_eq!(refusals(large.clone()), ["it is larger than the limit of 1 MB"]);
    let stated = (HandIn::MAX_BYTES as u32 + 1).to_le_bytes();
    while let Some(at) = large.windows(4).position(|bytes| bytes == stated) {
        large[at + 2] = 0;
    }
    assert_eq!(refusals(large).len(), 1, "a false size");

    let deep = zipped(&[("a.zip", zipped(&[("b.zip", numbered(1, FILE))]))]);
    assert!(refusals(deep)[0].contains("within two others"));
    let mut whole = numbered(1, FILE);
    assert_eq!(refusals(whole[..whole.len() - 30].into()), ["the zip is cut off or damaged"]);
    assert_eq!(refusals(numbered(0, "")), ["the zip is empty"]);
    whole.resize(MAX_ZIP_BYTES + 1, 0);
    assert!(refusals(whole)[0].contains("limit of 100 MB"));
}
