//! What the datasheets of particular modules ask for.

use super::*;

#[test]
fn what_the_ws0010_forbids_without_harm_is_a_remark() {
    let sending = |bus, bytes| {
        check(
            &format!("controller ws0010; bus {bus}; init; command {bytes}; text \"Hi\""),
            "controller=ws0010",
        )
    };
    let forbidden = sending("parallel4", "0x29 0x03");
    assert!(
        forbidden.rules().is_empty() && forbidden.remarks_on("0x03") && forbidden.remarks_on("font table")
    );
    for allowed in [sending("parallel4", "0x2A 0x02"), sending("parallel8", "0x39")] {
        assert!(!allowed.remarks_on("WS0010"), "{:?}", allowed.remarks);
    }
}
