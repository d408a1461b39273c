//! What ends a controller's busy time, and what does not.

use super::*;

#[test]
fn a_data_read_has_to_wait_and_does_not_end_the_wait() {
    let outcome = check("init; clear; wait 100us; read; wait 100us; text \"A\"", "");
    assert_eq!((outcome.rules(), outcome.findings[0].count), (vec!["busy-write"], 2));
    assert!(outcome.says("a data read comes 10"), "{:?}", outcome.findings);

    let script = |pace| format!("init; text \"Hello\"; goto 1 1; pace {pace}; read; read; read");
    assert_eq!(check(&script("10us"), "").rules(), ["busy-write"]);
    assert_eq!(check(&script("60us"), "").rules(), [""; 0]);
}
