use base64::Engine;
use leeway::internal::formats::document::Document;
use leeway::internal::formats::link::{self, LinkError};
use proptest::prelude::*;
use std::io::Write;

#[test]
fn a_version_1_link_still_opens_whole() {
    let document = link::read(include_str!("../frozen/link-v1.txt")).unwrap();
    assert_eq!(document.text, "max 3 x₁ + 2 y\nwood: x₁ + y ≤ 4\nuncertain\nrhs(wood) ± 1\n");
    assert_eq!((&document.options["gap"][..], &document.view["tab"][..]), ("0.01", "robust"));
}

#[test]
fn every_cut_and_every_changed_letter_is_noticed() {
    let document = Document::new(crate::example("workshop"));
    let address = link::write(&document, "").unwrap();
    for place in 4..address.len() {
        assert_eq!(link::read(&address[..place]), Err(LinkError::Damaged));
        let mut damaged = address.clone();
        damaged.replace_range(place..=place, if &address[place..=place] == "Z" { "A" } else { "Z" });
        assert!(link::read(&damaged).ok().is_none_or(|read| read == document));
    }
    assert_eq!(link::read(&format!("{}%0A{}).", &address[..40], &address[40..])), Ok(document));
    assert_eq!(link::read("#v2.abcZ"), Err(LinkError::Newer));
}

#[test]
fn a_link_that_inflates_too_far_is_refused() {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&vec![b' '; 20 * link::MOST_BYTES]).unwrap();
    let payload = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(encoder.finish().unwrap());
    assert_eq!(link::read(&format!("#v1.{payload}Z")), Err(LinkError::TooLarge));
    assert_eq!(link::write(&Document::new("x".repeat(link::MOST_BYTES)), ""), Err(LinkError::TooLarge));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_document_survives_its_link(text in any::<String>(), view in prop::collection::btree_map(any::<String>(), any::<String>(), 0..3)) {
        let document = Document { view, ..Document::new(text) };
        prop_assert_eq!(link::read(&link::write(&document, "https://example.org/a/#old").unwrap()), Ok(document));
    }
}
